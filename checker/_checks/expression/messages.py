"""Puts an expression, and each of its findings, into words."""

from collections.abc import Mapping
from decimal import Context, Decimal
from operator import eq, ge, gt, le, lt, ne
from typing import Any

from checker._checks.context import RunContext
from checker._checks.expression.fields import Field, ValueType
from checker._checks.expression.tree import (
    ALWAYS,
    Among,
    Blank,
    Compare,
    Comparison,
    Condition,
    Expression,
    Joined,
    Operator,
)
from checker._checks.findings import MAYBE_LEG, deal_finding, row_finding, size_unit
from checker._checks.kind import TYPE_WORDS
from checker._core.formatting import format_number, format_plain, join_words
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.database import Row

_EXACT = Context(prec=60)
_NOUNS = {"trades": "trade", "orders": "order", "groups": "group of trades"}
_UNITS = {
    ValueType.PRICE: "points",
    ValueType.SECONDS: "seconds",
    ValueType.DAYS: "trading days",
    ValueType.LEGS: "legs",
}
_TESTS = {
    Operator.MORE_THAN: gt,
    Operator.AT_LEAST: ge,
    Operator.LESS_THAN: lt,
    Operator.AT_MOST: le,
    Operator.IS: eq,
    Operator.IS_NOT: ne,
}
_OF_TIMES = {
    Operator.MORE_THAN: "after",
    Operator.AT_LEAST: "not before",
    Operator.LESS_THAN: "before",
    Operator.AT_MOST: "not after",
}


def describe_expression(expression: Expression) -> str:
    """Returns the conditions in a plain sentence."""
    noun, test = _NOUNS[expression.judges], _condition_words(expression.flag_when)
    if expression.where == ALWAYS:
        return f"Flags each {noun} if {test}."
    return f"Looks at each {noun} where {_condition_words(expression.where)}, and flags it if {test}."


def _condition_words(condition: Condition, inner: bool = False) -> str:
    if isinstance(condition, Joined):
        words = (" and " if condition.every else " or ").join(_condition_words(part, True) for part in condition.parts)
        return f"({words})" if inner else words
    subject = f"the {condition.field.words} is"
    if isinstance(condition, Blank):
        return f"{subject} {'blank' if condition.wanted else 'filled in'}"
    if isinstance(condition, Among):
        names = ", ".join(condition.names)
        if len(condition.names) > 1:
            return f"{subject} {'one' if condition.wanted else 'none'} of [{names}]"
        return f"{subject} {'' if condition.wanted else 'not '}{names}"
    threshold = (
        _multiple_words(condition.figure, condition.of)
        if condition.of
        else _format_value(condition.field, condition.figure)
    )
    return f"{subject} {_operator_words(condition)} {threshold}"


def _multiple_words(times: Decimal, of: Field) -> str:
    return f"{'' if times == 1 else format_number(times) + ' times '}the {of.words}"


def _operator_words(comparison: Compare) -> str:
    if comparison.field.type is ValueType.TIME:
        return _OF_TIMES[comparison.operator]
    special = {Operator.IS: "exactly", Operator.IS_NOT: "not"}
    return special.get(comparison.operator, comparison.operator.name.lower().replace("_", " "))


def _format_value(field: Field, value: Decimal | int) -> str:
    if field.type is not ValueType.TIME:
        return format_number(value)
    whole, part = divmod(Decimal(value), 1)
    return f"{int(whole) // 3600:02}:{int(whole) // 60 % 60:02}:{int(whole) % 60:02}{format_plain(part)[1:]}"


