"""Jobs on millions of 64-bit keys that sorting does several times as fast as grouping, in bounded memory."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from numpy.typing import NDArray

from checker._inputs.overlap import in_order

Keys = NDArray[np.uint64]

_RANGE_BITS = 12
_RANGE_STARTS = np.arange(1 << _RANGE_BITS, dtype=np.uint64) << np.uint64(64 - _RANGE_BITS)


def in_sorted_parts(batches: Iterable[Keys], at_once: int, scratch: Path) -> Iterator[Keys]:
    """All the hashes in order, about `at_once` at a time. Those that share their top bits are in one part."""
    held: list[Keys] = []
    count = 0
    runs: list[Future[NDArray[np.int64]]] = []
    """For each sorted run on disk, the place at which each range of hashes starts, and the run's end."""
    with TemporaryFile(dir=scratch) as file, ThreadPoolExecutor(1) as sorter:

        def write(unsorted: list[Keys]) -> NDArray[np.int64]:
            run, start = _sorted(unsorted), file.tell() // 8
            file.write(run.data)
            return np.append(start + np.searchsorted(run, _RANGE_STARTS), start + len(run))

        def read(first: int, end: int) -> list[Keys]:
            stretches = []
            for starts in (run.result() for run in runs):
                file.seek(8 * int(starts[first]))
                stretches.append(np.frombuffer(file.read(8 * int(starts[end] - starts[first])), np.uint64))
            return stretches

        # One run is sorted while the next is gathered, and later one part while the next is read.
        for batch in batches:
            held.append(batch)
            count += len(batch)
            if count >= at_once:
                if runs:
                    runs[-1].result()
                runs.append(sorter.submit(write, held))
                held, count = [], 0
        if not runs:
            yield _sorted(held)
            return
        runs.append(sorter.submit(write, held))
        runs[-1].result()
        cuts = [len(_RANGE_STARTS) * part // len(runs) for part in range(len(runs) + 1)]
        yield from in_order(sorter, _sorted, (read(first, end) for first, end in pairwise(cuts)), 1)


def least_of_each(batches: Iterable[Keys], low_bits: int, groups: int, most: int, at_once: int) -> Keys:
    """In order, the `most` least keys of each group. A key's bits above its `low_bits` are its group's number."""
    shift = np.uint64(low_bits)
    ceilings = np.full(groups, np.iinfo(np.uint64).max, np.uint64)
    held: list[Keys] = []
    waiting, settled = 0, np.empty(0, np.uint64)

    def thinned() -> Keys:
        keys = np.concatenate([settled, _sorted(held)])
        keys.sort(kind="stable")  # This kind only merges two stretches that are in order.
        starts = np.searchsorted(keys, np.arange(groups, dtype=np.uint64) << shift)
        sizes = np.diff(starts, append=len(keys))
        full, kept = sizes >= most, np.minimum(sizes, most)
        ceilings[full] = keys[starts[full] + most - 1]
        least: Keys = keys[np.repeat(np.tile([True, False], groups), np.column_stack([kept, sizes - kept]).ravel())]
        return least

    for batch in batches:
        held.append(batch[batch < ceilings.take((batch >> shift).view(np.int64))])
        waiting += len(held[-1])
        if waiting >= max(at_once, len(settled) // 2):
            waiting, settled = 0, thinned()
    return thinned()


def _sorted(held: list[Keys]) -> Keys:
    """Empties `held`."""
    whole = np.concatenate(held) if held else np.empty(0, np.uint64)
    held.clear()
    whole.sort()
    return whole
