"""Times and prices as each product's exchange writes them."""

import pickle
from datetime import datetime
from decimal import Decimal

import pytest

from tests.inputs.helpers import TRADES, parquet

TWO_CLOCKS = "times without an offset on each exchange's own clock, in America/Chicago and Europe/Berlin"


def trades(*rows, headings=TRADES):
    """Rows are a time of day, a symbol and a price."""
    lines = (f'{n},2026-09-08 {time},A,{symbol},buy,1,"{price}"\n' for n, (time, symbol, price) in enumerate(rows))
    return {"trades.csv": headings + "".join(lines)}


def hours(found, table="trades", column="instant"):
    return [moment[11:13] for moment in found.rows(table, column)]


MIXED = (("09:00", "FXZ26", 1), ("09:00", "ZCZ26", 1), ("09:00", "QQZ26", 1), ("09:00Z", "FXZ26", 1))


def test_a_time_is_on_its_own_exchange_s_clock(read):
    found = read(trades(*MIXED))
    assert hours(found) == ["07", "14", "14", "09"]
    assert TWO_CLOCKS in found.how
    halts = read({"halts.csv": "product,start,end\nFX,2026-09-08 09:00,10:00\nZC,2026-09-08 09:00,10:00\n"})
    assert hours(halts, "halts", "ended") == ["08", "15"]


def test_only_a_time_with_no_offset_counts_as_on_a_clock(read):
    found = read(trades(("09:00", "FXZ26", 1), ("09:00Z", "ZCZ26", 1)))
    assert "times without an offset in Europe/Berlin" in found.how


def test_the_config_or_a_heading_beats_the_exchange(read):
    for found in (
        read(trades(*MIXED), time_zone="UTC"),
        read(trades(*MIXED), files={"*": {"time_zone": "UTC"}}),
        read(trades(*MIXED, headings=TRADES.replace("time", "time (UTC)"))),
    ):
        assert hours(found) == ["09"] * 4
        assert "times without an offset in UTC" in found.how


def test_a_worker_has_the_same_clocks_and_fractions(read):
    columns = {"trade_id": ["1", "2"], "time": [datetime(2026, 9, 8, 9)] * 2, "account": ["A"] * 2, "qty": [1, 1]}
    content = parquet({**columns, "symbol": ["FXZ26", "ZCZ26"], "price": ["1", "440'2"]})
    found = read({"trades.parquet": content}, in_place=True)
    ((rows, _),) = pickle.loads(pickle.dumps(found.inputs.in_place[0])).read(0)
    assert [instant // (3600 * 10**9) % 24 for instant in rows["instant"].to_pylist()] == [7, 14]
    assert rows["price"].to_pylist() == [1, Decimal("440.25")]
    assert TWO_CLOCKS in found.how


PRICES = {
    "ZC 440'2": "440.25",
    "ZC -0\u20196": "-0.75",
    "ZC (3-4)": "-3.5",
    "ZC 440.5": "440.5",
    "ZC 1'050.25": "1050.25",
    "ZN 112'165": "112.515625",
    "ZN 112'162": "112.5078125",
    "ZN 112'163": "112.51171875",
    "ZN 112-16+": "112.515625",
    "ZN 112-16": "112.5",
    "ZN -112'16.5": "-112.515625",
    "OZ 1'27": "1.421875",
    "FX 38'165": "38165",
    "QQ 440'2": "440",
}


def test_prices_in_fractions(read):
    found = read(trades(*(("09:00", f"{case[:2]}Z26", case[3:]) for case in PRICES)))
    assert (found.rows("trades", "price"), found.rejected) == (list(PRICES.values()), [])


@pytest.mark.parametrize(
    ("symbol", "price", "fix"),
    [
        ("FXZ26", "440'2", "write a decimal, or set price_fraction in the product's terms"),
        ("ZCZ26", "440'8", "of 1/8; write it as a decimal"),
        ("ZCZ26", "440'25", "of 1/8; write it as a decimal"),
        ("ZNZ26", "112'169", "of 1/32; write it as a decimal"),
        ("ZNZ26", "112-5", "of 1/32; write it as a decimal"),
        ("ZNZ26", "1-2-3", "write it in digits"),
    ],
)
def test_a_fraction_is_never_guessed(read, symbol, price, fix):
    (cause,) = read(trades(("09:00", symbol, price))).rows("rejected", "cause")
    assert cause.endswith(fix)


def test_a_fraction_says_nothing_of_the_decimal_mark(read):
    rows = "2026-09-08;ZNZ26;112'16.5\n2026-09-08;ZNH27;111'16.5\n2026-09-08;FXZ26;18,5\n"
    assert read({"prices.csv": f"date;symbol;settle\n{rows}"}).rows("prices", "settle") == [
        "112.515625",
        "111.515625",
        "18.5",
    ]
