import random
from decimal import Decimal

import pytest

from checker._limits.threshold import Threshold, exceeds, excess, reduction, room


@pytest.mark.parametrize(
    ("held", "inclusive", "past"), [(99, False, False), (100, False, False), (100, True, True), (101, False, True)]
)
def test_only_at_least_counts_the_level_itself(held, inclusive, past):
    assert exceeds(Decimal(held), Threshold(Decimal(100), inclusive)) is past


def test_room_and_reduction_end_exactly_at_the_threshold():
    chance = random.Random(0)
    for _ in range(2000):
        threshold = Threshold(Decimal(chance.randint(1, 50)), chance.random() < 0.5)
        held, weight = Decimal(chance.randint(-300, 900)) / 10, Decimal(chance.choice(["1", "0.1", "0.2", "3"]))
        more, less = room(held, threshold, weight), reduction(held, threshold, weight)
        if exceeds(held, threshold):
            assert more == 0
            assert not exceeds(held - less * weight, threshold) and exceeds(held - (less - 1) * weight, threshold)
            assert not exceeds(held - excess(held, threshold), threshold)
        else:
            assert less == 0
            assert not exceeds(held + more * weight, threshold) and exceeds(held + (more + 1) * weight, threshold)


def test_contracts_that_only_close_a_position_take_no_room():
    assert room(Decimal(20), Threshold(Decimal(25), inclusive=True), Decimal(1), closable=Decimal(7)) == 11
