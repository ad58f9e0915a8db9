"""Jobs on millions of 64-bit keys that sorting does several times as fast as grouping, in bounded memory."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]

_RANGE_BITS = 12
_RANGE_STARTS = np.arange(1 << _RANGE_BITS, dtype=np.uint64) << np.uint64(64 - _RANGE_BITS)


def in_sorted_parts(batches: Iterable[Keys], at_once: int, scratch: Path) -> Iterator[Keys]:
    """All the hashes in order, about `at_once` at a time. Those that share their top bits are in one part."""
    held: list[Keys] = []
    count = written = 0
    runs: list[NDArray[np.int64]] = []
    """For each sorted run on disk, the place at which each range of hashes starts, and the run's end."""
    with TemporaryFile(dir=scratch) as file:

        def spill() -> int:
            run = _sorted(held)
            runs.append(written + np.append(np.searchsorted(run, _RANGE_STARTS), len(run)))
            file.write(run.data)
            return len(run)

        for batch in batches:
            held.append(batch)
            count += len(batch)
            if count - written >= at_once:
                written += spill()
        if not runs:
            yield _sorted(held)
            return
        spill()
        cuts = [len(_RANGE_STARTS) * part // len(runs) for part in range(len(runs) + 1)]
        for first, end in pairwise(cuts):
            for starts in runs:
                file.seek(8 * int(starts[first]))
                held.append(np.frombuffer(file.read(8 * int(starts[end] - starts[first])), np.uint64))
            yield _sorted(held)


def least_of_each(batches: Iterable[Keys], low_bits: int, groups: int, most: int, at_once: int) -> Keys:
    """In order, the `most` least keys of each group. A key's bits above its `low_bits` are its group's number."""
    shift = np.uint64(low_bits)
    ceilings = np.full(groups, np.iinfo(np.uint64).max, np.uint64)
    held: list[Keys] = []
    waiting = 0

    def thinned() -> Keys:
        keys = _sorted(held)
        starts = np.searchsorted(keys, np.arange(groups, dtype=np.uint64) << shift)
        sizes = np.diff(starts, append=len(keys))
        full, kept = sizes >= most, np.minimum(sizes, most)
        ceilings[full] = keys[starts[full] + most - 1]
        least: Keys = keys[np.repeat(np.tile([True, False], groups), np.column_stack([kept, sizes - kept]).ravel())]
        return least

    for batch in batches:
        held.append(batch[batch < ceilings.take((batch >> shift).view(np.int64))])
        waiting += len(held[-1])
        if waiting >= at_once:
            held.append(thinned())
            waiting = 0
    return thinned()


def _sorted(held: list[Keys]) -> Keys:
    """Empties `held`."""
    whole = np.concatenate(held) if held else np.empty(0, np.uint64)
    held.clear()
    whole.sort()
    return whole
