"""A written report, and a reconciliation, for a terminal."""

from collections import Counter
from collections.abc import Iterator

from checker._core.formatting import format_period, join_words, pluralize
from checker._render.text_tables import capped, closing_sections, format_rows, join_lines, section
from checker._services.large_trader.reconciliation import Difference, Reconciliation
from checker._services.large_trader.writer import Written


def written_text(written: Written) -> str:
    """Returns what was written, for a terminal."""
    return join_lines([*_written(written), *closing_sections(written.gaps, (), written.notices)])


def _written(written: Written) -> Iterator[str]:
    what = f"{pluralize(written.records, 'record')} for {pluralize(written.accounts, 'account')}"
    what = what if written.records else "no records, since none was found due,"
    yield f"{written.date}: wrote {what} to {written.file}"
    if written.first_day_below:
        yield f"First day below the level: {join_words(written.first_day_below, most=10)}."
    if written.gaps:
        yield "The file may be incomplete or wrong. Close the gaps below before you send it."


def reconciliation_text(found: Reconciliation) -> str:
    """Returns a reconciliation for a terminal."""
    return join_lines(_reconciliation(found))


def _reconciliation(found: Reconciliation) -> Iterator[str]:
    period = format_period(found.days[0], found.days[-1])
    counts = Counter(difference.fault for difference in found.differences)
    verdict = f"Differences: {join_words(f'{count:,} {fault}' for fault, count in counts.items())}."
    if not counts:
        verdict = "No difference found, but not everything could be checked." if found.gaps else "No differences."
    yield f"{period}: {pluralize(found.due, 'position')} due, {found.matched:,} filed correctly. {verdict}"
    # A report that was never sent is one matter, however many positions it should have held.
    unfiled = Counter(difference.date for difference in found.differences if difference.date in found.unfiled_days)
    lines = [
        f"{day}: nothing was filed, and {pluralize(n, 'position was', 'positions were')} due"
        for day, n in unfiled.items()
    ]
    lines += [_line(difference) for difference in found.differences if difference.date not in unfiled]
    yield from section("Differences", capped(lines))
    yield from closing_sections(found.gaps, (), found.notices)
    if found.written:
        yield from ("", *_written(found.written))


def _line(d: Difference) -> str:
    rows = format_rows([*d.filed_rows, *d.rows])
    doubt = " A row of this account's could not be used, so the report may be right." if d.in_doubt else ""
    what = f"{d.date} {d.account} {d.product} {d.expiry}"
    return f"{d.fault:<16}{what}: {d.message}{doubt}" + (f" ({rows})" if rows else "")
