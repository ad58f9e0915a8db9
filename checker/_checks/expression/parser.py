"""Reads a version's conditions into a tree, and words whatever is wrong with them."""

import re
from decimal import Decimal
from typing import Any

from checker._checks.expression.fields import FIELDS, YES_NO, Field, ValueType
from checker._checks.expression.tree import (
    ALWAYS,
    Among,
    Blank,
    Compare,
    Condition,
    Expression,
    Operator,
    joined,
    negated,
)
from checker._core.formatting import closest_match, join_words
from checker._packs.model import ParameterProblem, Parameters
from checker._yaml.reader import KeyPath

MOST_COMPARISONS = 100
_LARGEST = 999_999_999
_LARGEST_MULTIPLE = 9_999
_OF_NUMBERS = {operator.name.lower(): operator for operator in Operator}
_OF_TIMES = {"before": Operator.LESS_THAN, "after": Operator.MORE_THAN}
_OF_NAMES = {"is": True, "one_of": True, "is_not": False, "none_of": False}
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")
_EXPIRY = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])(-[0-3][0-9])?")


def read_expression(parameters: Parameters) -> tuple[Expression, list[ParameterProblem]]:
    """Returns a version's expression and the errors in it. The expression means nothing unless there are none."""
    parser = _Parser(parameters["judges"])
    where = parser.condition(parameters["where"], ("where",)) if "where" in parameters else ALWAYS
    expression = Expression(parameters["judges"], where, parser.condition(parameters["flag_when"], ("flag_when",)))
    if len(list(expression.comparisons())) > MOST_COMPARISONS:
        parser.problem(
            ("flag_when",), f"the rule has over {MOST_COMPARISONS} comparisons", "split it into several rules"
        )
    return expression, parser.problems


