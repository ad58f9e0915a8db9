"""A firm's own tests of trades, orders and groups, written as a closed tree of comparisons.

fields     what a condition may ask about
parser     a pack's conditions, read into a tree
facts      each row or group with those fields
query      one query for all the rules that judge one table
evaluate   runs it, and fetches what did not pass
messages   the words
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.expression.evaluate import evaluate_expressions
from checker._checks.expression.fields import FIELDS
from checker._checks.expression.messages import describe_expression
from checker._checks.expression.parser import read_expression
from checker._checks.expression.tree import ALWAYS, Expression
from checker._checks.kind import Kind
from checker._packs.model import ParameterProblem, Parameters
from checker._packs.parameters import optional, required
from checker._yaml.schemas import Schema, one_of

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


@dataclass(frozen=True, kw_only=True, eq=False)
class ExpressionRule(Kind):
    """A firm's own test of each trade, order or group, as comparisons joined by all, any and not."""

    name = "expression"
    by_person = True
    counts = "trades, orders or groups"

    judges: str = required(one_of(FIELDS), "Each trade, each order, or each group of trades as a whole.", "trades")
    where: dict[str, Any] | None = optional(_CONDITION, "Which of them the rule is for. Default: all.", parse=dict)
    flag_when: dict[str, Any] = required(_CONDITION, "What makes one a finding.", parse=dict)

    @cached_property
    def expression(self) -> Expression:
        """The conditions as a tree. It has none if the version's figures are unknown."""
        if self.version.unknown:
            return Expression(self.judges, ALWAYS, ALWAYS)
        return read_expression(self.version.parameters)[0]

    @staticmethod
    def parameter_problems(parameters: Parameters) -> Iterable[ParameterProblem]:
        return read_expression(parameters)[1]

    def needs(self) -> Sequence[str]:
        expression, needs = self.expression, ["orders" if self.judges == "orders" else "trades"]
        for field in expression.fields():
            # A rule for regular trades can run on a file that has no other type.
            asked = sum(comparison.field is field for comparison in expression.comparisons())
            only_scope = asked == len(list(expression.confinements(field.name)))
            if field.needs and not (field.default and only_scope and expression.admits(field.name, field.default)):
                needs.append(field.needs)
        return needs

    def describe(self) -> str:
        return describe_expression(self.expression)

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        return evaluate_expressions(context, {rule.version: rule.expression for rule in rules})
