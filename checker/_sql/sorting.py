"""Jobs on millions of 64-bit keys that sorting does several times as fast as grouping, in bounded memory."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from numpy.typing import NDArray

from checker._inputs.parallel import in_order

Keys = NDArray[np.uint64]

_PART_KEYS = 1 << 20


def in_sorted_parts(batches: Iterable[Keys], expected: int, at_once: int, scratch: Path) -> Iterator[Keys]:
    """Yields all the hashes in order, in parts by their top bits. Past `at_once` of them, they wait on disk.

    `expected` is roughly how many there are, and sets the number of parts.
    """
    batches = iter(batches)
    if len(first := list(islice(batches, 2))) < 2:
        yield _sorted(first)
        return
    bits = min(max(expected // _PART_KEYS, 1).bit_length(), 8)
    held: list[list[Keys]] = [[] for _ in range(1 << bits)]
    written: list[list[tuple[int, int]]] = [[] for _ in held]
    count = 0
    with TemporaryFile(dir=scratch) as file, ThreadPoolExecutor(2) as sorters:

        def whole(part: int) -> list[Keys]:
            for start, size in written[part]:
                file.seek(start)
                held[part].append(np.frombuffer(file.read(size), np.uint64))
            return held[part]

        for batch in chain(first, batches):
            for stretches, stretch in zip(held, _by_top_bits(batch, bits), strict=True):
                stretches.append(stretch)
            count += len(batch)
            if count >= at_once:
                for places, stretches in zip(written, held, strict=True):
                    places.append((file.tell(), file.write(np.concatenate(stretches).data)))
                    stretches.clear()
                count = 0
        yield from in_order(sorters, _sorted, map(whole, range(len(held))), 2)


def _by_top_bits(keys: Keys, bits: int) -> list[Keys]:
    tops = (keys >> np.uint64(64 - bits)).astype(np.uint8)
    return np.split(keys.take(tops.argsort(kind="stable")), np.bincount(tops, minlength=1 << bits).cumsum()[:-1])


def least_of_each(batches: Iterable[Keys], low_bits: int, groups: int, most: int, at_once: int) -> Keys:
    """Returns the `most` least keys of each group, in order. A key's bits above `low_bits` number its group."""
    shift = np.uint64(low_bits)
    bounds = np.full(groups, np.iinfo(np.uint64).max, np.uint64)
    held: list[Keys] = []
    waiting, least_so_far = 0, np.empty(0, np.uint64)

    def thinned() -> Keys:
        keys = np.concatenate([least_so_far, _sorted(held)])
        keys.sort(kind="stable")  # This kind only merges two stretches that are in order.
        starts = np.searchsorted(keys, np.arange(groups, dtype=np.uint64) << shift)
        sizes = np.diff(starts, append=len(keys))
        full, kept = sizes >= most, np.minimum(sizes, most)
        bounds[full] = keys[starts[full] + most - 1]
        least: Keys = keys[np.repeat(np.tile([True, False], groups), np.column_stack([kept, sizes - kept]).ravel())]
        return least

    for batch in batches:
        held.append(batch[batch < bounds.take((batch >> shift).view(np.int64))])
        waiting += len(held[-1])
        if waiting >= max(at_once, len(least_so_far) // 2):
            waiting, least_so_far = 0, thinned()
    return thinned()


def _sorted(held: list[Keys]) -> Keys:
    """Returns the keys as one sorted array, and empties `held`."""
    whole = np.concatenate(held) if held else np.empty(0, np.uint64)
    held.clear()
    whole.sort()
    return whole
