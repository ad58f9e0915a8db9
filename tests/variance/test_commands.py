import json

import pytest

from checker import PitcheckError
from tests.margin.runs import command, write
from tests.variance.index import swinging, variance, weekdays

WEEK = weekdays("2025-03-17", "2025-03-21")
TRADE = ("--listed", "2013-03-11", "--on", "2013-03-13", "--volatility", "20")
QUOTES = """
    term,minutes_to_expiry,rate,strike,call_bid,call_ask,put_bid,put_ask
    {0},{1},0,90,11,12,0.4,0.6
    {0},{1},0%,100,3,5,2,4
    {0},{1},0,120,0.2,0.4,,20
"""
TOTAL = 2 * (10 / 90**2 * 0.5 + 15 / 100**2 * 3.5 + 20 / 120**2 * 0.3) - 0.01**2
"""The variance of those quotes, times their years to expiry."""


def answer(*args):
    return json.loads(command("variance", *args, "--json").output)


def quotes(tmp_path, *expiries):
    head, *rows = QUOTES.split()
    lines = [head, *(row.format(*expiry) for expiry in expiries for row in rows)]
    return write(tmp_path, options="\n".join(lines)) / "options.csv"


def test_settle_gives_the_final_value_with_its_working(tmp_path):
    folder = write(tmp_path, index=swinging(WEEK), contracts="symbol,listed\nVAH25,2025-03-17")
    found = answer("settle", "VAH25", folder, "--returns")
    assert (found["final"], found["value"], len(found["returns"])) == (True, f"{variance(4, 4):.2f}", 4)
    output = command("variance", "settle", "VAH25", folder, "--listed", "2025-03-19").output
    assert output.startswith(f"VA 2025-03 settles at {variance(2, 2):.2f} on 2025-03-21.")
    assert "1,000 on 2025-03-19" in output


@pytest.mark.parametrize(("days", "more"), [(WEEK[:3], ()), (WEEK, ("--on", "2025-03-19"))])
def test_before_expiry_settle_gives_what_has_accrued(tmp_path, days, more):
    found = answer("settle", "VAH25", write(tmp_path, index=swinging(days)), "--listed", "2025-03-17", *more)
    assert (found["final"], found["through"], found["elapsed_returns"]) == (False, "2025-03-19", 2)
    assert float(found["value"]) == pytest.approx(variance(2, 4))


@pytest.mark.parametrize(
    ("index", "args", "expected"),
    [
        (swinging(WEEK), ("VAH25",), "--listed"),
        (swinging(WEEK[:2]), ("VAH25", "--listed", WEEK[0], "--on", WEEK[2]), "no value for 2025-03-19"),
        (swinging(WEEK) + "\n2025-03-24,high,,no", ("VAH25",), "index.csv:7: "),
        (swinging(WEEK), ("VXH25",), "VX 2025-03 does not settle on realized variance"),
        (swinging(WEEK), ("ZZH25",), "no pack knows"),
    ],
)
def test_settle_names_what_is_wrong(tmp_path, index, args, expected):
    with pytest.raises(PitcheckError, match=expected):
        answer("settle", *args, write(tmp_path, index=index))


def test_units_go_both_ways_and_take_one_size():
    assert answer("units", "VAH13", *TRADE, "--vega", "10000")["value"] == "500"
    assert answer("units", "VAH13", *TRADE, "--units", "500")["value"] == "10000"
    assert command("variance", "units", "VAH13", *TRADE, "--vega", "1e9").exit_code == 2
    with pytest.raises(PitcheckError, match="either --vega or --units"):
        answer("units", "VAH13", *TRADE)


def test_price_takes_single_figures_as_options(tmp_path):
    folder = write(
        tmp_path,
        index=swinging(weekdays("2013-03-11", "2013-03-13")),
        prices="date,symbol,settle\n2013-03-11,VAH13,1000\n2013-03-12,VAH13,1360",
        rates="date,fed_funds\n2013-03-11,0.01\n2013-03-12,0.01",
    )
    found = answer("price", "VAH13", folder, *TRADE, "--strike", "300", "--discount-factor", "0.5")
    assert found["value"] == f"{0.5 * (200 + variance(2, 4) - 300) - 0.01 + 1000:.4f}"
    with pytest.raises(PitcheckError, match="--discount-factor"):
        answer("price", "VAH13", folder, *TRADE, "--strike", "300")


def test_strike_uses_the_expiries_around_the_time_wanted(tmp_path):
    found = answer("strike", quotes(tmp_path, ("c", 90_000), ("a", 30_000), ("b", 50_000)), "--minutes", "60000")
    assert [term["term"] for term in found["terms"]] == ["a", "b", "c"]
    assert found["terms"][0]["variance"] == f"{TOTAL * 525_600 / 30_000:.8f}"
    assert found["index"] == f"{100 * (TOTAL * 365 / 30) ** 0.5:.2f}"
    assert found["variance_strike"] == f"{TOTAL * 525_600 / 60_000 * 10_000:.4f}"


def test_strike_names_the_expiry_that_is_wrong(tmp_path):
    with pytest.raises(PitcheckError, match=r"options.csv:2: .* 90 is quoted twice"):
        answer("strike", quotes(tmp_path, ("a", 30_000), ("a", 30_000)))
    with pytest.raises(PitcheckError, match="one expiry"):
        answer("strike", quotes(tmp_path, ("a", 30_000)), "--minutes", "30000")
