"""Builds the row parser for an extract, and infers the locale that it reads with."""

from dataclasses import replace

from checker._core.errors import PitcheckError
from checker._inputs.cells.text import fold_text
from checker._inputs.columns import COLUMNS, Kind
from checker._inputs.extract import Extract, marker_column
from checker._inputs.locale_inference import Clues, Evidence, InferredLocale, Locale, settle
from checker._inputs.mapping.header_aliases import zone_in
from checker._inputs.mapping.table_detection import leaning_of
from checker._inputs.rows.parser import RowParser
from checker._inputs.settings import ReadSettings


def typist_for(extract: Extract, feed: int, settings: ReadSettings) -> RowParser:
    """With the style that is likeliest before any row is read."""
    layout, conventions, head = extract.layout, extract.layout.conventions, extract.layout.head
    # A format's own zone gives way to a setting for this very file, but not to one for all files.
    zone = (settings.conventions(head.file) if extract.zone else conventions).time_zone or extract.zone or settings.zone
    times = [name for name in layout.present if COLUMNS[layout.table][name].kind is Kind.TIME]
    return RowParser(
        layout.table,
        feed,
        head.file,
        {name: layout.heading(name) for name in layout.places},
        dict(layout.constants),
        {name: dict(words) for name, words in conventions.values.items()},
        {marker_column(place): frozenset(map(fold_text, marks)) for place, marks in layout.leave_out.items()},
        {name: zone_in(layout.heading(name)) or zone for name in times},
        settled(extract, {}).style,
        " ".join(filter(None, (head.file, head.sheet))) if layout.numbered else None,
    )


def settled(extract: Extract, clues: Clues) -> InferredLocale:
    given = extract.layout.conventions.style
    outcome = settle(given, extract.leaning, clues)
    if outcome.doubts or Evidence.EITHER_PRICE in clues:
        return settle(given, leaning_of(extract.layout, extract.leaning), clues)
    return outcome


def sure_style(extract: Extract, clues: Clues) -> Locale:
    outcome, head = settled(extract, clues), extract.layout.head
    if outcome.doubts:
        problems = (doubt.problem(head.file) for doubt in outcome.doubts)
        raise PitcheckError(*(replace(head.problem(p.cause, p.fix), line=p.line) for p in problems))
    return outcome.style
