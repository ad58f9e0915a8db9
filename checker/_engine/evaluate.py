"""Has every kind judge its rules, each lane of kinds beside the others."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from threading import Event, Lock

from checker._checks.context import RunContext
from checker._checks.registry import all_kinds
from checker._checks.verdicts import explain_rows
from checker._core.progress import Progress
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.parallel import side_by_side

_BETWEEN_REPORTS = 5000
_BUSY_ROWS = 500_000


@contextmanager
def findings_of(
    run: RunContext, runnable: Mapping[str, Sequence[RuleVersion]], progress: Progress
) -> Iterator[Iterator[Finding]]:
    """In no fixed order. Gaps and notices are added to the run afterwards, in the order of the kinds' names."""
    kinds = all_kinds()
    own = {name: _apart(run) for name in sorted(runnable)}
    lanes = sorted({"", *(kinds[name].lane for name in own)})
    begun: list[str] = []
    reporting = Lock()
    # The named lanes have the most findings to word. On a busy day the others' queries wait to run beside that.
    staggered = run.db.concurrent and len(lanes) > 1 and sum(feed.rows for feed in run.feeds) > _BUSY_ROWS
    wording = Event()

    def report(*beginning: str) -> None:
        with reporting:
            begun.extend(beginning)
            doing = f"Checking {begun[-1].replace('-', ' ')} rules" if begun else "Checking the rules"
            progress(doing, len(begun) / (len(own) + 1))

    def lane(which: str) -> Iterator[Finding]:
        try:
            if staggered and not which:
                wording.wait()
            for name in (name for name in own if kinds[name].lane == which):
                report(name)
                for finding in kinds[name].judge(own[name], runnable[name]):
                    if not wording.is_set():
                        wording.set()
                    yield finding
        finally:
            wording.set()
        if not which:
            yield from explain_rows(run)

    def reported(findings: Iterator[Finding]) -> Iterator[Finding]:
        for count, finding in enumerate(findings, 1):
            if not count % _BETWEEN_REPORTS:
                report()
            yield finding

    report()
    with side_by_side(run.db, *map(lane, lanes[::-1])) as findings:
        yield reported(findings)
    progress("Gathering evidence", len(own) / (len(own) + 1))
    for part in own.values():
        run.gaps += part.gaps
        run.notices += part.notices


def _apart(run: RunContext) -> RunContext:
    """The same run, with gaps and notices of its own."""
    part = copy(run)
    part.gaps, part.notices = [], []
    return part
