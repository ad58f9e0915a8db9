from decimal import Decimal

from tests.margin.runs import covered, found, lines, run

CONTRACTS = "symbol,listed\nVAH13,2013-03-11"


def test_a_stub_is_worth_less_as_returns_pass_and_a_hair_over_is_over(tmp_path):
    orders = """
        order_id,time,account,symbol,side,quantity,price,stub
        first-day,2013-03-11 10:00:00,A,VAH13,buy,50,20,yes
        halfway,2013-03-13 10:00:00,A,VAH13,buy,50,20,yes
        hair,2013-03-13 10:00:00,A,VAH13,buy,50,20.0000000001,yes
        no-stub,2013-03-13 10:00:00,A,VAH13,buy,500,20,no
        market,2013-03-13 10:00:00,A,VAH13,buy,50,,yes
    """
    result = run(tmp_path, contracts=CONTRACTS, orders=orders)
    worth = {finding.subject: finding.observed for finding in found(result, "va.stub.size")}
    assert worth == {"first-day": 2000, "hair": Decimal("1000.000001")}
    assert [(gap.code, lines(gap)) for gap in result.gaps] == [("missing-value", ["orders.csv:6"])]
    assert covered(result, "va.stub.size").passed == 1


def test_stub_orders_as_a_spread_or_at_market_on_a_closed_day(tmp_path):
    orders = """
        order_id,time,account,symbol,side,quantity,price,group_id,order_type,time_in_force,stub
        leg,2013-07-01 10:00:00,A,VAU13,buy,5,20,S,,,yes
        other-leg,2013-07-01 10:00:00,A,VAZ13,sell,5,20,S,,,no
        elsewhere,2013-07-01 10:00:00,B,VAZ13,sell,5,20,S,,ioc,yes
        holiday,2013-07-04 10:00:00,A,VAZ13,buy,5,,,market,,yes
        twice,2013-07-01 07:00:00,A,VAZ13,buy,5,,,market,gtc,yes
        relisted,2026-10-28 10:00:00,A,VAZ26,buy,5,20,,,gtc,yes
    """
    result = run(tmp_path, orders=orders)
    said = {finding.subject: finding.message.rpartition("may not be ")[2] for finding in found(result, "va.stub.")}
    assert said == {
        "leg": "part of a spread.",
        "holiday": "a market order outside 08:30 to 15:15.",
        "twice": "good till canceled.",
    }
    assert covered(result, "va.stub.restrictions").passed == 1
    assert covered(result, "va.stub.size").needs == ("contracts",)
