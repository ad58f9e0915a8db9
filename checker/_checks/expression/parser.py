"""Reads a version's conditions into a tree, and words whatever is wrong with them."""

import re
from decimal import Decimal
from typing import Any

from checker._checks.expression.fields import FIELDS, YES_NO, Field, Sort
from checker._checks.expression.tree import (
    ALWAYS,
    Among,
    Blank,
    Compare,
    Condition,
    Expression,
    Relation,
    joined,
    negated,
)
from checker._core.formatting import closest_match, join_words
from checker._packs.model import ParameterProblem, Parameters
from checker._yaml.reader import KeyPath

MOST_COMPARISONS = 100
_LARGEST = 999_999_999
_LARGEST_MULTIPLE = 9_999
_OF_NUMBERS = {relation.name.lower(): relation for relation in Relation}
_OF_TIMES = {"before": Relation.LESS_THAN, "after": Relation.MORE_THAN}
_OF_NAMES = {"is": True, "one_of": True, "is_not": False, "none_of": False}
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")
_EXPIRY = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])(-[0-3][0-9])?")


def read_expression(parameters: Parameters) -> tuple[Expression, list[ParameterProblem]]:
    """The expression means nothing unless there are no faults."""
    reader = _Reader(parameters["judges"])
    where = reader.condition(parameters["where"], ("where",)) if "where" in parameters else ALWAYS
    expression = Expression(parameters["judges"], where, reader.condition(parameters["flag_when"], ("flag_when",)))
    if len(list(expression.comparisons())) > MOST_COMPARISONS:
        reader.fault(("flag_when",), f"the rule has over {MOST_COMPARISONS} comparisons", "split it into several rules")
    return expression, reader.faults


