import math
from dataclasses import replace
from decimal import Decimal
from statistics import NormalDist

import pytest

from checker import PitcheckError
from checker.variance import OptionQuote, implied_variance, variance_strike, volatility_index

SMALL = [
    OptionQuote(90, 11, 12, "0.4", "0.6"),
    OptionQuote(100, 3, 5, 2, 4),
    OptionQuote(120, "0.2", "0.4", 19, 20),
]


def black(volatility, days, rate=0.03, forward=1003):
    """Quotes at one volatility for every strike, whose fair variance is known to be its square."""
    years, cdf = days / 365, NormalDist().cdf
    spread, quotes = volatility * math.sqrt(years), []
    for strike in range(600, 1600, 2):
        d = math.log(forward / strike) / spread + spread / 2
        call = forward * cdf(d) - strike * cdf(d - spread)
        prices = [max(round(math.exp(-rate * years) * p, 6), 0) for p in (call, call - forward + strike)]
        quotes.append(OptionQuote(strike, prices[0], prices[0], prices[1], prices[1]))
    return implied_variance(quotes, minutes=days * 1440, rate=rate)


def a_year(quotes):
    return implied_variance(quotes, minutes=525_600, rate=0)


def test_three_strikes_of_uneven_width():
    found = a_year(reversed(SMALL))
    assert (found.forward, found.at_the_money) == (101, 100)
    assert float(found.value) == pytest.approx(2 * (10 / 90**2 * 0.5 + 15 / 100**2 * 3.5 + 20 / 120**2 * 0.3) - 0.01**2)


def test_one_strike_with_no_bid_is_skipped_and_two_end_the_strip():
    wings = [OptionQuote(strike, 50, 51, bid, 1) for strike, bid in [(80, 0), (70, 1), (60, 0), (50, 0), (40, 1)]]
    assert a_year(SMALL + wings).strikes == (70, 90, 100, 120)


def test_a_strike_that_nobody_quotes_does_not_set_the_forward():
    assert a_year([*SMALL, OptionQuote(500, 0, 0, 0, 0)]).forward == 101


def test_flat_volatility_is_recovered():
    near, far = black(0.2, 25), black(0.2, 35)
    assert float(near.forward) == pytest.approx(1003)
    assert volatility_index(near, far, places=2).value == Decimal("20.00")


def test_the_strike_weights_each_variance_by_its_time():
    near, far = black(0.2, 20), black(0.3, 40)
    wanted = (20 * 400 * 0.75 + 40 * 900 * 0.25) / 25
    assert float(variance_strike(near, far, minutes=25 * 1440).value) == pytest.approx(wanted, abs=0.2)
    with pytest.raises(PitcheckError, match="not between"):
        variance_strike(near, far, minutes=41 * 1440)
    with pytest.raises(PitcheckError, match="same time"):
        volatility_index(near, near)


@pytest.mark.parametrize(
    ("quotes", "expected"),
    [
        ([], "no strike has both"),
        (SMALL[:2], "no out-of-the-money call"),
        (SMALL[1:], "no out-of-the-money put"),
        ([*SMALL, SMALL[0]], "90 is quoted twice"),
        ([replace(SMALL[0], put_bid=1), *SMALL[1:]], "the 90 put is bid 1 and offered at 0.6"),
    ],
)
def test_unusable_quotes_are_refused(quotes, expected):
    with pytest.raises(PitcheckError, match=expected):
        a_year(quotes)
