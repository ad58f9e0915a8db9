"""A firm's own tests of trades, orders and groups, written as a closed tree of comparisons."""

from collections.abc import Iterator, Sequence

from checker._checks.context import RunContext
from checker._checks.expression.evaluate import judge_expressions, subject_of
from checker._checks.expression.fields import FIELDS
from checker._checks.expression.messages import rule_words
from checker._checks.expression.parser import read_expression
from checker._checks.expression.tree import Expression
from checker._checks.kind import Kind
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._yaml.schemas import Schema, described, one_of

# For editors to complete the names. `read_expression` does the checking, since the fields depend on `judges`.
_CONDITION: Schema = {
    "type": "object",
    "properties": {
        "all": {"description": "A list of conditions, every one of which must hold."},
        "any": {"description": "A list of conditions, at least one of which must hold."},
        "not": {"description": "A condition that must not hold."},
        **{name: {"description": field.about} for fields in FIELDS.values() for name, field in fields.items()},
    },
}


def _expression(version: RuleVersion) -> Expression:
    return read_expression(version.parameters)[0]


def _needs(version: RuleVersion) -> list[str]:
    needs = ["orders" if subject_of(version) == "orders" else "trades"]
    if not version.unknown:
        expression = _expression(version)
        for field in expression.fields():
            # A rule for regular trades can run on a file that has no other type.
            asked = sum(comparison.field is field for comparison in expression.comparisons())
            only_scope = asked == len(list(expression.confinements(field.name)))
            if field.needs and not (field.default and only_scope and expression.admits(field.name, field.default)):
                needs.append(field.needs)
    return needs


def _judge(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    return judge_expressions(run, {version: None if version.unknown else _expression(version) for version in versions})


KINDS = [
    Kind(
        name="expression",
        about="A firm's own test of each trade, order or group, as comparisons joined by all, any and not.",
        parameters={
            "judges": described(one_of(FIELDS), "Each trade, each order, or each group of trades as a whole."),
            "where": described(_CONDITION, "Which of them the rule is for. Default: all."),
            "flag_when": described(_CONDITION, "What makes one a finding."),
        },
        required=("judges", "flag_when"),
        check=lambda parameters: read_expression(parameters)[1],
        counts="trades, orders or groups",
        needs=_needs,
        words=lambda version: rule_words(_expression(version)),
        judge=_judge,
    )
]
