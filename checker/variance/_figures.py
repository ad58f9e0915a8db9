"""How the formulas take figures in, carry them and show them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal, InvalidOperation, localcontext
from functools import wraps
from typing import ParamSpec, TypeVar

from checker._core.errors import user_error
from checker._core.formatting import format_number, join_words

Number = Decimal | int | float | str
Working = tuple[tuple[str, str], ...]

POINTS = 10_000
"""Variance points in a variance of one: a volatility point is a hundredth."""

_CONTEXT = Context(prec=50, rounding=ROUND_HALF_EVEN)
_LARGEST_POWER = 18
_P = ParamSpec("_P")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Worked:
    """An answer, and the steps to it as lines of label and value."""

    value: Decimal
    working: Working


def with_precision(formula: Callable[_P, _T]) -> Callable[_P, _T]:
    """Returns the formula wrapped so that the caller's decimal context, whatever it is, cannot affect the answer."""

    @wraps(formula)
    def run(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with localcontext(_CONTEXT):
            return formula(*args, **kwargs)

    return run


def parse_number(given: Number, name: str) -> Decimal:
    """Returns the figure as a decimal, or raises an error that calls it `name`."""
    try:
        # By way of text, so that the float 0.1 means 0.1.
        value = Decimal(str(given))
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite():
        raise user_error(f"{name} is {given!r}, which is not a number", "write it in digits")
    if value and abs(value.adjusted()) > _LARGEST_POWER:
        raise user_error(f"{name} is {given}, which is out of range", "check the figure")
    return value


def parse_positive(given: Number, name: str) -> Decimal:
    value = parse_number(given, name)
    if value <= 0:
        raise user_error(f"{name} is {format_number(value)}", "give a figure above zero")
    return value


def parse_yearly_rate(given: Number, name: str) -> Decimal:
    """Returns a yearly rate as a fraction, or raises if it looks like a percentage."""
    rate = parse_number(given, name)
    if abs(rate) >= 1:
        raise user_error(
            f"{name} is {format_number(rate)}, which would be {format_number(rate * 100)}% a year",
            f"write it as a fraction, such as {format_number(rate / 100)} for {format_number(rate)}%",
        )
    return rate


@with_precision
def round_half_up(value: Decimal, places: int | None) -> Decimal:
    """Returns the value rounded half up, which below zero is away from zero. With no `places` it is not rounded."""
    return value if places is None else value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def format_rounded(value: Decimal, places: int = 8) -> str:
    return format_number(round_half_up(value, places))


def format_dates(days: Sequence[date]) -> str:
    return join_words(days, most=5)