class _Parser:
    def __init__(self, judges: str) -> None:
        self.judges, self.fields = judges, FIELDS[judges]
        self.problems: list[ParameterProblem] = []

    def problem(self, path: KeyPath, cause: str, fix: str) -> Condition:
        self.problems.append((path, cause, fix))
        return ALWAYS

    def condition(self, entry: Any, path: KeyPath) -> Condition:
        if not isinstance(entry, dict) or not entry:
            cause = "a condition is empty" if not entry else f"{_quote(entry)} is not a condition"
            return self.problem(path, cause, "write it like account: [A1, A2], and check the indent of the lines below")
        return joined(True, [self._entry(key, value, (*path, key)) for key, value in entry.items()])

    def _entry(self, key: str, value: Any, path: KeyPath) -> Condition:
        if key == "not":
            return negated(self.condition(value, path))
        if key in ("all", "any"):
            if not isinstance(value, list) or not value:
                return self.problem(path, f"{key} needs a list of conditions", "start each on its own line with a dash")
            return joined(key == "all", [self.condition(item, (*path, n)) for n, item in enumerate(value)])
        if key not in self.fields:
            return self._unknown_field(key, path)
        field = self.fields[key]
        if not isinstance(value, dict):
            if not field.type.takes_names:
                like = "{after: 15:00}" if field.type is ValueType.TIME else "{more_than: 100}"
                return self.problem(path, f"{key} does not say how to compare", f"write it like {key}: {like}")
            return self._among(field, value, path)
        if not value:
            return self.problem(path, f"{key} is compared with nothing", f"add {join_words(_tests_of(field), 'or')}")
        return joined(True, [self._test(field, test, operand, (*path, test)) for test, operand in value.items()])

    def _unknown_field(self, name: str, path: KeyPath) -> Condition:
        if name in ("product", "products"):
            return self.problem(
                path, "products are not chosen in a condition", "list them under products:, beside from:"
            )
        if name in (*_OF_NUMBERS, *_OF_TIMES, *_OF_NAMES, "blank"):
            return self.problem(path, f"{name} has no field to compare", "indent it under a field's name")
        guess = {"and": "all", "or": "any"}.get(name) or closest_match(
            name.lower(), [*self.fields, "all", "any", "not"]
        )
        if others := [subject for subject, fields in FIELDS.items() if name in fields]:
            fix = f"write judges: {others[0]}, or use one of {join_words(self.fields, 'or')}"
        else:
            fix = f"write {guess}" if guess else f"use one of {join_words(self.fields, 'or')}"
        return self.problem(path, f"{self.judges} have no field {_quote(name)}", fix)

    def _test(self, field: Field, test: str, operand: Any, path: KeyPath) -> Condition:
        tests = _tests_of(field)
        if re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", test):
            return self.problem(path, "a number has a thousands separator", "write it in digits alone, such as 5000")
        if test not in tests:
            known = test in (*_OF_NUMBERS, *_OF_TIMES, *_OF_NAMES, "blank")
            # A loose guess, such as more_than for lower_than, could reverse a rule.
            guess = None if known else closest_match(test, [other for other in tests if other[:2] == test[:2]])
            fix = (
                f"write {guess}"
                if guess and ":" not in test
                else f"write {join_words(tests, 'or')}, a colon and a space"
            )
            return self.problem(path, f"{field.name} cannot be tested with {_quote(test)}", fix)
        if test == "blank":
            if _text(operand).lower() not in YES_NO:
                return self.problem(path, f"blank cannot be {_quote(operand)}", "write yes or no")
            return Blank(field, _text(operand).lower() == "yes")
        if field.type.takes_names:
            among = self._among(field, operand, path)
            return among if _OF_NAMES[test] else negated(among)
        if field.type is ValueType.TIME:
            if not (clock := _CLOCK.fullmatch(str(operand))):
                return self.problem(path, f"{_quote(operand)} is not a time of day", "write it like 08:30 or 15:15:30")
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return Compare(field, _OF_TIMES[test], Decimal(hours * 3600 + minutes * 60 + seconds))
        return self._compare(field, _OF_NUMBERS[test], operand, path)

    def _among(self, field: Field, operand: Any, path: KeyPath) -> Condition:
        items = operand if isinstance(operand, list) else [operand]
        if not items:
            return self.problem(path, f"the list for {field.name} is empty", "fill it in, or remove it")
        names = []
        for n, item in enumerate(items):
            name = _text(item).lower() if field.choices else _text(item)
            if not name or (isinstance(item, bool) and field.choices != YES_NO):
                self.problem(
                    (*path, n), f"{field.name} cannot be {_quote(item)}", 'write one name in "quotes", or [a, b]'
                )
            elif field.choices and name not in field.choices:
                fix = f"write {closest_match(name, field.choices) or join_words(field.choices, 'or')}"
                self.problem((*path, n), f"{field.name} cannot be {_quote(item)}", fix)
            elif field.name == "expiry" and not _EXPIRY.fullmatch(name):
                self.problem((*path, n), f"{_quote(item)} is not an expiry", "write it as YYYY-MM")
            names.append(name)
        return Among(field, tuple(dict.fromkeys(names)))

    def _compare(self, field: Field, operator: Operator, operand: Any, path: KeyPath) -> Condition:
        if isinstance(operand, str) and re.fullmatch(r"[A-Za-z_]+", operand):
            operand = {"times": 1, "of": operand}
        if not isinstance(operand, dict):
            return Compare(field, operator, self._number(operand, path, _LARGEST, 6))
        if operand.keys() != {"times", "of"}:
            return self.problem(path, "a multiple needs times and of", "write it like {times: 3, of: smallest_leg}")
        times, name = self._number(operand["times"], (*path, "times"), _LARGEST_MULTIPLE, 4), str(operand["of"])
        if times <= 0:
            self.problem((*path, "times"), f"times cannot be {times}", "make it above 0")
        alike = [other.name for other in self.fields.values() if other.type is field.type and other is not field]
        if name not in alike:
            fix = f"write {closest_match(name, alike) or join_words([*alike, 'a figure'], 'or')}"
            return self.problem((*path, "of"), f"{field.name} cannot be compared with {_quote(name)}", fix)
        return Compare(field, operator, times, self.fields[name])

    def _number(self, value: Any, path: KeyPath, largest: int, places: int) -> Decimal:
        if type(value) not in (int, Decimal):
            grouped = re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", str(value))
            fix = "write it in digits alone, such as 5000 or 0.05; for a multiple, {times: 3, of: smallest_leg}"
            self.problem(
                path, f"{_quote(value)} is not a number", f"write {value.replace(',', '')}" if grouped else fix
            )
        elif abs(value) > largest:
            self.problem(path, f"{value} is too large", f"keep it within {largest}")
        elif Decimal(value).scaleb(places) % 1:
            self.problem(path, f"{value} has more than {places} decimal places", "shorten it")
        else:
            return Decimal(value)
        return Decimal(1)


def _tests_of(field: Field) -> list[str]:
    tests = _OF_NAMES if field.type.takes_names else _OF_TIMES if field.type is ValueType.TIME else _OF_NUMBERS
    return [*tests, *(["blank"] if field.may_be_blank else [])]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).strip() if isinstance(value, str | int | Decimal) else ""


def _quote(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of keys"
    return "a blank" if value is None else repr(value[:60]) if isinstance(value, str) else str(value).lower()
