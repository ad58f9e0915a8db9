"""What a change of rules would do to the findings in a firm's own files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from checker._core.spelling import Habits
from checker._engine.evaluate import evaluate_rules
from checker._engine.pipeline import build_result, prepare_run, run_pipeline
from checker._engine.request import Request
from checker._packs.rulebook import Rulebook
from checker._refdata.habits import ProductHabits
from checker._result.coverage import Gap
from checker._result.finding import Finding
from checker._result.findings import Findings

_COMPARED = ("id", "outcome", "observed", "threshold")
_BATCH = 10_000


@dataclass(frozen=True, kw_only=True)
class Impact:
    """What a change of rules does. Findings are named by their indexes in `before` and `after`: there may be many."""

    before: Findings
    after: Findings
    appear: list[int]
    vanish: list[int]
    change: list[tuple[int, int]]
    """The same matter, with another outcome or other figures."""
    gaps_appear: list[Gap]
    gaps_vanish: list[Gap]
    gaps_stay: list[Gap]

    @property
    def same(self) -> int:
        return len(self.after) - len(self.appear) - len(self.change)

    def pairs(self, how: str) -> Iterator[tuple[Finding | None, Finding | None]]:
        """Yields before and after, for those that appear, vanish or change."""
        if how == "appear":
            yield from ((None, finding) for finding in _at(self.after, self.appear))
        elif how == "vanish":
            yield from ((finding, None) for finding in _at(self.before, self.vanish))
        else:
            old, new = ([pair[side] for pair in self.change] for side in (0, 1))
            yield from zip(_at(self.before, old), _at(self.after, new), strict=True)


def _at(findings: Findings, indexes: list[int]) -> Iterator[Finding]:
    remaining = iter(indexes)
    while batch := list(islice(remaining, _BATCH)):
        yield from findings.at(batch)


def _habits(rulebook: Rulebook) -> object:
    """Returns all that a rulebook tells the readers."""
    usual = Habits(rulebook.home.time_zone)
    return usual, ProductHabits(rulebook, {}).unlike(usual)


def measure_impact(request: Request, new: Rulebook) -> Impact:
    """Returns how the request's findings differ between its own rulebook and `new`."""
    with prepare_run(request) as prepared:
        before = build_result(request, prepared, evaluate_rules(prepared.context, prepared.runnable))
        read_alike = _habits(request.rulebook) == _habits(new)
        after = run_pipeline(replace(request, rulebook=new), inputs=prepared.inputs if read_alike else None)
    old, now = _by_id(before.findings), _by_id(after.findings)
    old_gaps, gaps = ([replace(gap, scope=()) for gap in result.gaps] for result in (before, after))
    return Impact(
        before=before.findings,
        after=after.findings,
        appear=[index for name, (index, _) in now.items() if name not in old],
        vanish=[index for name, (index, _) in old.items() if name not in now],
        change=[
            (old[name][0], index) for name, (index, figures) in now.items() if name in old and old[name][1] != figures
        ],
        gaps_appear=[gap for gap in gaps if gap not in old_gaps],
        gaps_vanish=[gap for gap in old_gaps if gap not in gaps],
        gaps_stay=[gap for gap in gaps if gap in old_gaps],
    )


def _by_id(findings: Findings) -> dict[str, tuple[int, list[str]]]:
    rows = zip(*findings.columns(*_COMPARED).to_pydict().values(), strict=True)
    return {name: (index, figures) for index, (name, *figures) in enumerate(rows)}
