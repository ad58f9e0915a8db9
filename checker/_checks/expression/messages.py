"""Puts an expression, and each of its findings, into words."""

import operator
from collections.abc import Mapping
from decimal import Context, Decimal
from typing import Any

from checker._checks.block_trades import MAYBE_LEG
from checker._checks.context import RunContext
from checker._checks.expression.fields import Field, Sort
from checker._checks.expression.tree import (
    ALWAYS,
    Among,
    Blank,
    Compare,
    Comparison,
    Condition,
    Expression,
    Joined,
    Relation,
)
from checker._checks.kind import TYPE_WORDS
from checker._checks.verdicts import lots, row_finding
from checker._core.formatting import format_number, format_plain, join_words
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.database import Row

_EXACT = Context(prec=60)
_NOUNS = {"trades": "trade", "orders": "order", "groups": "group of trades"}
_UNITS = {Sort.PRICE: "points", Sort.SECONDS: "seconds", Sort.DAYS: "trading days", Sort.LEGS: "legs"}
_TESTS = {
    Relation.MORE_THAN: operator.gt, Relation.AT_LEAST: operator.ge, Relation.LESS_THAN: operator.lt,
    Relation.AT_MOST: operator.le, Relation.IS: operator.eq, Relation.IS_NOT: operator.ne,
}  # fmt: skip
_OF_TIMES = {
    Relation.MORE_THAN: "after", Relation.AT_LEAST: "not before", Relation.LESS_THAN: "before",
    Relation.AT_MOST: "not after",
}  # fmt: skip


def rule_words(expression: Expression) -> str:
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
    bar = _multiple_words(condition.figure, condition.of) if condition.of else _shown(condition.field, condition.figure)
    return f"{subject} {_relation_words(condition)} {bar}"


def _multiple_words(times: Decimal, of: Field) -> str:
    return f"{'' if times == 1 else format_number(times) + ' times '}the {of.words}"


def _relation_words(comparison: Compare) -> str:
    if comparison.field.sort is Sort.TIME:
        return _OF_TIMES[comparison.relation]
    special = {Relation.IS: "exactly", Relation.IS_NOT: "not"}
    return special.get(comparison.relation, comparison.relation.name.lower().replace("_", " "))


def _shown(field: Field, value: Decimal | int) -> str:
    if field.sort is not Sort.TIME:
        return format_number(value)
    whole, part = divmod(Decimal(value), 1)
    return f"{int(whole) // 3600:02}:{int(whole) // 60 % 60:02}:{int(whole) % 60:02}{format_plain(part)[1:]}"


class _Case:
    """One flagged row or group, and why it was flagged."""

    def __init__(self, row: Row, persons: Mapping[str, frozenset[str]]) -> None:
        self.row, self.persons = row, persons

    def value(self, field: Field) -> Any:
        return self.row[f"is_{field.name}"]

    def names(self, field: Field) -> frozenset[str]:
        value = self.value(field)
        return self.persons.get(value, frozenset()) if field.name == "person" else frozenset([value])

    def bar(self, comparison: Compare) -> Decimal:
        return _EXACT.multiply(comparison.figure, self.value(comparison.of) if comparison.of else 1)

    def reasons(self, condition: Condition) -> list[Comparison]:
        """The comparisons that make the condition hold, or none if it does not."""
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
        return bool(_TESTS[comparison.relation](value, self.bar(comparison)))

    def clause(self, reason: Comparison) -> str:
        field = reason.field
        if isinstance(reason, Compare):
            bar = _shown(field, self.bar(reason))
            bar = f"{_multiple_words(reason.figure, reason.of)} ({bar})" if reason.of else bar
            return f"its {field.words}, {_shown(field, self.value(field))}, is {_relation_words(reason)} {bar}"
        if isinstance(reason, Blank):
            return f"its {field.words} is {'blank' if reason.wanted else 'filled in'}"
        if reason.wanted:
            return f"its {field.words} is {join_words(sorted(self.names(field).intersection(reason.names)))}"
        found = "" if field.name == "person" else f" {self.value(field)},"
        return f"its {field.words} is{found} not {join_words(reason.names, 'or', most=5)}"

    def working(self, reason: Compare) -> list[tuple[str, str]]:
        value, bar = self.value(reason.field), self.bar(reason)
        lines = [(reason.field.words.capitalize(), format_number(value))]
        if reason.of:
            other = format_number(self.value(reason.of))
            product = (
                other if reason.figure == 1 else f"{format_number(reason.figure)} x {other} = {format_number(bar)}"
            )
            lines.append((_multiple_words(reason.figure, reason.of).capitalize(), product))
        high, low = max(value, bar), min(value, bar)
        if high != low:
            difference = f"{format_number(high)} - {format_number(low)} = {format_number(_EXACT.subtract(high, low))}"
            lines.append(("Over by" if value > bar else "Under by", difference))
        return lines


def explain(
    run: RunContext, version: RuleVersion, expression: Expression, row: Row, persons: Mapping[str, frozenset[str]]
) -> Finding:
    case = _Case(row, persons)
    reasons = list(dict.fromkeys(case.reasons(expression.flag_when)))
    what = f"is flagged because {join_words(map(case.clause, reasons))}."
    sums = [reason for reason in reasons if isinstance(reason, Compare) and reason.field.sort is not Sort.TIME]
    more: dict[str, Any] = {}
    if sums:
        sort, observed, threshold = sums[0].field.sort, Decimal(case.value(sums[0].field)), case.bar(sums[0])
        more = {
            "observed": observed,
            "threshold": threshold,
            "excess": _EXACT.subtract(observed, threshold).copy_abs(),
            "unit": _UNITS.get(sort) or lots(run, row["slot"], observed)[1],
            "working": tuple(line for reason in sums for line in case.working(reason)),
        }
    if expression.judges != "groups":
        return row_finding(run, version, row, what, **more)
    # Further legs could only make a group larger.
    sizes = (
        c for c in (*case.reasons(expression.where), *reasons) if isinstance(c, Compare) and c.field.sort is Sort.SIZE
    )
    if row["maybe_leg"] and any(c.of or c.relation not in (Relation.MORE_THAN, Relation.AT_LEAST) for c in sizes):
        more["doubts"] = [MAYBE_LEG]
    return _group_finding(run, version, row, what, more)


def _group_finding(run: RunContext, version: RuleVersion, row: Row, what: str, more: Mapping[str, Any]) -> Finding:
    slot, outright = run.slots[row["slot"]], row["shape"] == "outright"
    noun = TYPE_WORDS[row["trade_type"]] + ("" if outright else f" {row['shape']}")
    contract = f"{slot.product} {slot.contract.expiry}" if outright else slot.product
    return run.finding(
        version,
        day=slot.day,
        subject=row["deal"],
        subject_type="trade" if row["lone_row"] else "group",
        accounts=[row["account"]],
        product=slot.product,
        expiry=slot.contract.expiry if outright else None,
        side=row["side"],
        identity=[row["account"], row["trade_type"]],
        message=f"{noun[0].upper()}{noun[1:]} {row['deal']} (account {row['account']}, {contract}) {what}",
        refs=row["refs"],
        **more,
    )
