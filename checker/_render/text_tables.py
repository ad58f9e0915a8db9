"""Plain lines and columns for a terminal. Nothing in a user's file can act on the screen."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from checker._core.escaping import one_line
from checker._core.formatting import join_words, pluralize
from checker._result.coverage import Gap
from checker._result.finding import SourceRow

MOST_ROWS = 60


def join_lines(lines: Iterable[str]) -> str:
    """Returns the lines as one text that is safe to print."""
    return "\n".join(one_line(line).rstrip() for line in lines)


def section(title: str, lines: Iterable[str]) -> Iterator[str]:
    """Yields a title and its indented lines, or nothing if there are no lines."""
    if body := [f"  {line}" for line in lines]:
        yield from ("", title, *body)


def capped(lines: Sequence[str], most: int = MOST_ROWS) -> list[str]:
    """Returns the first `most` lines, and one that counts the rest."""
    return [*lines[:most], *([f"and {len(lines) - most:,} more, which --json lists"] if len(lines) > most else [])]


def columns(headings: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> list[str]:
    """Returns the lines of an aligned table. `right` has the indexes of the columns to align right."""
    if not rows:
        return []
    table = [[one_line(cell) for cell in row] for row in (headings, *rows[:MOST_ROWS])]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(cell.rjust(widths[n]) if n in right else cell.ljust(widths[n]) for n, cell in enumerate(row))
        for row in table
    ]
    return capped([*lines, *[""] * (len(rows) + 1 - len(lines))], MOST_ROWS + 1)


def format_rows(source_rows: Sequence[SourceRow], total: int = 0, most: int = 4) -> str:
    """Returns where rows are, such as "positions.csv:2,7 trades.csv:3 and 12 more"."""
    lines: dict[str, list[str]] = {}
    for row in source_rows[:most]:
        lines.setdefault(f"{row.file}[{row.sheet}]" if row.sheet else row.file, []).append(str(row.line))
    more = max(total, len(source_rows)) - len(source_rows[:most])
    text = " ".join(f"{file}:{','.join(numbers)}" for file, numbers in lines.items())
    return f"{text} and {more:,} more" if more and text else text


def closing_sections(gaps: Sequence[Gap], cautions: Sequence[str], notices: Sequence[str]) -> Iterator[str]:
    """Yields the sections that end an answer: what puts it in doubt, then its notes."""

    def gap_line(gap: Gap) -> str:
        rows = format_rows(gap.evidence, gap.rows) or (pluralize(gap.rows, "row") if gap.rows else "")
        return f"{gap.code}: {gap.message}" + (f" ({rows})" if rows else "")

    yield from section("What puts this in doubt", capped([*map(gap_line, gaps), *cautions]))
    yield from section("Notes", notices)


def sourcing_notices(marks: Iterable[tuple[str, bool, bool]]) -> Iterator[str]:
    """Yields a notice of the unconfirmed rules and one of the stale.

    Each mark is a rule's id, and whether it is stale and unconfirmed.
    """
    found = set(marks)
    if unconfirmed := sorted({rule for rule, _, unsourced in found if unsourced}):
        yield f"Unverified: no source confirms the figure of {join_words(unconfirmed)}."
    if stale := sorted({rule for rule, old, unsourced in found if old and not unsourced}):
        yield f"The sources of {join_words(stale)} are older than this date: check them against the current rulebook."
