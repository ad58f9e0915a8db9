import math
import random
from datetime import date, timedelta
from decimal import Decimal, localcontext
from itertools import pairwise

import pytest

from checker import PitcheckError
from checker.variance import realized_variance

DAYS = MON, TUE, WED, THU, FRI = [date(2025, 3, day) for day in range(3, 8)]
LEVELS = dict(zip(DAYS, [100, 102, 99, 101, 100], strict=True))


def in_floats(values, expected_returns):
    return 252 / expected_returns * sum((100 * math.log(b / a)) ** 2 for a, b in pairwise(values))


def test_a_whole_period():
    found = realized_variance(LEVELS, DAYS, places=2)
    assert found.value == Decimal(f"{in_floats([100, 102, 99, 101, 100], 4):.2f}")
    assert (found.complete, found.expected_returns, found.elapsed_returns) == (True, 4, 4)


def test_a_disrupted_day_stays_in_the_count_and_the_next_return_spans_it():
    found = realized_variance(LEVELS, DAYS, disrupted={WED})
    assert float(found.value) == pytest.approx(in_floats([100, 102, 101, 100], 4))
    assert found.elapsed_returns == 4
    assert [(each.day, each.start) for each in found.returns] == [(TUE, 100), (THU, 102), (FRI, 101)]
    assert ("Days that add no return", "2025-03-05") in found.working


def test_a_postponed_settlement_keeps_its_count():
    found = realized_variance(LEVELS, DAYS, disrupted={THU}, expected_values=4)
    assert float(found.value) == pytest.approx(in_floats([100, 102, 99, 100], 3))


def test_before_expiry_it_is_what_has_accrued():
    found = realized_variance({MON: 100, TUE: 102}, DAYS, through=TUE)
    assert float(found.value) == pytest.approx(in_floats([100, 102], 4))
    assert (found.complete, found.elapsed_returns) == (False, 1)


def test_nothing_has_accrued_on_the_first_day():
    found = realized_variance({MON: 100}, DAYS, through=MON)
    assert (found.value, found.elapsed_returns) == (0, 0)


@pytest.mark.parametrize(
    ("levels", "options", "expected"),
    [
        ({day: level for day, level in LEVELS.items() if day != WED}, {}, "no value for 2025-03-05"),
        (LEVELS | {WED: None}, {}, "no value for 2025-03-05"),
        (LEVELS | {WED: 0}, {}, "index value of 2025-03-05 is 0"),
        (LEVELS | {WED: float("nan")}, {}, "not a number"),
        (LEVELS, {"disrupted": {MON}}, "first day, 2025-03-03"),
        (LEVELS, {"disrupted": {FRI}}, "postponed"),
        (LEVELS, {"through": date(2025, 3, 2)}, "begins on 2025-03-03"),
        (LEVELS, {"expected_values": 1}, "no daily return"),
    ],
)
def test_nothing_is_filled_in(levels, options, expected):
    with pytest.raises(PitcheckError, match=expected):
        realized_variance(levels, DAYS, **options)


def test_the_callers_decimal_context_changes_nothing():
    levels = {day: level + 7 for day, level in LEVELS.items()}
    with localcontext(prec=3):
        found = realized_variance(levels, DAYS)
    assert float(found.value) == pytest.approx(in_floats(levels.values(), 4), rel=1e-12)


def test_random_paths_agree_with_floats_and_only_ever_accrue():
    rng = random.Random(4)
    for _ in range(30):
        days = [MON + timedelta(n) for n in range(rng.randint(4, 40))]
        levels = {day: round(rng.uniform(900, 1100), 2) for day in days}
        disrupted = set(rng.sample(days[1:-1], 2))
        accrued = [realized_variance(levels, days, disrupted=disrupted, through=day).value for day in days]
        assert accrued == sorted(accrued)
        good = [levels[day] for day in days if day not in disrupted]
        assert float(accrued[-1]) == pytest.approx(in_floats(good, len(days) - 1))
