"""Pairing as an integer program, for a month that enters its spreads in lots of different sizes.

HiGHS works in floats. So each problem is put to it as a step from a whole-number point near the answer, which keeps
its figures small, and each answer is checked in integers.
"""

from collections.abc import Hashable, Mapping, Sequence
from math import gcd, inf
from operator import mul

from scipy.optimize import Bounds, LinearConstraint, milp

from checker._margin.pair import Pair, Unsolved

_Constraint = tuple[list[int], int]
"""Factors for the counts, and the most that their sum may come to."""

_SEARCH_RADIUS = 10_000
"""How far from the best fractional counts the whole ones are sought, which keeps size out of the search.

The distance between the two depends on the ratios alone (Cook, Gerards, Schrijver and Tardos, 1986).
"""
_MAX_NODES = 200_000
"""Where the search gives up. It is not a time limit, so that every machine gives the same answer."""


def solve_integer_program(sizes: Mapping[Hashable, int], pairs: Sequence[Pair]) -> list[int]:
    """Returns the best count of each pair, taking the objectives in order, or raises `Unsolved`."""
    positions = dict.fromkeys(end for pair in pairs for end in (pair.long, pair.short))
    constraints = [
        _in_lowest_terms(
            [p.long_lot if p.long == end else p.short_lot if p.short == end else 0 for p in pairs], sizes[end]
        )
        for end in positions
    ]
    counts, optimized = [0] * len(pairs), []
    for gains in zip(*(pair.gains for pair in pairs), strict=True):
        objective, _ = _in_lowest_terms(list(gains), 0)
        if not any(objective) or objective in optimized:
            continue
        near = _optimum(objective, constraints, counts, whole=False)
        best = _optimum(objective, constraints, near, whole=True)
        fits = min(best) >= 0 and all(_total(factors, best) <= most for factors, most in constraints)
        if not fits or _total(objective, best) < _total(objective, counts):
            raise Unsolved
        counts = best
        optimized.append(objective)
        constraints.append(([-gain for gain in objective], -_total(objective, counts)))
    return counts


def _optimum(objective: list[int], constraints: list[_Constraint], origin: list[int], *, whole: bool) -> list[int]:
    radius = _SEARCH_RADIUS if whole else inf
    answer = milp(
        [-float(gain) for gain in objective],
        integrality=[1] * len(objective) if whole else None,
        bounds=Bounds([-min(float(count), radius) for count in origin], radius),
        constraints=LinearConstraint(
            [[float(factor) for factor in factors] for factors, _ in constraints],
            ub=[float(most - _total(factors, origin)) for factors, most in constraints],
        ),
        options={"mip_rel_gap": 0, "node_limit": _MAX_NODES},
    )
    if not answer.success or answer.x is None:
        raise Unsolved
    return [count + round(step) for count, step in zip(origin, answer.x, strict=True)]


def _in_lowest_terms(factors: list[int], most: int) -> _Constraint:
    common = gcd(*factors) or 1
    return [factor // common for factor in factors], most // common


def _total(factors: list[int], counts: list[int]) -> int:
    return int(sum(map(mul, factors, counts)))
