"""Realized variance: the annualized mean of squared daily log returns."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from checker._core.errors import user_error
from checker._core.formatting import format_number
from checker.variance._figures import (
    POINTS,
    Number,
    Worked,
    format_dates,
    format_rounded,
    parse_positive,
    round_half_up,
    with_precision,
)


@dataclass(frozen=True)
class DailyReturn:
    """The index's log return on one day."""

    day: date
    start: Decimal
    """The last good value before `day`."""
    end: Decimal
    log_return: Decimal


@dataclass(frozen=True)
class RealizedVariance(Worked):
    """A period's realized variance, in variance points.

    Before the period ends, `value` is the part of the final value accrued so far.
    """

    complete: bool
    expected_returns: int
    elapsed_returns: int
    """A disrupted day counts here, though it adds no return."""
    sum_of_squares: Decimal
    days_per_year: int
    returns: tuple[DailyReturn, ...]


@with_precision
def realized_variance(
    levels: Mapping[date, Number],
    days: Iterable[date],
    *,
    disrupted: Collection[date] = (),
    expected_values: int | None = None,
    through: date | None = None,
    days_per_year: int = 252,
    places: int | None = None,
) -> RealizedVariance:
    """Returns the variance of an index over a period, in variance points.

    `days` are the days on which a value was expected, from the first to the final settlement date. `levels` has the
    value for each: the close, or the opening quotation where the contract calls for it. A `disrupted` day needs no
    value, and the next return runs from the last good one. For a postponed settlement, let `days` run on to the new
    date and give the original count as `expected_values`. `through` stops the sum early. `places` rounds half up.
    """
    period = sorted(set(days))
    expected = (len(period) if expected_values is None else expected_values) - 1
    if len(period) < 2 or expected < 1:
        raise user_error("the period has no daily return", "give a first day that is before the final settlement date")
    past = [day for day in period if through is None or day <= through]
    if not past:
        raise user_error(f"the period begins on {period[0]}, after {through}", "ask for a later date")
    complete = len(past) == len(period)
    _require_both_ends(period[0], period[-1] if complete else None, disrupted)
    good = [day for day in past if day not in disrupted]
    if missing := [day for day in good if levels.get(day) is None]:
        raise user_error(
            f"the index has no value for {format_dates(missing)}", "add each value, or mark the day as disrupted"
        )

    values = [(day, parse_positive(levels[day], f"the index value of {day}")) for day in good]
    returns = tuple(
        DailyReturn(day, start, end, _log_return(start, end)) for (_, start), (day, end) in pairwise(values)
    )
    squares = sum((each.log_return**2 for each in returns), Decimal(0))
    variance = days_per_year * squares * POINTS / expected
    elapsed = len(past) - 1

    working = [
        ("First value", f"{format_number(values[0][1])} on {values[0][0]}"),
        ("Last value" if complete else "Latest value", f"{format_number(values[-1][1])} on {values[-1][0]}"),
        ("Returns expected", format_number(expected)),
        ("Returns summed", format_number(len(returns))),
    ]
    if skipped := [day for day in past if day in disrupted]:
        working.append(("Days that add no return", ", ".join(map(str, skipped))))
    working += [
        ("Sum of squared log returns", format_rounded(squares, 12)),
        (
            "Realized variance" if complete else "Variance accrued so far",
            f"{days_per_year} x {format_rounded(squares, 12)} / {expected} x {POINTS:,} = {format_rounded(variance)}",
        ),
    ]
    if elapsed and not complete:
        pace = variance * expected / elapsed
        working.append(
            (
                f"Over the {elapsed} days so far alone",
                f"{format_rounded(pace, 4)}, a volatility of {format_rounded(pace.sqrt(), 2)}",
            )
        )
    return RealizedVariance(
        round_half_up(variance, places), tuple(working), complete, expected, elapsed, squares, days_per_year, returns
    )


def _require_both_ends(first: date, last: date | None, disrupted: Collection[date]) -> None:
    if first in disrupted:
        raise user_error(
            f"the period's first day, {first}, is disrupted, so it has no value to start from",
            "give the date on which the exchange began the period",
        )
    if last in disrupted:
        raise user_error(
            f"the final settlement date, {last}, is disrupted, so the clearing house decides the value",
            "give the date to which settlement was postponed",
        )


@lru_cache(maxsize=8192)
def _log_return(start: Decimal, end: Decimal) -> Decimal:
    # Checking a year of trades asks for the same returns on each day of it.
    return (end / start).ln()
