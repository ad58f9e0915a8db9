import json
from datetime import date

import pytest

from tests.services.abroad import ABROAD

pytestmark = pytest.mark.slow

DAY = date(2026, 12, 8)
HEAD = "date,account,exchange,product,expiry,put_call,strike,underlying,delta,quantity\n"
TRADES = "trade_id,time,account,symbol,side,quantity,price,trade_type\n"


def findings(bundle, rule):
    found = (f for name in bundle if name.endswith("findings.json") for f in json.loads(bundle[name])["findings"])
    return [finding for finding in found if finding["rule"] == rule]


def test_both_days_deltas_of_the_subjects_own_series(firm):
    positions = f"""{HEAD}\
2026-12-07,OURS,CBOT,ZS,2027-03,P,1000,ZSH27,-0.25,-4000
2026-12-07,Zebra,CBOT,ZS,2027-03,C,1300,,0.1,5
2026-12-08,OURS,CBOT,ZS,2027-03,P,1000,ZSH27,-0.5,-4000
2026-12-08,OURS,CBOT,ZS,2027-03,C,1100,,,35000
2026-12-08,OURS,CBOT,XK,2027-03,,,,,500
2026-12-08,Zebra,CBOT,ZS,2027-03,C,1300,,,5
"""
    deltas = """date,product,expiry,put_call,strike,delta
2026-12-04,ZS,2027-03,C,1100,0.7
2026-12-07,ZS,2027-03,C,11,0.8
2026-12-08,ZS,2027-03,C,1100,0.85
2026-12-08,ZS,2027-03,C,1300,0.1
"""
    firm.run(DAY, positions=positions, files={"deltas from Zebra.csv": deltas})
    for bundle in (firm.of_case(rule="federal.limit.all-months"), person := firm.of_person("OURS")):
        assert (bundle.lines("deltas"), bundle.lines("positions"), bundle.names("Zebra")) == ([3, 4], [2, 4, 5, 6], [])
        assert [found["observed"] for found in findings(bundle, "federal.limit.all-months")] == ["29100"]
        conversion = bundle["summary.html"].partition("OZSH27 C1100<small>")[2].partition("</tr>")[0]
        assert [
            cell
            for cell in ("deltas from another customer.csv line 3", "35,000", ">0.8<", "28,000")
            if cell not in conversion
        ] == []
    assert "CBOT ZS 2027-03 P 1000 on ZSH27" in person["summary.html"]
    (extract,) = (text for name, text in person.items() if name.endswith("/positions.csv"))
    assert '"exchange","put_call","underlying","strike"' in extract


def test_options_that_the_config_leaves_out_stay_out(firm):
    positions = f"{HEAD}2026-12-08,OURS,,ZS,2027-03,C,1100,,0.1,35000\n2026-12-08,OURS,,ZS,2027-03,,,,,1\n"
    firm.run(DAY, "tables: {positions: {leave_out: {put_call: [C]}}}", positions=positions)
    bundle = firm.of_person("OURS")
    assert [found["outcome"] for found in findings(bundle, "federal.limit.all-months")] == ["review"]
    assert "(left out by the config)" in bundle["summary.html"]


def test_the_assignments_of_the_day_before(firm):
    trades = f"""{TRADES}\
1,2026-12-07 09:00:00,OURS,ZCH27,buy,1,460,
2,2026-12-07 13:30:00,OURS,ZCH27,buy,1000,460,assignment
3,2026-12-07 13:30:00,Zebra,ZCH27,buy,1,460,assignment
4,2026-12-08 09:00:00,OURS,ZCH27,sell,1000,460,
"""
    positions = "date,account,symbol,quantity\n2026-12-07,OURS,ZCH27,58000\n2026-12-08,OURS,ZCH27,57000\n"
    firm.run(DAY, positions=positions, trades=trades)
    bundle = firm.of_case(rule="federal.limit.all-months", outcome="review")
    assert (bundle.lines("trades"), bundle.names("Zebra")) == ([3, 5], [])


@pytest.mark.parametrize("open_market", ["OURS", "Zebra"])
def test_the_close_before_of_a_market_that_was_closed(firm, open_market):
    positions = f"{HEAD}2026-09-04,OURS,CFE,VX,2026-12,,,,,1100\n2026-09-07,{open_market},ABROAD,ZC,2026-12,,,,,5\n"
    firm.run(date(2026, 9, 7), pack=ABROAD, positions=positions)
    bundle = firm.of_case(rule="abroad.limit")
    assert (bundle.lines("positions")[0], bundle.names("Zebra")) == (2, [])


@pytest.mark.parametrize(
    ("others_close", "others_trade", "observed"),
    [
        ("2026-07-01,Zebra,ZCN26,1\n", "", ["1300"]),
        ("", "", ["1300"]),
        ("", "3,2026-07-01 11:00:00,Zebra,ZCN26,buy,1,400,\n", []),
    ],
    ids=["supplied", "flat", "missing"],
)
def test_a_replay_tells_a_flat_exchange_from_a_missing_one(firm, others_close, others_trade, observed):
    trades = "1,2026-07-01 09:00:00,OURS,ZCN26,buy,1300,400,\n2,2026-07-01 10:00:00,OURS,ZCN26,sell,1300,400,\n"
    positions = f"date,account,symbol,quantity\n2026-07-01,OURS,VXZ26,1\n{others_close}"
    firm.run(positions=positions, trades=TRADES + trades + others_trade)
    bundle = firm.of_person("OURS")
    assert [found["observed"] for found in findings(bundle, "federal.limit.spot-month")] == observed
    assert bundle.names("Zebra") == []


def test_a_case_takes_accounts_by_its_own_rules_test_of_ownership(firm):
    rows = ("OURS,ABROAD,ZC,2027-03,,,,,1100", "Zebra,ABROAD,ZC,2027-03,,,,,1", "Zebra,CBOT,ZC,2027-03,,,,,1")
    positions = HEAD + "".join(f"2026-12-08,{row}\n" for row in rows)
    firm.run(pack=ABROAD, positions=positions, links="parent,child,relation,percent\nOURS,Zebra,owns,30\n")
    assert firm.of_case(rule="abroad.limit").names("Zebra") == []
