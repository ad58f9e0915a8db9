"""The triage file: its format, and what it holds once read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from checker._core.errors import PitcheckError, Problem
from checker._result.finding import Outcome
from checker._result.result import Label
from checker._yaml.reader import Yaml, read_yaml
from checker._yaml.schemas import FLAG, TEXT, Schema, described, integer, list_of, one_of, record
from checker._yaml.validation import schema_problems

FORMAT = 1
DEFAULT_SECONDS = 60
BOUNDS = ("more_than", "at_least", "less_than", "at_most")


_FIGURE: Schema = {"type": "number", "minimum": 0}


def _one_or_more(item: Schema, description: str) -> Schema:
    return described({"if": {"type": "array"}, "then": list_of(item), "else": item}, description)


def _bounds(description: str) -> Schema:
    return described({**record(dict.fromkeys(BOUNDS, _FIGURE)), "minProperties": 1}, description)


_NAME: Schema = {**TEXT, "type": ["string", "number"]}
_TESTS: Schema = {
    **record(
        {
            "rule": _one_or_more(TEXT, "A rule's id, in which * stands for anything."),
            "outcome": _one_or_more(one_of(outcome.value for outcome in Outcome), "The finding's outcome."),
            "authority": _one_or_more(one_of(["exchange", "regulator", "house"]), "Whose rule it is."),
            "product": _one_or_more(_NAME, "The product's symbol."),
            "subject": _one_or_more(_NAME, "The person, account, trade or order; * stands for anything."),
            "account": _one_or_more(_NAME, "Any of the finding's accounts; * stands for anything."),
            "side": _one_or_more(one_of(["long", "short", "buy", "sell"]), "The finding's side."),
            "stale": described(FLAG, "Whether the rule's source is out of date."),
            "unconfirmed": described(FLAG, "Whether the rule's figure has no source."),
            "observed": _bounds("The observed figure, without its sign."),
            "excess": _bounds("How far it is on the wrong side of the threshold."),
            "percent_of_threshold": _bounds("The observed figure as a percentage of the threshold, without signs."),
        }
    ),
    "minProperties": 1,
}
_RULE = record(
    {
        "name": described(TEXT, "A few words that name the rule."),
        "when": described(_TESTS, "Tests that must all hold. Default: every finding."),
        "unless": described(_TESTS, "Tests that, if they all hold, leave the finding out."),
        "priority": described(integer(1, 99), "1 comes first. A finding takes the lowest that any rule gives it."),
        "team": described(TEXT, "Who should look at it. A finding takes the first that a rule gives it."),
        "tags": described(list_of(_NAME), "Words to show beside it. A finding takes those of every rule."),
    },
    "name",
)
SCHEMA = record(
    {
        "format": described({"const": FORMAT}, f"The version of the triage format, which is {FORMAT}."),
        "time_limit": described(integer(1, 3600), f"Seconds to wait for the rule engine. Default: {DEFAULT_SECONDS}."),
        "triage": described(list_of(_RULE), "The rules, in order."),
    },
    "format",
    "triage",
)


@dataclass(frozen=True)
class Criterion:
    """One thing asked of a finding: that a field is one of some names, or is within some bounds."""

    field: str
    names: tuple[str, ...] = ()
    bounds: tuple[tuple[str, Decimal], ...] = ()


@dataclass(frozen=True)
class TriageRule:
    """A label, with the criteria of the findings that get it."""

    name: str
    when: tuple[Criterion, ...]
    unless: tuple[Criterion, ...]
    label: Label


@dataclass(frozen=True)
class Triage:
    """The rules of a triage file, and the time allowed for the rule engine."""

    rules: tuple[TriageRule, ...]
    seconds: int


def read_triage(path: Path) -> Triage:
    """Returns the contents of a triage file, or raises one error that lists all its problems."""
    yaml = read_yaml(path)
    keys = yaml.value if isinstance(yaml.value, dict) else {}
    if type(keys.get("format")) is int and keys["format"] > FORMAT:
        raise PitcheckError(yaml.problem(("format",), f"the file has format {keys['format']}", "upgrade pitcheck"))
    if problems := [*yaml.problems, *schema_problems(yaml, SCHEMA)] or list(_missing_label_problems(yaml)):
        raise PitcheckError(*sorted(problems, key=lambda problem: problem.line or 0))
    return Triage(tuple(map(_rule, keys["triage"])), keys.get("time_limit", DEFAULT_SECONDS))


def _missing_label_problems(yaml: Yaml) -> Iterator[Problem]:
    for number, entry in enumerate(yaml.value["triage"]):
        if not entry.keys() & {"priority", "team", "tags"}:
            yield yaml.problem(("triage", number), "the rule gives no label", "add priority:, team: or tags:")


def _rule(entry: Mapping[str, Any]) -> TriageRule:
    when, unless = (tuple(_criterion(*test) for test in entry.get(key, {}).items()) for key in ("when", "unless"))
    label = Label(entry.get("priority"), entry.get("team"), tuple(dict.fromkeys(map(str, entry.get("tags", ())))))
    return TriageRule(entry["name"], when, unless, label)


def _criterion(field: str, value: Any) -> Criterion:
    if isinstance(value, dict):
        return Criterion(field, bounds=tuple((bound, Decimal(figure)) for bound, figure in value.items()))
    names = map(str, value if isinstance(value, list) else [value])
    return Criterion(field, tuple(name.upper() if field == "product" else name for name in names))
