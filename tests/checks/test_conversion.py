from datetime import date
from decimal import Decimal

import pytest

from tests.margin.runs import covered, found, lines, run
from tests.variance.index import SWING, swinging, weekdays

pytestmark = pytest.mark.slow

# Listed on Monday and settling on Friday: 4 returns, of which 2 have passed on Wednesday.
CONTRACTS = "symbol,listed,variance_strike\nVAH13,2013-03-11,300"
WEDNESDAY = date(2013, 3, 13)


def trades(columns, *rows):
    head = f"trade_id,time,account,symbol,side,quantity,price,{columns}"
    return "\n".join([head, *(f"{n},2013-03-13 10:0{n}:00,A,VAH13,{row}" for n, row in enumerate(rows, 1))])


def test_units_are_checked_only_where_given_and_never_for_stubs_or_transfers(tmp_path):
    rows = ["buy,10,20,500,,", "sell,10,20,-500,,", "buy,10,20,250,,", "buy,10,20,,,", "buy,9,20,9,yes,"]
    result = run(
        tmp_path, contracts=CONTRACTS, trades=trades("variance_units,stub,trade_type", *rows, "buy,1,20,7,,transfer")
    )
    (finding,) = found(result, "va.conversion")
    assert (finding.subject, finding.observed, finding.threshold) == ("3", 250, 500)
    assert lines(finding) == ["trades.csv:4", "contracts.csv:2"]
    assert (covered(result, "va.conversion").passed, result.gaps) == (2, ())


def test_trades_move_positions_by_their_own_units_else_by_the_formula(tmp_path):
    result = run(
        tmp_path,
        day=WEDNESDAY,
        contracts=CONTRACTS,
        positions="date,account,symbol,quantity\n2013-03-12,A,VAH13,125000",
        trades=trades("variance_units,stub", "sell,1,20,,", "buy,10,20,,", "buy,10,20,3,", "buy,7,20,,yes"),
    )
    assert [finding.observed for finding in found(result, "va.limit")] == [125_000 - 50 + 500 + 3 + 7]


def test_with_neither_units_nor_a_listing_date_a_trade_is_a_gap(tmp_path):
    result = run(
        tmp_path,
        day=WEDNESDAY,
        positions="date,account,symbol,quantity\n2013-03-12,A,VAH13,1",
        trades=trades("variance_units,trade_type", "buy,1,20,5,", "buy,1,20,,", "buy,1,,,transfer"),
    )
    gaps = {lines(gap)[0]: gap.message for gap in result.gaps if gap.code == "missing-value"}
    assert gaps.keys() == {"trades.csv:3", "trades.csv:4"}
    assert "listing date of VA 2013-03" in gaps["trades.csv:3"]


def test_a_converted_price_and_a_missing_discount_factor(tmp_path):
    price = Decimal(f"{0.5 * ((400 * 2 + 252 * 2 * SWING) / 4 - 300) - 0.01 + 1000:.4f}")
    tables = {
        "contracts": CONTRACTS,
        "index": swinging(weekdays("2013-03-11", "2013-03-13")),
        "prices": "date,symbol,settle\n2013-03-11,VAH13,1000\n2013-03-12,VAH13,1360\n2013-03-13,VAH13,9",
        "trades": trades("converted_price", f"buy,1,20,{price}", "buy,2,20,1000", "buy,3,20,"),
    }
    rates = "date,fed_funds,symbol,discount_factor\n2013-03-11,0.01,,\n2013-03-12,0.01,VAH13,0.9"
    result = run(tmp_path, **tables, rates=f"{rates}\n2013-03-13,,VAH13,0.5")
    assert [(f.subject, f.threshold) for f in found(result, "va.conversion-price")] == [("2", price)]
    assert covered(result, "va.conversion-price").in_scope == 2
    (gap,) = run(tmp_path, **tables, rates=rates).gaps
    assert (gap.rows, "no discount_factor for VA 2013-03 on 2013-03-13" in gap.message) == (2, True)


def test_an_absurd_price_is_a_gap_and_not_a_crash(tmp_path):
    rows = ["buy,10,0,5", "buy,999999999,0.0000000001,5"]
    result = run(tmp_path, contracts=CONTRACTS, trades=trades("variance_units", *rows))
    assert covered(result, "va.conversion").not_checked == 2
