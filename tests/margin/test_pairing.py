import random
from itertools import product

import pytest

from checker._margin import solver
from checker._margin.pair import Pair, Unsolved
from checker._margin.pairing import best_counts


def gains(pairs, counts):
    return [
        sum(count * pair.gains[objective] for pair, count in zip(pairs, counts, strict=True)) for objective in range(3)
    ]


def fits(sizes, pairs, counts):
    left = dict(sizes)
    for pair, count in zip(pairs, counts, strict=True):
        left[pair.long] -= count * pair.long_lot
        left[pair.short] -= count * pair.short_lot
    return min(*left.values(), *counts) >= 0


def brute_force(sizes, pairs):
    ranges = [range(min(sizes[p.long] // p.long_lot, sizes[p.short] // p.short_lot) + 1) for p in pairs]
    return max(gains(pairs, counts) for counts in product(*ranges) if fits(sizes, pairs, counts))


def random_pairs(rng, longs, shorts, lots):
    return [
        Pair(long, short, *lots(long, short), (1, rng.randint(-5, 9), rng.randint(-5, 9)))
        for long, short in product(longs, shorts)
    ]


def test_a_spread_is_broken_up_to_make_room_for_two():
    pairs = [Pair("a", "x", 1, 1, (1, 100)), Pair("a", "y", 1, 1, (1, 1)), Pair("b", "x", 1, 1, (1, 1))]
    assert best_counts(dict.fromkeys("abxy", 10**15), pairs) == [0, 10**15, 10**15]


def test_a_spread_that_costs_more_than_its_legs_is_still_formed():
    assert best_counts({"a": 3, "x": 2}, [Pair("a", "x", 1, 1, (1, -50))]) == [2]


def test_a_pair_that_gains_nothing_is_not_formed():
    assert best_counts({"a": 3, "x": 2}, [Pair("a", "x", 1, 1, (0, 0))]) == [0]


@pytest.mark.parametrize("seed", range(4))
def test_two_rival_ratios_match_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(100):
        sizes = {name: rng.randint(1, 40) for name in "axy"}
        sides = rng.choice([("a", "xy"), ("xy", "a")])
        pairs = random_pairs(rng, *sides, lambda *_: (rng.randint(1, 7), rng.randint(1, 7)))
        counts = best_counts(sizes, pairs)
        assert fits(sizes, pairs, counts)
        assert gains(pairs, counts) == brute_force(sizes, pairs)


@pytest.mark.parametrize("size", [10**3, 10**6, 10**10])
def test_the_solver_agrees_with_the_exact_methods_on_large_positions(size):
    rng = random.Random(size)
    for _ in range(8):
        lot = {name: rng.randint(1, 4) for name in "abcxyz"}
        sizes = {name: rng.randint(size // 10, size) for name in lot}
        regular = random_pairs(rng, "abc", "xyz", lambda long, short, lot=lot: (lot[long], lot[short]))
        two = random_pairs(rng, "a", "xy", lambda *_: (rng.randint(1, 7), rng.randint(1, 7)))
        for pairs in (regular, two):
            assert gains(pairs, solver.solve_integer_program(sizes, pairs)) == gains(pairs, best_counts(sizes, pairs))


def test_a_wrong_answer_from_the_solver_is_not_believed(monkeypatch):
    monkeypatch.setattr(solver, "_optimum", lambda objective, *_, **__: [4] * len(objective))
    pairs = [Pair("a", short, lot, 1, (1, 1)) for lot, short in enumerate("xyz", 1)]
    with pytest.raises(Unsolved):
        best_counts(dict.fromkeys("axyz", 6), pairs)
