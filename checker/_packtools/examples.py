"""Runs a version's examples through the engine, and says where it does not do as they expect."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from checker._checks.context import RunContext
from checker._core.errors import PitcheckError, Problem, problems_of
from checker._core.formatting import closest_match, join_words
from checker._engine.pipeline import PreparedRun, build_result, prepare_run
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._packs.model import Example, RuleVersion
from checker._packs.rulebook import Rulebook
from checker._result.coverage import Gap, GapCode
from checker._result.finding import Finding, Outcome

_Slip = tuple[str, str]
"""A cause and its fix."""

_SUBJECT_COLUMNS = {
    "closes": ("account",),
    "trades": ("account", "trade_id", "group_id"),
    "orders": ("account", "order_id", "group_id", "cross_id"),
    "quotes": (),
    "prices": (),
}


@dataclass(frozen=True)
class Trial:
    """What the rule made of an example."""

    findings: tuple[Finding, ...]
    gaps: tuple[Gap, ...]
    in_scope: int
    needs: tuple[str, ...]


def failures(rulebook: Rulebook, version: RuleVersion, example: Example) -> list[Problem]:
    """Nothing if the example passes."""
    try:
        with staged(rulebook, example) as (request, ready):
            slips = list(slips_in(request, ready, version, example))
    except PitcheckError as error:
        slips = [(f"the example cannot be run: {p.cause}", p.fix) for p in problems_of(error)]
    return [Problem(f"{version.rule}: {cause}", fix, example.where.file, example.where.line) for cause, fix in slips]


@contextmanager
def staged(rulebook: Rulebook, example: Example) -> Iterator[tuple[Request, PreparedRun]]:
    """The example's tables, read as a user's files are and with no config."""
    with TemporaryDirectory(prefix="pitcheck-") as folder:
        sources = [Source(Path(folder, f"{table}.csv"), table) for table in example.tables]
        for table, text in example.tables.items():
            Path(folder, f"{table}.csv").write_text(text, encoding="utf-8", errors="replace")
        request = Request(sources, rulebook, day=example.day)
        with prepare_run(request) as ready:
            yield request, ready


def slips_in(request: Request, ready: PreparedRun, version: RuleVersion, example: Example) -> Iterator[_Slip]:
    if not (example.flagged or example.clean or example.gaps):
        yield "the example expects nothing", "add flagged:, clean: or gaps:"
        return
    trial = _try(request, ready, version)
    # When rows were not judged, what is then missing from the findings says nothing more.
    yield from (
        list(_stray_gaps(trial, example))
        or list(_unjudged(ready.run, trial, version, example))
        or _wrong_verdicts(trial, version, example)
    )


def _try(request: Request, ready: PreparedRun, version: RuleVersion) -> Trial:
    """Judges by this rule alone, with the whole rulebook there to place the rows."""
    own = {kind: [v for v in versions if v.rule == version.rule] for kind, versions in ready.runnable.items()}
    unplaced = list(ready.run.gaps)
    result = build_result(
        request, replace(ready, runnable={kind: versions for kind, versions in own.items() if versions})
    )
    # That a product lacks other rules is no fault of this one.
    gaps = [
        gap
        for gap in result.gaps
        if gap.rule == version.rule or gap in unplaced or (gap.rule is None and gap.code is not GapCode.NO_RULES)
    ]
    tally = ready.run.tallies.get(version)
    runnable = version in own.get(version.kind, ())
    return Trial(
        findings=tuple(finding for finding in result.findings if finding.rule == version.rule),
        gaps=tuple(gaps),
        in_scope=tally.passed + tally.flagged + tally.exempt + tally.not_checked if tally else 0,
        needs=() if runnable else next(row.needs for row in result.coverage if row.rule == version.rule),
    )


def _stray_gaps(trial: Trial, example: Example) -> Iterator[_Slip]:
    for gap in trial.gaps:
        if gap.code not in example.gaps:
            place = f" (line {gap.evidence[0].line} of its {Path(gap.evidence[0].file).stem})" if gap.evidence else ""
            yield f"a gap{place}: {gap.message.rstrip('.')}", f"mend the rows, or expect it with gaps: [{gap.code}]"


def _unjudged(run: RunContext, trial: Trial, version: RuleVersion, example: Example) -> Iterator[_Slip]:
    span = f"from {version.first_day}" + (f" to {version.last_day}" if version.last_day else "")
    scope = f"{join_words(version.products, 'or', most=5)} {span}"
    if version not in run.numbers:
        yield "no row of the example is in this version's products and dates", f"give it rows of {scope}"
        return
    if trial.needs:
        yield "the rule was skipped", f"give the example {join_words(trial.needs)}"
        return
    subjects, found = _subjects(run), {finding.subject for finding in trial.findings}
    for name in (*example.flagged, *example.clean):
        # A warning can come days before a version does, so it is no proof that a clean subject was judged.
        if name in found and (name in example.flagged or name not in subjects):
            continue
        if name not in subjects:
            guess = closest_match(name, subjects)
            yield f"{name} is in none of the example's rows", f"write {guess}" if guess else "add its rows"
        elif not any(run.slots[n].judged and version in run.in_force(run.slots[n]) for n in subjects[name]):
            yield f"this version did not judge {name}", f"give it a row of {scope}"
    if example.clean and not trial.in_scope and not trial.findings:
        yield "no row is of the sort that the rule judges, so clean shows nothing", "add one that it judges"


def _subjects(run: RunContext) -> dict[str, set[int]]:
    """Every name that a finding could have as its subject, with the slots of its rows."""
    slots: dict[str, set[int]] = defaultdict(set)
    for relation, columns in _SUBJECT_COLUMNS.items():
        for row in run.db.rows(f"SELECT DISTINCT {', '.join(('slot', 'spelling', *columns))} FROM {relation}"):
            symbols = () if columns else (row["spelling"], run.slots[row["slot"]].contract.symbol)
            for name in filter(None, (*symbols, *(row[column] for column in columns))):
                slots[name].add(row["slot"])
    for row in run.db.rows("SELECT DISTINCT person, account FROM person_accounts"):
        slots[row["person"]] |= slots.get(row["account"], set())
    return dict(slots)


def _wrong_verdicts(trial: Trial, version: RuleVersion, example: Example) -> Iterator[_Slip]:
    found: dict[str, list[Finding]] = defaultdict(list)
    for finding in trial.findings:
        found[finding.subject].append(finding)
    for name, outcome in example.flagged.items():
        findings = _telling(found.pop(name, []), outcome)
        if name in example.clean:
            yield f"{name} is listed as both flagged and clean", "keep one"
        elif not findings:
            yield f"{name} should be {_AS[outcome]}, but passed", "correct the figure or the example's rows"
        elif other := next((finding for finding in findings if finding.outcome is not outcome), None):
            yield f"{name} should be {_AS[outcome]}, but is {_said(other)}", "correct the figure or the example"
        elif other := next((finding for finding in findings if finding.version != version.key), None):
            yield f"{name} was flagged by another version, {other.version}", "move its rows into this one's dates"
    for name, findings in found.items():
        if findings := _telling(findings, None):
            expected = "should be clean" if name in example.clean else "is not under flagged"
            yield f"{name} {expected}, but is {_said(findings[0])}", "correct the figure or the example"
    for code in example.gaps:
        if all(gap.code != code for gap in trial.gaps):
            yield f"the gap {code} did not arise", "remove it from gaps:, or add rows that cause it"


def _telling(findings: Sequence[Finding], expected: Outcome | None) -> list[Finding]:
    """Warnings count only where one is expected, or is all that was found instead of what was."""
    others = [finding for finding in findings if finding.outcome is not Outcome.WARNING]
    return others if others or expected is None else list(findings)


def _said(finding: Finding) -> str:
    return f"{_AS[finding.outcome]} ({finding.message.rstrip('.')})"


_AS = {
    Outcome.VIOLATION: "a violation",
    Outcome.REVIEW: "a review",
    Outcome.ACCOUNTABILITY: "accountable",
    Outcome.REPORTABLE: "reportable",
    Outcome.WARNING: "a warning",
    Outcome.EXEMPT: "exempt",
}
