import pytest

from tests.engine_runs import POSITIONS, TRADES, gaps, of, run, told


def volumes(*rows):
    """Each day's volume, from rows of "id day side quantity status", with the gaps."""
    cells = (row.split() for row in rows)
    trades = [
        f"{name},2026-10-{day} 10:00:00,A,VAZ26,{side},{size},160,{status}" for name, day, side, size, status in cells
    ]
    result = run(trades=[TRADES + ",status", *trades])
    return {f.date.day: f.observed for f in of(result, "cfe.reportable-volume")}, gaps(result)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1 27 buy 60 new", "1 27 buy 60 new"], {27: 60}),
        (["1 27 buy 60 bust", "1 27 buy 60 new"], {}),
        (["1 27 buy 60 new", "1 27 sell 60 bust"], {}),
        (["1 27 buy 70 correct", "1 27 buy 60 new"], {27: 70}),
        (["1 27 buy 60 new", "1 27 buy 70 correct", "1 27 buy 80 correct"], {27: 80}),
        (["1 27 buy 60 new", "1 27 buy 70 correct", "1 27 buy 70 bust"], {}),
        (["1 27 buy 60 new", "1 28 buy 60 bust"], {}),
        (["1 27 buy 60 new", "1 28 buy 70 new", "1 28 buy 70 bust"], {27: 60}),
        (["1 26 buy 55 new", "1 27 buy 60 new", "1 28 buy 60 bust"], {26: 55}),
        (["1 27 buy 70 correct"], {27: 70}),
        (["1 27 buy 70 correct", "1 28 buy 70 bust"], {}),
        (["1 27 buy 60 new", "1 27 sell 70 new", "1 27 sell 70 bust"], {27: 60}),
        (["1 27 buy 60 new", "1 27 sell 70 new", "1 28 sell 70 bust"], {27: 60}),
        (["1 27 buy 60 new", "1 27 buy 60 bust", "1 27 buy 60 bust"], {}),
    ],
)
def test_repeats_busts_and_corrections(rows, expected):
    assert volumes(*rows) == (expected, [])


def test_two_trades_that_differ_are_a_gap_and_the_last_counts():
    assert volumes("1 27 buy 90 new", "1 27 buy 60 new") == ({27: 60}, ["duplicate"])


def test_a_bust_of_nothing_is_a_gap_and_moves_nothing():
    assert volumes("1 28 buy 60 new", "1 27 buy 60 bust") == ({28: 60}, ["duplicate"])


def test_rows_of_one_file_add_up_and_a_later_file_replaces_them():
    first = [POSITIONS, "2026-10-28,A,VAZ26,20", "2026-10-28,A,VAZ26,20", "2026-10-28,B,VAZ26,30"]
    result = run(positions_1=first, positions_2=[POSITIONS, "2026-10-28,B,VA/Z6,35"])
    assert (told(result), gaps(result)) == (["A reportable 40 25", "B reportable 35 25"], ["duplicate"])
