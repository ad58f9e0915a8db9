"""A first look at a firm's files: what each one is, and what it needs said about it in the config."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker._core.errors import PitcheckError, problems_of
from checker._core.progress import Progress, no_progress
from checker._inputs.cells.distinct import decoded
from checker._inputs.cells.text import as_text, read_choice, tidy
from checker._inputs.cells.zones import DAY
from checker._inputs.columns import COLUMNS, JUDGED, Kind, staged_columns
from checker._inputs.discovery.files import Document
from checker._inputs.discovery.search import gather
from checker._inputs.extract import Extract, ReadContext
from checker._inputs.format_detection import open_document
from checker._inputs.locale_inference import Doubt
from checker._inputs.mapping import cboe
from checker._inputs.mapping.column_mapping import lay_out
from checker._inputs.mapping.hints import Guess, guesses, merged
from checker._inputs.mapping.layout import Head, Layout
from checker._inputs.rows.parser_setup import settled, typist_for
from checker._inputs.settings import Conventions, ReadSettings
from checker._inputs.source import Source
from checker._inputs.staging import Tally
from checker._result.feed import UnreadFile

_STAND_INS = {Kind.DAY: "2000-01-03", Kind.TIME: "2000-01-03 12:00:00", Kind.NUMBER: "1", Kind.CONTRACT: "2000-01"}
"""For a column that is still to be supplied, so that the others can be looked at."""
_MOST_WORDS = 20


@dataclass
class InspectedFile:
    """One file, sheet or section."""

    file: str
    sheet: str | None
    table: str
    fixed: bool
    """Whether its format, rather than its maker, decides its columns."""
    renamed: dict[str, str]
    guesses: list[Guess]
    table_guessed: bool = False
    columns: tuple[str, ...] = ()
    """Staged, where it has them every day."""
    rows: int = 0
    causes: Counter[str] = field(default_factory=Counter)
    """Of rejected rows."""
    doubts: tuple[Doubt, ...] = ()
    words: dict[str, set[str]] = field(default_factory=dict)
    """By column of fixed choices, the cells that are none of them."""
    spellings: set[str] = field(default_factory=set)
    last_day: date | None = None
    needs_zone: bool = False
    signed: bool = False
    """Whether it has no side column, so that a quantity with no sign is a purchase."""


@dataclass(frozen=True)
class Inspection:
    found: list[InspectedFile]
    passed_over: list[UnreadFile]
    problems: list[str]
    """Files that would stop a run, whatever the config says of their columns."""


def inspect_files(sources: Sequence[Source], zone: str, scratch: Path, progress: Progress = no_progress) -> Inspection:
    documents, passed = gather(sources, ReadSettings(zone), scratch)
    whole = Inspection([], passed, [])
    for number, document in enumerate(sorted(documents, key=lambda document: document.name)):
        progress(f"Looking at {document.name}", number / len(documents))
        try:
            whole.found.extend(_surveyed(document, ReadContext(ReadSettings(zone), scratch), passed))
        except PitcheckError as error:
            whole.problems.extend(map(str, problems_of(error)))
    return whole


def _surveyed(document: Document, run: ReadContext, passed: list[UnreadFile]) -> Iterator[InspectedFile]:
    opened = open_document(document, run)
    entries = [_placed(extract.layout, document) for extract in opened.extracts]
    for name, other in opened.others:
        if entry := other.head and _unrecognised(other.head):
            entries.append(entry)
        else:
            passed.append(UnreadFile(f"{document.name} ({name})" if name else document.name, other.reason))
    if any(entry.guesses for entry in entries):
        section = merged([_trial_settings(entry) for entry in entries])
        run = replace(run, settings=ReadSettings(run.settings.zone, reading={"files": {document.name: section}}))
        opened = open_document(document, run)
    extracts = {(extract.layout.head.sheet, extract.layout.table): extract for extract in opened.extracts}
    for entry in entries:
        extract = extracts.get((entry.sheet, entry.table))
        if extract and extract.layout.problems:
            raise PitcheckError(*extract.layout.problems)
        if extract and not extract.layout.missing:
            _read_through(entry, extract, run.settings)
        yield entry


def _first_look(layout: Layout) -> InspectedFile:
    head = layout.head
    fixed = (head.line is None and not head.sample) or cboe.is_exchange_file(head)
    return InspectedFile(head.file, head.sheet, layout.table, fixed, {} if fixed else layout.renamed(), guesses(layout))


def _placed(layout: Layout, document: Document) -> InspectedFile:
    """A file that stops a run as positions, for want of any better sign, may as well be trades."""
    unsure = layout.table == "positions" and len(layout.missing) > 2 and not document.naming.tables
    return (_unrecognised(layout.head) if unsure else None) or _first_look(layout)


def _unrecognised(head: Head) -> InspectedFile | None:
    """A table with headings of its own is worth a guess if its cells show a contract, and it has a quantity."""

    def is_plausible(entry: InspectedFile) -> bool:
        lacking = {guess.name for guess in entry.guesses if guess.reason is None}
        return lacking <= {"account", "date"}

    entries = (_first_look(lay_out(table, head, Conventions())) for table in ("trades", "positions"))
    entry = next(filter(is_plausible, entries), None)
    return entry and replace(entry, table_guessed=True)


def _trial_settings(entry: InspectedFile) -> dict[str, Any]:
    def tried(guess: Guess) -> Guess:
        stand_in = _STAND_INS.get(COLUMNS[entry.table][guess.name].kind, guess.value)
        return guess if guess.reason else replace(guess, key="constants", value=stand_in)

    own = merged([{"table": entry.table}, *(tried(guess).setting for guess in entry.guesses)])
    return {"sheets": {entry.sheet: own}} if entry.sheet else own


def _read_through(entry: InspectedFile, extract: Extract, settings: ReadSettings) -> None:
    layout, typist, tally = extract.layout, typist_for(extract, 0, settings), Tally()
    unknown = {guess.name for guess in entry.guesses if guess.reason is None}
    choices = {
        name: own.choices for name, own in COLUMNS[layout.table].items() if own.choices and name in layout.places
    }
    for piece in extract.pieces():
        batch = piece.fetch()
        typed = typist(batch)
        if (style := settled(extract, typed.clues).style) != typist.style and not tally.rows:
            typed = (typist := replace(typist, style=style))(batch)
        tally.add(typed)
        entry.causes.update(
            {own["values"]: own["counts"] for own in typed.rejected["cause"].value_counts().to_pylist()}
        )
        for name, options in choices.items() if typed.rejected.num_rows else ():
            cells = decoded(as_text(batch[name])).drop_null().unique().to_pylist()[: _MOST_WORDS * 5]
            entry.words.setdefault(name, set()).update(tidy(c) for c in cells if read_choice(c, options).fault)
        if "spelling" in typed.rows.schema.names and unknown.isdisjoint({"symbol", "product"}):
            for rows in (typed.rows, typed.rejected):
                entry.spellings.update(decoded(rows["spelling"]).drop_null().unique().to_pylist())
        if layout.table in JUDGED and unknown.isdisjoint({"date", "time"}):
            entry.last_day = max(filter(None, (entry.last_day, _last_day(typed.rows))), default=None)
    entry.words = {name: set(sorted(words)[:_MOST_WORDS]) for name, words in entry.words.items() if words}
    entry.rows, entry.doubts = tally.rows + tally.rejected, settled(extract, tally.clues).doubts
    entry.columns = () if entry.fixed else staged_columns(layout.table, typist.present)
    entry.signed = layout.table == "trades" and not entry.fixed and layout.present.isdisjoint({"side", "sold"})
    entry.needs_zone = not extract.zone and settings.zone in typist.zones.values()


def _last_day(rows: pa.RecordBatch) -> date | None:
    days = rows["day"] if "day" in rows.schema.names else pc.divide(rows["instant"], DAY).cast(pa.int32())
    last: date | None = pc.max(days.cast(pa.date32())).as_py()
    return last
