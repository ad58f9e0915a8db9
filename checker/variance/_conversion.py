"""A contract that is quoted in volatility and vega, and cleared as a futures price and variance units."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from checker._core.errors import user_error
from checker._core.formatting import format_number
from checker.variance._figures import (
    POINTS,
    Number,
    Worked,
    format_dates,
    format_rounded,
    parse_number,
    parse_positive,
    parse_yearly_rate,
    round_half_up,
    with_precision,
)
from checker.variance._realized import RealizedVariance


@with_precision
def variance_units(vega: Number, volatility: Number, *, expected_returns: int, elapsed_returns: int) -> Worked:
    """Returns the whole variance units that a vega notional buys at a price in volatility points.

    `elapsed_returns` runs through the trade date's close, and is 0 on the listing date.
    """
    notional, price = parse_number(vega, "the vega notional"), parse_positive(volatility, "the volatility")
    left = _remaining_returns(expected_returns, elapsed_returns)
    units = notional * expected_returns / (2 * price * left)
    formula = (
        f"{format_number(notional)} / (2 x {format_number(price)}) x {expected_returns} / {left} = "
        f"{format_rounded(units, 4)}"
    )
    return Worked(round_half_up(units, 0), (*_counts(expected_returns, elapsed_returns), ("Variance units", formula)))


@with_precision
def vega_notional(units: Number, volatility: Number, *, expected_returns: int, elapsed_returns: int) -> Worked:
    """Returns what variance units are worth in vega: the inverse of `variance_units`, and not rounded."""
    count, price = parse_number(units, "the number of variance units"), parse_positive(volatility, "the volatility")
    left = _remaining_returns(expected_returns, elapsed_returns)
    vega = count * 2 * price * left / expected_returns
    formula = (
        f"{format_number(count)} x 2 x {format_number(price)} x {left} / {expected_returns} = {format_rounded(vega, 4)}"
    )
    return Worked(vega, (*_counts(expected_returns, elapsed_returns), ("Vega notional", formula)))


@with_precision
def accumulated_interest(
    settlements: Mapping[date, Number],
    rates: Mapping[date, Number],
    days: Iterable[date],
    *,
    base: Number,
    days_per_year: int = 360,
) -> Worked:
    """Returns the accumulated return on modified variation margin (ARMVM).

    Each of `days` earns one day's interest on its settlement price less `base`, and on the interest before it. They
    run from the listing date to the day before the one wanted. `rates` are yearly fractions: 0.0016 for 0.16%.
    """
    period, par = sorted(set(days)), parse_number(base, "the base price")
    for name, known in (("daily settlement price", settlements), ("overnight rate", rates)):
        if missing := [day for day in period if known.get(day) is None]:
            raise user_error(
                f"there is no {name} for {format_dates(missing)}", "add one for each day since the listing date"
            )
    total = rate = Decimal(0)
    for day in period:
        rate = parse_yearly_rate(rates[day], f"the overnight rate of {day}")
        total += (total + parse_number(settlements[day], f"the settlement price of {day}") - par) * rate / days_per_year
    working = [("Days of interest", f"{len(period)}, {period[0]} to {period[-1]}" if period else "0")]
    if period:
        # Spelled out, since 0.16 typed for 0.16% is a rate that no check can rule out.
        working.append(
            ("Latest overnight rate", f"{format_number(rate)}, which is {format_number(rate * 100)}% a year")
        )
    return Worked(total, (*working, ("Accumulated interest (ARMVM)", format_rounded(total))))


@with_precision
def futures_price(
    volatility: Number,
    accrued: RealizedVariance,
    *,
    strike: Number,
    discount_factor: Number,
    interest: Number,
    base: Number,
    places: int | None = None,
) -> Worked:
    """Returns the futures price of a trade made in volatility points.

    `accrued` is the realized variance through the trade date's close, `strike` the contract's initial variance
    strike, and `interest` the `accumulated_interest` up to the day before.
    """
    price, discount = (
        parse_positive(volatility, "the volatility"),
        parse_positive(discount_factor, "the discount factor"),
    )
    first, earned, par = _price_terms(strike, interest, base)
    expected, left = accrued.expected_returns, _remaining_returns(accrued.expected_returns, accrued.elapsed_returns)
    variance = (price**2 * left + accrued.days_per_year * accrued.sum_of_squares * POINTS) / expected
    converted = discount * (variance - first) - earned + par
    realized = f"{accrued.days_per_year} x {format_rounded(accrued.sum_of_squares, 12)} x {POINTS:,}"
    formula = (
        f"{format_number(discount)} x ({format_rounded(variance)} - {format_number(first)}) "
        f"{_format_subtraction(earned)} + "
        f"{format_number(par)}"
    )
    working = (
        *_counts(expected, accrued.elapsed_returns),
        (
            "Variance traded",
            f"({format_number(price)}^2 x {left} + {realized}) / {expected} = {format_rounded(variance)}",
        ),
        ("Futures price", f"{formula} = {format_rounded(converted)}"),
    )
    return Worked(round_half_up(converted, places), working)


@with_precision
def final_price(
    variance: Number, *, strike: Number, interest: Number, base: Number, places: int | None = None
) -> Worked:
    """Returns the final settlement price, from the whole period's realized variance before any rounding."""
    realized = parse_number(variance, "the realized variance")
    first, earned, par = _price_terms(strike, interest, base)
    price = realized - first - earned + par
    formula = (
        f"{format_rounded(realized)} - {format_number(first)} {_format_subtraction(earned)} + "
        f"{format_number(par)} = {format_rounded(price)}"
    )
    return Worked(round_half_up(price, places), (("Final settlement price", formula),))


def _price_terms(strike: Number, interest: Number, base: Number) -> tuple[Decimal, Decimal, Decimal]:
    return (
        parse_positive(strike, "the variance strike"),
        parse_number(interest, "the interest"),
        parse_number(base, "the base price"),
    )


def _remaining_returns(expected: int, elapsed: int) -> int:
    if not 0 <= elapsed < expected:
        raise user_error(
            f"{elapsed} of {expected} expected returns have passed, so there is nothing to convert",
            "give a day from the listing date to the last trading day",
        )
    return expected - elapsed


def _counts(expected: int, elapsed: int) -> tuple[tuple[str, str], ...]:
    return ("Returns expected", format_number(expected)), ("Returns to date", format_number(elapsed))


def _format_subtraction(amount: Decimal) -> str:
    return f"{'+' if amount < 0 else '-'} {format_rounded(abs(amount))}"