class _Reader:
    def __init__(self, judges: str) -> None:
        self.judges, self.fields = judges, FIELDS[judges]
        self.faults: list[ParameterProblem] = []

    def fault(self, path: KeyPath, cause: str, fix: str) -> Condition:
        self.faults.append((path, cause, fix))
        return ALWAYS

    def condition(self, entry: Any, path: KeyPath) -> Condition:
        if not isinstance(entry, dict) or not entry:
            cause = "a condition is empty" if not entry else f"{_shown(entry)} is not a condition"
            return self.fault(path, cause, "write it like account: [A1, A2], and check the indent of the lines below")
        return joined(True, [self._entry(key, value, (*path, key)) for key, value in entry.items()])

    def _entry(self, key: str, value: Any, path: KeyPath) -> Condition:
        if key == "not":
            return negated(self.condition(value, path))
        if key in ("all", "any"):
            if not isinstance(value, list) or not value:
                return self.fault(path, f"{key} needs a list of conditions", "start each on its own line with a dash")
            return joined(key == "all", [self.condition(item, (*path, n)) for n, item in enumerate(value)])
        if key not in self.fields:
            return self._unknown_field(key, path)
        field = self.fields[key]
        if not isinstance(value, dict):
            if not field.sort.is_listed:
                like = "{after: 15:00}" if field.sort is Sort.TIME else "{more_than: 100}"
                return self.fault(path, f"{key} does not say how to compare", f"write it like {key}: {like}")
            return self._among(field, value, path)
        if not value:
            return self.fault(path, f"{key} is compared with nothing", f"add {join_words(_tests_of(field), 'or')}")
        return joined(True, [self._test(field, test, operand, (*path, test)) for test, operand in value.items()])

    def _unknown_field(self, name: str, path: KeyPath) -> Condition:
        if name in ("product", "products"):
            return self.fault(path, "products are not chosen in a condition", "list them under products:, beside from:")
        if name in (*_OF_NUMBERS, *_OF_TIMES, *_OF_NAMES, "blank"):
            return self.fault(path, f"{name} has no field to compare", "indent it under a field's name")
        guess = {"and": "all", "or": "any"}.get(name) or closest_match(
            name.lower(), [*self.fields, "all", "any", "not"]
        )
        if others := [subject for subject, fields in FIELDS.items() if name in fields]:
            fix = f"write judges: {others[0]}, or use one of {join_words(self.fields, 'or')}"
        else:
            fix = f"write {guess}" if guess else f"use one of {join_words(self.fields, 'or')}"
        return self.fault(path, f"{self.judges} have no field {_shown(name)}", fix)

    def _test(self, field: Field, test: str, operand: Any, path: KeyPath) -> Condition:
        tests = _tests_of(field)
        if re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", test):
            return self.fault(path, "a number has a thousands mark", "write it in digits alone, such as 5000")
        if test not in tests:
            known = test in (*_OF_NUMBERS, *_OF_TIMES, *_OF_NAMES, "blank")
            # A loose guess, such as more_than for lower_than, could turn a rule round.
            guess = None if known else closest_match(test, [other for other in tests if other[:2] == test[:2]])
            fix = (
                f"write {guess}"
                if guess and ":" not in test
                else f"write {join_words(tests, 'or')}, a colon and a space"
            )
            return self.fault(path, f"{field.name} cannot be tested with {_shown(test)}", fix)
        if test == "blank":
            if _text(operand).lower() not in YES_NO:
                return self.fault(path, f"blank cannot be {_shown(operand)}", "write yes or no")
            return Blank(field, _text(operand).lower() == "yes")
        if field.sort.is_listed:
            among = self._among(field, operand, path)
            return among if _OF_NAMES[test] else negated(among)
        if field.sort is Sort.TIME:
            if not (clock := _CLOCK.fullmatch(str(operand))):
                return self.fault(path, f"{_shown(operand)} is not a time of day", "write it like 08:30 or 15:15:30")
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return Compare(field, _OF_TIMES[test], Decimal(hours * 3600 + minutes * 60 + seconds))
        return self._compare(field, _OF_NUMBERS[test], operand, path)

    def _among(self, field: Field, operand: Any, path: KeyPath) -> Condition:
        items = operand if isinstance(operand, list) else [operand]
        if not items:
            return self.fault(path, f"the list for {field.name} is empty", "fill it in, or remove it")
        names = []
        for n, item in enumerate(items):
            name = _text(item).lower() if field.choices else _text(item)
            if not name or (isinstance(item, bool) and field.choices != YES_NO):
                self.fault(
                    (*path, n), f"{field.name} cannot be {_shown(item)}", 'write one name in "quotes", or [a, b]'
                )
            elif field.choices and name not in field.choices:
                fix = f"write {closest_match(name, field.choices) or join_words(field.choices, 'or')}"
                self.fault((*path, n), f"{field.name} cannot be {_shown(item)}", fix)
            elif field.name == "expiry" and not _EXPIRY.fullmatch(name):
                self.fault((*path, n), f"{_shown(item)} is not an expiry", "write it as YYYY-MM")
            names.append(name)
        return Among(field, tuple(dict.fromkeys(names)))

    def _compare(self, field: Field, relation: Relation, operand: Any, path: KeyPath) -> Condition:
        if isinstance(operand, str) and re.fullmatch(r"[A-Za-z_]+", operand):
            operand = {"times": 1, "of": operand}
        if not isinstance(operand, dict):
            return Compare(field, relation, self._number(operand, path, _LARGEST, 6))
        if operand.keys() != {"times", "of"}:
            return self.fault(path, "a multiple needs times and of", "write it like {times: 3, of: smallest_leg}")
        times, name = self._number(operand["times"], (*path, "times"), _LARGEST_MULTIPLE, 4), str(operand["of"])
        if times <= 0:
            self.fault((*path, "times"), f"times cannot be {times}", "make it above 0")
        alike = [other.name for other in self.fields.values() if other.sort is field.sort and other is not field]
        if name not in alike:
            fix = f"write {closest_match(name, alike) or join_words([*alike, 'a figure'], 'or')}"
            return self.fault((*path, "of"), f"{field.name} cannot be compared with {_shown(name)}", fix)
        return Compare(field, relation, times, self.fields[name])

    def _number(self, value: Any, path: KeyPath, largest: int, places: int) -> Decimal:
        if type(value) not in (int, Decimal):
            grouped = re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", str(value))
            fix = "write it in digits alone, such as 5000 or 0.05; for a multiple, {times: 3, of: smallest_leg}"
            self.fault(path, f"{_shown(value)} is not a number", f"write {value.replace(',', '')}" if grouped else fix)
        elif abs(value) > largest:
            self.fault(path, f"{value} is too large", f"keep it within {largest}")
        elif Decimal(value).scaleb(places) % 1:
            self.fault(path, f"{value} has more than {places} decimal places", "shorten it")
        else:
            return Decimal(value)
        return Decimal(1)


def _tests_of(field: Field) -> list[str]:
    tests = _OF_NAMES if field.sort.is_listed else _OF_TIMES if field.sort is Sort.TIME else _OF_NUMBERS
    return [*tests, *(["blank"] if field.may_be_blank else [])]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).strip() if isinstance(value, str | int | Decimal) else ""


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of keys"
    return "a blank" if value is None else repr(value[:60]) if isinstance(value, str) else str(value).lower()
