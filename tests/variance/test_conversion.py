import math
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from checker import PitcheckError
from checker.variance import (
    accumulated_interest,
    final_price,
    futures_price,
    realized_variance,
    variance_units,
    vega_notional,
)

DAYS = MON, TUE, WED, THU, FRI = [date(2013, 3, day) for day in range(11, 16)]


@pytest.mark.parametrize(
    ("vega", "volatility", "elapsed", "units"),
    [(100_000, 20, 0, 2500), (100_000, 20, 50, 5000), (1000, "8.00", 0, 63), (-1000, 8, 0, -63), (1000, 8.01, 0, 62)],
)
def test_vega_becomes_whole_units_rounded_half_up(vega, volatility, elapsed, units):
    assert variance_units(vega, volatility, expected_returns=100, elapsed_returns=elapsed).value == units


def test_units_and_vega_are_each_others_inverse():
    rng = random.Random(1)
    for _ in range(200):
        counts = {"expected_returns": 300, "elapsed_returns": rng.randrange(300)}
        units, volatility = rng.randint(1, 10**6), Decimal(rng.randint(500, 9000)) / 100
        assert variance_units(vega_notional(units, volatility, **counts).value, volatility, **counts).value == units


@pytest.mark.parametrize(
    ("volatility", "elapsed", "expected"), [(0, 1, "volatility is 0"), (20, 100, "nothing to convert")]
)
def test_what_cannot_be_converted_is_refused(volatility, elapsed, expected):
    with pytest.raises(PitcheckError, match=expected):
        variance_units(1000, volatility, expected_returns=100, elapsed_returns=elapsed)


def test_interest_equals_the_sum_of_products_that_defines_it():
    rng = random.Random(2)
    days = [MON + timedelta(n) for n in range(40)]
    prices, rates = [rng.uniform(800, 1200) for _ in days], [rng.uniform(0.001, 0.06) for _ in days]
    wanted = sum(
        (prices[t] - 1000) * rates[t] / 360 * math.prod(1 + rate / 360 for rate in rates[t + 1 :]) for t in range(40)
    )
    by_day = dict(zip(days, prices, strict=True)), dict(zip(days, rates, strict=True))
    assert float(accumulated_interest(*by_day, days, base=1000).value) == pytest.approx(wanted, rel=1e-12)


def test_there_is_no_interest_on_the_listing_date():
    assert accumulated_interest({}, {}, [], base=1000).value == 0


@pytest.mark.parametrize(
    ("prices", "rates", "expected"),
    [
        ({MON: 990}, {MON: 0.01, TUE: 0.01}, "no daily settlement price for 2013-03-12"),
        ({MON: 990, TUE: 990}, {TUE: 0.01}, "no overnight rate for 2013-03-11"),
        ({MON: 990, TUE: 990}, {MON: 5.25, TUE: 5.25}, "0.0525 for 5.25%"),
    ],
)
def test_interest_names_what_is_wrong(prices, rates, expected):
    with pytest.raises(PitcheckError, match=expected):
        accumulated_interest(prices, rates, [MON, TUE], base=1000)


def test_a_trade_at_the_strike_on_the_listing_date_is_at_par():
    accrued = realized_variance({MON: 1500}, DAYS, through=MON)
    assert futures_price(20, accrued, strike=400, discount_factor="0.99", interest=0, base=1000).value == 1000


def test_a_later_trade_blends_what_has_accrued_with_its_own_volatility():
    accrued = realized_variance({MON: 1500, TUE: 1530}, DAYS, through=TUE)
    k = 252 / 4 * (25.65**2 * 3 / 252 + math.log(1.02) ** 2 * 10_000)
    found = futures_price("25.65", accrued, strike=400, discount_factor="0.99", interest="0.5", base=1000, places=4)
    assert found.value == Decimal(f"{0.99 * (k - 400) - 0.5 + 1000:.4f}")


def test_the_final_price_rounds_half_up():
    found = final_price("350.00005", strike=400, interest="-0.25", base=1000, places=4)
    assert found.value == Decimal("950.2501")
    assert found.working == (("Final settlement price", "350.00005 - 400 + 0.25 + 1,000 = 950.25005"),)
