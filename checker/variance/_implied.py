"""The variance that a strip of option quotes implies, and the figures interpolated from two strips."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from checker._core.errors import user_error
from checker._core.formatting import format_number
from checker.variance._figures import (
    POINTS,
    Number,
    Worked,
    format_rounded,
    parse_number,
    parse_positive,
    parse_yearly_rate,
    round_half_up,
    with_precision,
)

MINUTES_A_DAY = 1440
_MINUTES_A_YEAR = 365 * MINUTES_A_DAY


@dataclass(frozen=True)
class OptionQuote:
    """The call and the put at one strike. A bid of zero is no bid."""

    strike: Number
    call_bid: Number
    call_ask: Number
    put_bid: Number
    put_ask: Number


@dataclass(frozen=True)
class ImpliedVariance(Worked):
    """The variance that one expiry's options imply, as a yearly fraction: 0.04 for a volatility of 20."""

    minutes: Decimal
    forward: Decimal
    at_the_money: Decimal
    strikes: tuple[Decimal, ...]
    """Those that were used."""


@dataclass(frozen=True)
class _Option:
    strike: Decimal
    bid: Decimal
    mid: Decimal


@with_precision
def implied_variance(quotes: Iterable[OptionQuote], *, minutes: Number, rate: Number) -> ImpliedVariance:
    """Returns the variance implied by the options of one expiry.

    The expiry is `minutes` away, and the yearly `rate` is a fraction. Out-of-the-money options with no bid are left
    out, and so is everything beyond two such strikes in a row.
    """
    time = parse_positive(minutes, "the time to expiry")
    if time > 100 * _MINUTES_A_YEAR:
        raise user_error(f"the time to expiry is {format_number(time)} minutes, over a century", "give it in minutes")
    years = time / _MINUTES_A_YEAR
    growth = (parse_yearly_rate(rate, "the interest rate") * years).exp()
    calls, puts = _calls_and_puts(quotes)
    # A strike that nobody quotes has two equal prices of zero, which say nothing of the forward.
    quoted = [(call, put) for call, put in zip(calls, puts, strict=True) if call.mid and put.mid]
    if not quoted:
        raise user_error("no strike has both a call and a put price", "give the quotes around the money")
    call, put = min(quoted, key=lambda pair: abs(pair[0].mid - pair[1].mid))
    forward = call.strike + growth * (call.mid - put.mid)
    at = sum(each.strike < forward for each in calls) - 1
    below, above = list(_with_bids(reversed(puts[: max(at, 0)]))), list(_with_bids(calls[at + 1 :]))
    if not below or not above:
        raise user_error(
            f"no out-of-the-money {'call' if below else 'put'} has a bid, with the forward at "
            f"{format_rounded(forward, 4)}",
            "give the quotes on both sides of the money",
        )
    money = calls[at].strike
    if not (calls[at].mid and puts[at].mid):
        raise user_error(f"the at-the-money strike, {format_number(money)}, lacks a call or a put price", "give both")
    strip = [*reversed(below), _Option(money, Decimal(0), (calls[at].mid + puts[at].mid) / 2), *above]
    strikes = [each.strike for each in strip]
    steps = [high - low for low, high in pairwise(strikes)]
    widths = [(down + up) / 2 for down, up in pairwise([steps[0], *steps, steps[-1]])]
    total = growth * sum(width / each.strike**2 * each.mid for width, each in zip(widths, strip, strict=True))
    variance = (2 * total - (forward / money - 1) ** 2) / years
    if variance <= 0:
        raise user_error(f"the quotes imply a variance of {format_rounded(variance)}", "check the strikes and prices")
    formula = (
        f"(2 x {format_rounded(total, 12)} - ({format_rounded(forward, 5)} / {format_number(money)} - "
        f"1)^2) / {format_rounded(years, 9)}"
    )
    working = (
        ("Years to expiry", f"{format_number(time)} / {_MINUTES_A_YEAR:,} minutes = {format_rounded(years, 9)}"),
        (
            "Forward level",
            (
                f"{format_number(call.strike)} + {format_rounded(growth)} x ({format_number(call.mid)} - "
                f"{format_number(put.mid)}) = {format_rounded(forward, 5)}"
            ),
        ),
        ("At-the-money strike", format_number(money)),
        ("Strikes used", f"{len(strikes)}, from {format_number(strikes[0])} to {format_number(strikes[-1])}"),
        ("Sum of weighted prices", format_rounded(total, 12)),
        ("Variance", f"{formula} = {format_rounded(variance)}"),
    )
    return ImpliedVariance(variance, working, time, forward, money, tuple(strikes))