class _Flagged:
    """One flagged row or group, and why it was flagged."""

    def __init__(self, row: Row, persons: Mapping[str, frozenset[str]]) -> None:
        self.row, self.persons = row, persons

    def value(self, field: Field) -> Any:
        return self.row[f"is_{field.name}"]

    def names(self, field: Field) -> frozenset[str]:
        value = self.value(field)
        return self.persons.get(value, frozenset()) if field.name == "person" else frozenset([value])

    def threshold(self, comparison: Compare) -> Decimal:
        return _EXACT.multiply(comparison.figure, self.value(comparison.of) if comparison.of else 1)

    def reasons(self, condition: Condition) -> list[Comparison]:
        """Returns the comparisons that make the condition hold, or none if it does not."""
        if not isinstance(condition, Joined):
            return [condition] if self._holds(condition) else []
        parts = [self.reasons(part) for part in condition.parts]
        return [reason for part in parts for reason in part] if all(parts) or not condition.every else []

    def _holds(self, comparison: Comparison) -> bool:
        value = self.value(comparison.field)
        if isinstance(comparison, Blank):
            return (value is None) == comparison.wanted
        if isinstance(comparison, Among):
            return value is not None and self.names(comparison.field).isdisjoint(comparison.names) != comparison.wanted
        if value is None or (comparison.of and self.value(comparison.of) is None):
            return False
        return bool(_TESTS[comparison.operator](value, self.threshold(comparison)))

    def clause(self, reason: Comparison) -> str:
        field = reason.field
        if isinstance(reason, Compare):
            threshold = _format_value(field, self.threshold(reason))
            threshold = f"{_multiple_words(reason.figure, reason.of)} ({threshold})" if reason.of else threshold
            value = _format_value(field, self.value(field))
            return f"its {field.words}, {value}, is {_operator_words(reason)} {threshold}"
        if isinstance(reason, Blank):
            return f"its {field.words} is {'blank' if reason.wanted else 'filled in'}"
        if reason.wanted:
            return f"its {field.words} is {join_words(sorted(self.names(field).intersection(reason.names)))}"
        found = "" if field.name == "person" else f" {self.value(field)},"
        return f"its {field.words} is{found} not {join_words(reason.names, 'or', most=5)}"

    def working(self, reason: Compare) -> list[tuple[str, str]]:
        value, threshold = self.value(reason.field), self.threshold(reason)
        lines = [(reason.field.words.capitalize(), format_number(value))]
        if reason.of:
            other = format_number(self.value(reason.of))
            product = (
                other
                if reason.figure == 1
                else f"{format_number(reason.figure)} x {other} = {format_number(threshold)}"
            )
            lines.append((_multiple_words(reason.figure, reason.of).capitalize(), product))
        high, low = max(value, threshold), min(value, threshold)
        if high != low:
            difference = f"{format_number(high)} - {format_number(low)} = {format_number(_EXACT.subtract(high, low))}"
            lines.append(("Over by" if value > threshold else "Under by", difference))
        return lines


def expression_finding(
    context: RunContext, version: RuleVersion, expression: Expression, row: Row, persons: Mapping[str, frozenset[str]]
) -> Finding:
    """Returns the finding on a flagged row or group, with the comparisons that flagged it."""
    flagged = _Flagged(row, persons)
    reasons = list(dict.fromkeys(flagged.reasons(expression.flag_when)))
    what = f"is flagged because {join_words(map(flagged.clause, reasons))}."
    sums = [reason for reason in reasons if isinstance(reason, Compare) and reason.field.type is not ValueType.TIME]
    more: dict[str, Any] = {}
    if sums:
        value_type, observed, threshold = (
            sums[0].field.type,
            Decimal(flagged.value(sums[0].field)),
            flagged.threshold(sums[0]),
        )
        more = {
            "observed": observed,
            "threshold": threshold,
            "excess": _EXACT.subtract(observed, threshold).copy_abs(),
            "unit": _UNITS.get(value_type) or size_unit(context.contract_days[row["slot"]]),
            "working": tuple(line for reason in sums for line in flagged.working(reason)),
        }
    if expression.judges != "groups":
        return row_finding(context, version, row, what, **more)
    # Further legs could only make a group larger.
    sizes = (
        c
        for c in (*flagged.reasons(expression.where), *reasons)
        if isinstance(c, Compare) and c.field.type is ValueType.SIZE
    )
    if row["maybe_leg"] and any(c.of or c.operator not in (Operator.MORE_THAN, Operator.AT_LEAST) for c in sizes):
        more["doubts"] = [MAYBE_LEG]
    noun = TYPE_WORDS[row["trade_type"]] + ("" if row["one_contract"] else f" {row['shape']}")
    return deal_finding(context, version, row, noun, what, identity=[row["account"], row["trade_type"]], **more)
