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
from checker._inputs.cells.distinct import decode_column
from checker._inputs.cells.text import as_text, read_choice, tidy, unknown_choice_error
from checker._inputs.cells.zones import DAY
from checker._inputs.columns import COLUMNS, JUDGED, Kind, staged_columns
from checker._inputs.discovery.files import Document
from checker._inputs.discovery.search import find_documents
from checker._inputs.extract import Extract, ReadContext
from checker._inputs.format_detection import open_document
from checker._inputs.locale_inference import Ambiguity
from checker._inputs.mapping import cboe
from checker._inputs.mapping.column_mapping import lay_out
from checker._inputs.mapping.hints import Guess, guess_missing, merge_settings
from checker._inputs.mapping.layout import Head, Layout
from checker._inputs.rows.parser_setup import build_parser, infer_extract_locale
from checker._inputs.settings import Conventions, ReadSettings
from checker._inputs.source import Source
from checker._inputs.staging import Tally
from checker._result.feed import UnreadFile

_PLACEHOLDERS = {Kind.DAY: "2000-01-03", Kind.TIME: "2000-01-03 12:00:00", Kind.NUMBER: "1", Kind.CONTRACT: "2000-01"}
"""For a column that is still to be supplied, so that the others can be looked at."""
_MOST_WORDS = 20


@dataclass(kw_only=True)
class InspectedFile:
    """What was learned about one file, sheet or section."""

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
    """Of rejected rows, less those that are under `words`."""
    ambiguities: tuple[Ambiguity, ...] = ()
    words: dict[str, set[str]] = field(default_factory=dict)
    """By column of fixed choices, the cells that are none of them."""
    raw_symbols: set[str] = field(default_factory=set)
    last_day: date | None = None
    zones: tuple[str, ...] = ()
    """The exchanges' zones in which its times with no offset were read, where nothing gave it one."""
    signed: bool = False
    """Whether it has no side column, so that a quantity with no sign is a purchase."""


@dataclass(frozen=True)
class Inspection:
    """What was learned about all the files."""

    found: list[InspectedFile]
    passed_over: list[UnreadFile]
    problems: list[str]
    """Files that would stop a run, whatever the config says of their columns."""


def inspect_files(
    sources: Sequence[Source], settings: ReadSettings, scratch: Path, progress: Progress = no_progress
) -> Inspection:
    """Returns what each file holds, reading it with no config and guessing at the columns that it lacks."""
    documents, unread = find_documents(sources, settings, scratch)
    inspection = Inspection([], unread, [])
    for number, document in enumerate(sorted(documents, key=lambda document: document.name)):
        progress(f"Looking at {document.name}", number / len(documents))
        try:
            inspection.found.extend(_inspect_document(document, ReadContext(settings, scratch), unread))
        except PitcheckError as error:
            inspection.problems.extend(map(str, problems_of(error)))
    return inspection


def _inspect_document(document: Document, context: ReadContext, unread: list[UnreadFile]) -> Iterator[InspectedFile]:
    opened = open_document(document, context)
    entries = [_inspect_or_guess(extract.layout, document) for extract in opened.extracts]
    for name, other in opened.others:
        if entry := other.head and _guess_table(other.head):
            entries.append(entry)
        else:
            unread.append(UnreadFile(f"{document.name} ({name})" if name else document.name, other.reason))
    if any(entry.guesses for entry in entries):
        section = merge_settings([_trial_settings(entry) for entry in entries])
        context = replace(context, settings=replace(context.settings, reading={"files": {document.name: section}}))
        opened = open_document(document, context)
    extracts = {(extract.layout.head.sheet, extract.layout.table): extract for extract in opened.extracts}
    for entry in entries:
        extract = extracts.get((entry.sheet, entry.table))
        if extract and extract.layout.problems:
            raise PitcheckError(*extract.layout.problems)
        if extract and not extract.layout.missing:
            _read_rows(entry, extract, context.settings)
        yield entry


def _inspect_layout(layout: Layout) -> InspectedFile:
    head = layout.head
    fixed = (head.line is None and not head.sample) or cboe.is_exchange_file(head)
    return InspectedFile(
        file=head.file,
        sheet=head.sheet,
        table=layout.table,
        fixed=fixed,
        renamed={} if fixed else layout.renamed(),
        guesses=guess_missing(layout),
    )


