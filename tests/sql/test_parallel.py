import threading
from contextlib import closing
from itertools import count

import pytest

from checker._sql.duckdb_backend import DuckDB
from checker._sql.parallel import side_by_side, together

ENDLESS = "SELECT sum(hash(n) % 7) AS total FROM range(1000000000000000) AS numbers(n)"


@pytest.fixture
def db(tmp_path):
    with closing(DuckDB(tmp_path, 10**9)) as opened:
        yield opened


def lanes_alive():
    return [thread for thread in threading.enumerate() if "drive" in thread.name]


def test_every_item_of_every_lane_arrives_once(db):
    with side_by_side(db, range(20_000), [], range(20_000, 20_003)) as items:
        assert sorted(items) == list(range(20_003))


@pytest.mark.parametrize("other", [lambda db: db.store("never", ENDLESS), lambda db: list(db.rows(ENDLESS))])
def test_a_lane_that_fails_fails_the_whole_and_stops_the_others(db, other):
    with pytest.raises(ZeroDivisionError):
        together(db, lambda: other(db), lambda: 1 / 0)
    assert lanes_alive() == []


def test_an_interrupt_in_the_reader_stops_every_lane(db):
    with pytest.raises(KeyboardInterrupt), side_by_side(db, count(), db.rows(ENDLESS)) as items:
        next(items)
        assert lanes_alive()
        raise KeyboardInterrupt
    assert lanes_alive() == []