@with_precision
def variance_strike(
    near: ImpliedVariance, far: ImpliedVariance, *, minutes: Number, places: int | None = None
) -> Worked:
    """Returns the fair variance, in variance points, of a future that expires between two option expiries.

    The future expires in `minutes`.
    """
    time = parse_positive(minutes, "the future's time to expiry")
    if not min(near.minutes, far.minutes) <= time <= max(near.minutes, far.minutes):
        raise user_error(
            f"the future expires in {format_number(time)} minutes, which is not between the options' "
            f"{format_number(near.minutes)} and {format_number(far.minutes)}",
            "give one option expiry before the future's and one after it",
        )
    blend = _interpolate(near, far, time)
    strike = blend.value * POINTS
    line = ("Variance strike", f"{format_rounded(blend.value, 10)} x {POINTS:,} = {format_rounded(strike, 6)}")
    return Worked(round_half_up(strike, places), (*blend.working, line))


@with_precision
def volatility_index(
    near: ImpliedVariance, far: ImpliedVariance, *, days: Number = 30, places: int | None = None
) -> Worked:
    """Returns the volatility, in points, over a constant number of `days`.

    Beyond the two expiries it is extrapolated.
    """
    blend = _interpolate(near, far, parse_positive(days, "the number of days") * MINUTES_A_DAY)
    index = (blend.value * POINTS).sqrt()
    line = ("Index", f"100 x square root of {format_rounded(blend.value, 10)} = {format_rounded(index, 6)}")
    return Worked(round_half_up(index, places), (*blend.working, line))


def _interpolate(near: ImpliedVariance, far: ImpliedVariance, minutes: Decimal) -> Worked:
    if near.minutes == far.minutes:
        raise user_error("the two strips have the same time to expiry", "give the quotes of two different expiries")
    weight = (far.minutes - minutes) / (far.minutes - near.minutes)
    parts = ((near, weight), (far, 1 - weight))
    variance = sum(strip.minutes * strip.value * share for strip, share in parts) / minutes
    if variance <= 0:
        raise user_error(
            f"the two strips give no variance above zero at {format_number(minutes)} minutes",
            "use expiries nearer to it",
        )
    terms = " + ".join(
        f"{format_number(strip.minutes)} x {format_rounded(strip.value)} x {format_rounded(share)}"
        for strip, share in parts
    )
    label = f"Variance at {format_number(minutes)} minutes{'' if 0 <= weight <= 1 else ', extrapolated'}"
    return Worked(variance, ((label, f"({terms}) / {format_number(minutes)} = {format_rounded(variance, 10)}"),))


def _calls_and_puts(quotes: Iterable[OptionQuote]) -> tuple[list[_Option], list[_Option]]:
    """Returns the calls and the puts, each in order of strike."""
    rows = sorted(((parse_positive(quote.strike, "a strike"), quote) for quote in quotes), key=lambda row: row[0])
    for (low, _), (high, _) in pairwise(rows):
        if low == high:
            raise user_error(
                f"the strike {format_number(low)} is quoted twice in one expiry", "keep one row for each strike"
            )
    return (
        [_option("call", strike, quote.call_bid, quote.call_ask) for strike, quote in rows],
        [_option("put", strike, quote.put_bid, quote.put_ask) for strike, quote in rows],
    )


def _option(right: str, strike: Decimal, bid: Number, ask: Number) -> _Option:
    name = f"the {format_number(strike)} {right}"
    low, high = parse_number(bid, f"the bid of {name}"), parse_number(ask, f"the ask of {name}")
    if not 0 <= low <= high:
        raise user_error(
            f"{name} is bid {format_number(low)} and offered at {format_number(high)}",
            "give a bid from zero up to the ask",
        )
    return _Option(strike, low, (low + high) / 2)


def _with_bids(outward: Iterable[_Option]) -> Iterator[_Option]:
    """Yields the options that have a bid, until two in a row have none."""
    unbid = 0
    for option in outward:
        unbid = 0 if option.bid else unbid + 1
        if unbid == 2:
            return
        if option.bid:
            yield option
