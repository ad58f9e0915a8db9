"""A comparison, for a terminal and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import islice
from typing import Any

from checker._core.formatting import format_plain, join_words, pluralize
from checker._packtools.diff import Change, Difference
from checker._packtools.impact import Impact
from checker._packtools.rulebook_output import wrap
from checker._render.display import threshold
from checker._result.coverage import Gap
from checker._result.finding import Finding

FORMAT = 1
MAX_SHOWN = 100
_CHANGES = ("changed", "added", "removed", "reworded")


def change_lines(changes: Sequence[Change]) -> Iterator[str]:
    """Yields the changes to the rules as lines for a terminal, then their count."""
    for how in _CHANGES:
        for change in (change for change in changes if change.change == how):
            scope = ", ".join(filter(None, (join_words(change.products, most=6), change.dates)))
            yield wrap(f"{how.title()} {change.id}: {change.title}" + (f" ({scope})" if scope else ""), "", 2)
            for difference in change.differences:
                yield from _difference_lines(difference, how in ("changed", "reworded"))
            yield ""
    counts = Counter(change.change for change in changes)
    text = join_words(f"{counts[how]:,} {how}" for how in _CHANGES if counts[how])
    yield f"{text}." if changes else "No rule differs."


def _difference_lines(difference: Difference, both: bool) -> Iterator[str]:
    if both:
        yield wrap(difference.before or "(none)", f"    {difference.label} was: ", 6)
        yield wrap(difference.after or "(none)", f"    {difference.label} now: ", 6)
    else:
        yield wrap(difference.before or difference.after or "", f"    {difference.label}: ", 6)


def impact_lines(impact: Impact) -> Iterator[str]:
    """Yields the findings and gaps that would appear, vanish or change, as lines for a terminal."""
    totals = {"appear": len(impact.appear), "vanish": len(impact.vanish), "change": len(impact.change)}
    for how, total in totals.items():
        if total:
            yield f"\n{pluralize(total, 'finding')} would {how}:"
        for before, after in islice(impact.pairs(how), MAX_SHOWN):
            finding = after or before
            assert finding is not None
            text = finding.outcome.value
            if before and after:
                text = f"was {_describe_outcome(before)}, now {_describe_outcome(after)}"
            yield f"  {finding.date} {finding.rule} {finding.subject}: {text}"
            yield wrap(finding.message, " " * 6)
        if total > MAX_SHOWN:
            yield f"  and {total - MAX_SHOWN:,} more, which --json lists."
    for how, gaps in (("appear", impact.gaps_appear), ("vanish", impact.gaps_vanish)):
        if gaps:
            yield f"\n{pluralize(len(gaps), 'gap')} would {how}:"
        yield from (wrap(f"{gap.code} ({pluralize(gap.rows, 'row')}): {gap.message}", "  ", 6) for gap in gaps)
    text = ", ".join(f"{total:,} would {how}" for how, total in totals.items())
    yield f"\nFindings: {text}, {impact.same:,} would stay the same."
    if impact.gaps_stay:
        codes = join_words(sorted({gap.code.value for gap in impact.gaps_stay}))
        yield f"Not checked on either side: {pluralize(len(impact.gaps_stay), 'gap')} ({codes}). A run shows them."


def _describe_outcome(finding: Finding) -> str:
    return finding.outcome.value + ("" if finding.threshold is None else f" against {threshold(finding)}")


def as_json(sides: Sequence[str], changes: Sequence[Change], impact: Impact | None) -> dict[str, Any]:
    """Returns the comparison as a JSON document. `sides` are the names of the old side and the new."""
    document = {"format": FORMAT, "before": sides[0], "after": sides[1], "changes": list(map(asdict, changes))}
    if impact:
        document["findings"] = {
            "appear": [_finding(after) for _, after in impact.pairs("appear")],
            "vanish": [_finding(before) for before, _ in impact.pairs("vanish")],
            "change": [{"before": _finding(old), "after": _finding(new)} for old, new in impact.pairs("change")],
            "same": impact.same,
        }
        gaps = {"appear": impact.gaps_appear, "vanish": impact.gaps_vanish, "stay": impact.gaps_stay}
        document["gaps"] = {how: list(map(_gap, found)) for how, found in gaps.items()}
    return document


def _finding(finding: Finding | None) -> dict[str, Any]:
    assert finding is not None
    named = {name: getattr(finding, name) for name in ("id", "rule", "outcome", "subject", "product", "expiry")}
    figures = {"observed": finding.observed, "threshold": finding.threshold}
    return {
        **named,
        "date": finding.date.isoformat(),
        **{name: None if value is None else format_plain(value) for name, value in figures.items()},
        "message": finding.message,
    }


def _gap(gap: Gap) -> dict[str, Any]:
    return {"code": gap.code, "rule": gap.rule, "message": gap.message, "rows": gap.rows}