def _inspect_or_guess(layout: Layout, document: Document) -> InspectedFile:
    """Returns the layout's entry. A file that was taken for positions only by default may turn out to be trades."""
    unsure = layout.table == "positions" and len(layout.missing) > 2 and not document.name_hints.tables
    return (_guess_table(layout.head) if unsure else None) or _inspect_layout(layout)


def _guess_table(head: Head) -> InspectedFile | None:
    """Returns an entry for a table with unknown headings, if its cells show a contract and it has a quantity."""

    def is_plausible(entry: InspectedFile) -> bool:
        missing = {guess.name for guess in entry.guesses if guess.reason is None}
        return missing <= {"account", "date"}

    entries = (_inspect_layout(lay_out(table, head, Conventions())) for table in ("trades", "positions"))
    entry = next(filter(is_plausible, entries), None)
    return entry and replace(entry, table_guessed=True)


def _trial_settings(entry: InspectedFile) -> dict[str, Any]:
    def with_placeholder(guess: Guess) -> Guess:
        placeholder = _PLACEHOLDERS.get(COLUMNS[entry.table][guess.name].kind, guess.value)
        return guess if guess.reason else replace(guess, key="constants", value=placeholder)

    section = merge_settings([{"table": entry.table}, *(with_placeholder(guess).setting for guess in entry.guesses)])
    return {"sheets": {entry.sheet: section}} if entry.sheet else section


def _read_rows(entry: InspectedFile, extract: Extract, settings: ReadSettings) -> None:
    layout, parser, tally = extract.layout, build_parser(extract, 0, settings), Tally()
    unknown = {guess.name for guess in entry.guesses if guess.reason is None}
    choices = {
        name: column.choices
        for name, column in COLUMNS[layout.table].items()
        if column.choices and name in layout.indexes
    }
    unknown_words = tuple(map(unknown_choice_error, choices.values()))
    for piece in extract.pieces():
        batch = piece.fetch()
        typed = parser(batch)
        if (locale := infer_extract_locale(extract, typed.evidence).locale) != parser.locale and not tally.rows:
            typed = (parser := replace(parser, locale=locale))(batch)
        tally.add(typed)
        causes = typed.rejected["cause"].value_counts().to_pylist()
        entry.causes.update({c["values"]: c["counts"] for c in causes if not c["values"].endswith(unknown_words)})
        for name, options in choices.items() if typed.rejected.num_rows else ():
            cells = decode_column(as_text(batch[name])).drop_null().unique().to_pylist()[: _MOST_WORDS * 5]
            entry.words.setdefault(name, set()).update(tidy(c) for c in cells if read_choice(c, options).error)
        if "spelling" in typed.rows.schema.names and unknown.isdisjoint({"symbol", "product"}):
            for rows in (typed.rows, typed.rejected):
                entry.raw_symbols.update(decode_column(rows["spelling"]).drop_null().unique().to_pylist())
        if layout.table in JUDGED and unknown.isdisjoint({"date", "time"}):
            entry.last_day = max(filter(None, (entry.last_day, _last_day(typed.rows))), default=None)
    entry.words = {name: set(sorted(words)[:_MOST_WORDS]) for name, words in entry.words.items() if words}
    entry.rows, entry.ambiguities = (
        tally.rows + tally.rejected,
        infer_extract_locale(extract, tally.evidence).ambiguities,
    )
    entry.columns = () if entry.fixed else staged_columns(layout.table, parser.present)
    entry.signed = layout.table == "trades" and not entry.fixed and layout.present.isdisjoint({"side", "sold"})
    if None in parser.zones.values():
        entry.zones = tuple(sorted(tally.zones - set(parser.zones.values())))


def _last_day(rows: pa.RecordBatch) -> date | None:
    days = rows["day"] if "day" in rows.schema.names else pc.divide(rows["instant"], DAY).cast(pa.int32())
    last: date | None = pc.max(days.cast(pa.date32())).as_py()
    return last
