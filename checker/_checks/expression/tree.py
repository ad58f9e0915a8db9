"""A condition, once read: comparisons joined by all and any. A `not` has been worked into the comparisons."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum

from checker._checks.expression.fields import Field


class Operator(Enum):
    """A way to compare two numbers. Its value is the SQL for it."""

    MORE_THAN = ">"
    AT_LEAST = ">="
    LESS_THAN = "<"
    AT_MOST = "<="
    IS = "="
    IS_NOT = "<>"


_PAIRS = (
    (Operator.MORE_THAN, Operator.AT_MOST),
    (Operator.LESS_THAN, Operator.AT_LEAST),
    (Operator.IS, Operator.IS_NOT),
)
_OPPOSITES = {**dict(_PAIRS), **{second: first for first, second in _PAIRS}}


@dataclass(frozen=True)
class Compare:
    """A number against a figure."""

    field: Field
    operator: Operator
    figure: Decimal
    of: Field | None = None
    """With this, `figure` is a multiple of that field."""


@dataclass(frozen=True)
class Among:
    """A name that must be in a list, or unless `wanted`, must not."""

    field: Field
    names: tuple[str, ...]
    wanted: bool = True


@dataclass(frozen=True)
class Blank:
    """A cell that must be blank, or unless `wanted`, must not."""

    field: Field
    wanted: bool = True


@dataclass(frozen=True)
class Joined:
    """Several conditions as one."""

    every: bool
    """Whether all of the parts must hold, or any one."""
    parts: tuple["Condition", ...]


Comparison = Compare | Among | Blank
Condition = Comparison | Joined
ALWAYS = Joined(True, ())


@dataclass(frozen=True)
class Expression:
    """One rule's conditions."""

    judges: str
    where: Condition
    flag_when: Condition

    def comparisons(self) -> Iterator[Comparison]:
        yield from comparisons_in(self.where)
        yield from comparisons_in(self.flag_when)

    def fields(self) -> list[Field]:
        return list(dict.fromkeys(field for comparison in self.comparisons() for field in fields_of(comparison)))

    def confinements(self, name: str) -> Iterator[Among]:
        """Yields the lists that a field must satisfy for a row to be in scope at all."""
        parts = self.where.parts if isinstance(self.where, Joined) and self.where.every else (self.where,)
        return (part for part in parts if isinstance(part, Among) and part.field.name == name)

    def admits(self, name: str, value: str) -> bool:
        """Returns whether a row with this value in the field can be in scope."""
        return all((value in among.names) == among.wanted for among in self.confinements(name))


def joined(every: bool, parts: list[Condition]) -> Condition:
    """Returns the parts as one condition, with no needless nesting."""
    flat = [
        inner
        for part in parts
        for inner in (part.parts if isinstance(part, Joined) and part.every == every else [part])
    ]
    return flat[0] if len(flat) == 1 else Joined(every, tuple(flat))


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Joined):
        return Joined(not condition.every, tuple(map(negated, condition.parts)))
    if isinstance(condition, Compare):
        return replace(condition, operator=_OPPOSITES[condition.operator])
    return replace(condition, wanted=not condition.wanted)


def comparisons_in(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Joined):
        for part in condition.parts:
            yield from comparisons_in(part)
    else:
        yield condition


def fields_of(comparison: Comparison) -> tuple[Field, ...]:
    return (
        (comparison.field, comparison.of) if isinstance(comparison, Compare) and comparison.of else (comparison.field,)
    )
