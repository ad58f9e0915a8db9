import random
from collections import defaultdict

import numpy as np
import pyarrow as pa
import pytest

from checker._sql.database import Database
from checker._sql.duckdb_backend import DuckDB
from checker._sql.sorting import in_sorted_parts, least_of_each


def in_batches(keys, size):
    return (np.array(keys[start : start + size], np.uint64) for start in range(0, len(keys), size))


@pytest.mark.parametrize("at_once", [1, 40, 300, 10**6])
@pytest.mark.parametrize("count", [0, 1, 600])
@pytest.mark.parametrize("expected", [0, 6_000_000, 10**12])
def test_parts_hold_every_key_in_order_and_never_split_equal_ones(tmp_path, expected, count, at_once):
    chance = random.Random(count + at_once)
    pool = [0, 2**64 - 1, *(chance.getrandbits(64) for _ in range(400))]
    keys = chance.choices(pool, k=count)
    parts = [part.tolist() for part in in_sorted_parts(in_batches(keys, 20), expected, at_once, tmp_path)]
    assert [key for part in parts for key in part] == sorted(keys)
    assert sum(len(set(part)) for part in parts) == len(set(keys))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("expected", "parts"), [(0, 2), (6_000_000, 8), (60_000_000, 64), (10**12, 256)])
def test_more_keys_are_dealt_into_more_parts(tmp_path, expected, parts):
    keys = [top << 56 for top in range(256)]
    sizes = [len(part) for part in in_sorted_parts(in_batches(keys, 20), expected, 10**6, tmp_path)]
    assert sizes == [256 // parts] * parts


@pytest.mark.parametrize("seed", range(10))
def test_the_least_of_each_group(seed):
    chance, groups = random.Random(seed), defaultdict(list)
    keys = [min(chance.randrange(9), chance.randrange(9)) << 12 | chance.randrange(50) for _ in range(300)]
    for key in sorted(keys):
        groups[key >> 12].append(key)
    found = least_of_each(in_batches(keys, 17), 12, 11, 10, chance.choice([1, 50, 1000]))
    assert found.tolist() == [key for group in groups.values() for key in group[:10]]


@pytest.mark.parametrize(("groups", "feeds"), [(3, 2), (3, 2**23), (2**18, 2**23)])
def test_first_refs_however_they_are_packed(tmp_path, groups, feeds):
    refs = [feed << 40 | line for feed in (feeds - 1, 0) for line in (2**35, 7, 2)]
    db = DuckDB(tmp_path, 10**9)
    cited = db.load_table("cited", pa.table({"number": [groups - 1] * 6 + [0], "ref": [*refs, 5]}))
    for first_refs in (DuckDB.first_refs, Database.first_refs):
        found = first_refs(db, f"SELECT * FROM {cited}", groups, feeds, 4)
        assert (len(found), found[0].as_py(), found[-1].as_py()) == (groups, [5], sorted(refs)[:4])
    db.close()
