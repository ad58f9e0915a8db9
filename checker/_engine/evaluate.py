"""Has each kind judge its rules, and gathers what they return."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation, combine
from checker._checks.findings import number_repeats
from checker._checks.kind import Kind
from checker._checks.registry import KINDS, typed_rule
from checker._core.log import logged_step
from checker._core.progress import Progress, no_progress
from checker._core.tables import RENAMED
from checker._engine.source_rows import LeadingRows
from checker._packs.model import RuleVersion
from checker._prepare.run import StagedRun
from checker._result.finding import Finding, SourceRow
from checker._result.findings import Findings

_BETWEEN_REPORTS = 5000


@dataclass(frozen=True, kw_only=True)
class Evaluated:
    """What all the checks returned."""

    findings: Findings
    evaluation: Evaluation
    """The rest. Its own findings have been read into `findings`."""
    versions: Collection[RuleVersion]
    """Those in force, and those that a finding warns are about to be."""
    leading_rows: Collection[SourceRow]
    """The first rows behind the largest findings."""


def find_runnable_rules(context: RunContext) -> dict[str, list[Kind]]:
    """Returns, by kind, the rules that are in force and have what they need."""
    runnable: dict[str, list[Kind]] = defaultdict(list, {name: [] for name, kind in KINDS.items() if kind.always})
    for rule in map(typed_rule, context.versions):
        if not unmet_needs(context, rule):
            runnable[rule.name].append(rule)
    return dict(runnable)


def unmet_needs(run: StagedRun, rule: Kind) -> list[str]:
    """Returns what a rule needs and was not given, in the user's names. A missing table stands for its columns."""
    unmet = []
    for need in rule.needs():
        if not run.has(need):
            options = (option.partition(".") for option in need.split("|"))
            names = (
                f"{table}.{RENAMED.get(column, column)}" if run.has(table) else table for table, _, column in options
            )
            unmet.append(" or ".join(dict.fromkeys(names)))
    return list(dict.fromkeys(unmet))


def _evaluate_kind(context: RunContext, kind: type[Kind], rules: Sequence[Kind]) -> Evaluation:
    groups = context.by_ownership(rules, lambda rule: rule.version) if kind.by_person else [(context, list(rules))]
    return combine(kind.evaluate(*group) for group in groups)


def evaluate_rules(
    context: RunContext, runnable: Mapping[str, Sequence[Kind]], progress: Progress = no_progress
) -> Evaluated:
    """Returns what these rules find, kind by kind in order of name."""
    evaluations: list[Evaluation] = []
    cited: set[str] = set()
    leading = LeadingRows()

    def run_checks() -> Iterator[Finding]:
        for begun, name in enumerate(sorted(runnable)):
            doing, done = f"Checking {name.replace('-', ' ')} rules", begun / (len(runnable) + 1)
            progress(doing, done)
            with logged_step(doing):
                evaluations.append(_evaluate_kind(context, KINDS[name], runnable[name]))
                for count, finding in enumerate(number_repeats(evaluations[-1].findings), 1):
                    cited.add(finding.version)
                    leading.consider(finding)
                    yield finding
                    if not count % _BETWEEN_REPORTS:
                        progress(doing, done)
        progress("Gathering evidence", len(runnable) / (len(runnable) + 1))

    findings = Findings(run_checks(), context.sheets)
    ahead = (version for rule in context.rulebook.rules.values() for version in rule.versions if version.key in cited)
    return Evaluated(
        findings=findings,
        evaluation=combine(evaluations),
        versions={*context.versions, *ahead},
        leading_rows=leading.rows(),
    )
