"""How many of each possible pair to form from long and short positions, exactly.

Nothing here steps through a position unit by unit, so a million units cost what ten do.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from checker._margin.pair import Pair


def best_counts(sizes: Mapping[Hashable, int], pairs: Sequence[Pair]) -> list[int]:
    """Returns how many of each of `pairs` to form from positions of these whole `sizes`, for the greatest gains."""
    counts = [0] * len(pairs)
    usable = [n for n, pair in enumerate(pairs) if pair.weight > 0 and _max_count(sizes, pair)]
    if len(usable) == 1:
        counts[usable[0]] = _max_count(sizes, pairs[usable[0]])
        return counts
    groups = [usable] if _lots([pairs[n] for n in usable]) is not None else _competing_groups(pairs, usable)
    for group in groups:
        for n, count in zip(group, _solve(sizes, [pairs[n] for n in group]), strict=True):
            counts[n] = count
    return counts


def _max_count(sizes: Mapping[Hashable, int], pair: Pair) -> int:
    return min(sizes[pair.long] // pair.long_lot, sizes[pair.short] // pair.short_lot)


def _lots(pairs: Sequence[Pair]) -> dict[Hashable, int] | None:
    """Returns each position's lot, or None if any position enters its pairs in lots of different sizes."""
    lots: dict[Hashable, int] = {}
    for pair in pairs:
        if lots.setdefault(pair.long, pair.long_lot) != pair.long_lot:
            return None
        if lots.setdefault(pair.short, pair.short_lot) != pair.short_lot:
            return None
    return lots


def _competing_groups(pairs: Sequence[Pair], usable: list[int]) -> Iterator[list[int]]:
    """Yields the sets of pairs that compete, directly or through others, for the same positions."""
    while usable:
        reached: set[Hashable] = {pairs[usable[0]].long}
        group: list[int] = []
        while len(grown := [n for n in usable if {pairs[n].long, pairs[n].short} & reached]) > len(group):
            group = grown
            reached.update(end for n in group for end in (pairs[n].long, pairs[n].short))
        yield group
        usable = [n for n in usable if n not in group]


def _solve(sizes: Mapping[Hashable, int], pairs: Sequence[Pair]) -> list[int]:
    lots = _lots(pairs)
    if lots is not None:
        return _solve_by_paths({position: sizes[position] // lot for position, lot in lots.items()}, pairs)
    if len(pairs) == 2:
        return _solve_two(sizes, *pairs)
    from checker._margin.solver import solve_integer_program  # scipy is slow to import, and few schedules need it

    return solve_integer_program(sizes, pairs)


def _solve_by_paths(unpaired: dict[Hashable, int], pairs: Sequence[Pair]) -> list[int]:
    """Returns the best counts where each position has one lot size, and `unpaired` gives its number of lots.

    This is a transportation problem: fill the most gainful chain of swaps until none is left. Each step of a chain
    costs 1, less than any gain, so the shortest of equal chains goes first. That is what bounds the number of rounds by
    the number of pairs, whatever the sizes (Edmonds and Karp).
    """
    counts = [0] * len(pairs)
    arcs = [(n, pair.long, pair.short, pair.weight) for n, pair in enumerate(pairs)]
    longs, shorts = dict.fromkeys(pair.long for pair in pairs), dict.fromkeys(pair.short for pair in pairs)
    while (ends := [short for short in shorts if unpaired[short]]) and (
        gain := {long: 0 for long in longs if unpaired[long]}
    ):
        via: dict[Hashable, int] = {}
        changed = True
        while changed:
            changed = False
            for n, long, short, weight in arcs:
                if long in gain and (short not in gain or gain[long] + weight - 1 > gain[short]):
                    gain[short], via[short] = gain[long] + weight - 1, n
            for n, long, short, weight in arcs:
                if counts[n] and short in gain and (long not in gain or gain[short] - weight - 1 > gain[long]):
                    gain[long], via[long], changed = gain[short] - weight - 1, n, True
        end = max(ends, key=lambda short: gain.get(short, 0))
        if gain.get(end, 0) <= 0:
            break
        formed, broken = [via[end]], []
        while (start := pairs[formed[-1]].long) in via:
            broken.append(via[start])
            formed.append(via[pairs[via[start]].short])
        amount = min(unpaired[start], unpaired[end], *(counts[n] for n in broken))
        unpaired[start] -= amount
        unpaired[end] -= amount
        for n in formed:
            counts[n] += amount
        for n in broken:
            counts[n] -= amount
    return counts


def _solve_two(sizes: Mapping[Hashable, int], one: Pair, other: Pair) -> list[int]:
    """Returns the best counts of two pairs that draw on one position in different lots.

    `b` of the first use as much of it as `a` of the second, and trading one batch for the other loses nothing in one
    direction or the other. So some best answer has one of the two within a batch of its greatest count.
    """
    if one.long == other.long:
        size, a, b = sizes[one.long], one.long_lot, other.long_lot
    else:
        size, a, b = sizes[one.short], one.short_lot, other.short_lot
    ones, others = _max_count(sizes, one), _max_count(sizes, other)
    tries = [[x, min(others, (size - x * a) // b)] for x in range(ones, max(ones - b, -1), -1)]
    tries += [[min(ones, (size - y * b) // a), y] for y in range(others, max(others - a, -1), -1)]
    return max(tries, key=lambda counts: counts[0] * one.weight + counts[1] * other.weight)
