"""Every field gives the same findings on both engines."""

import pytest

from checker._checks.expression.fields import FIELDS, ValueType
from checker._engine.evaluate import evaluate_rules
from checker._engine.pipeline import prepare_run
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook
from tests.checks.house import TRADES, rule, write_pack

NAMES = {"account": "A", "person": "Fund", "expiry": "2026-12", "trader": "t1"}
TABLES = {
    "trades": [
        f"{TRADES},trade_type,group_id,trader,market_price,reported_at,average_price",
        "1,2026-10-28 10:00:00.25,A,VXZ26,buy,900,19.9650000000000001,block,G,t1,18.15,2026-10-28 10:01:00,yes",
        "2,2026-10-28 10:00:00.25,A,VXF27,sell,300,19.965,block,G,,18.15,,no",
        "3,2026-10-28 11:00:00,B,VXZ26,buy,200,18,block,,t2,,,",
        "4,2026-10-28 11:00:00,B,VXF27,buy,200,18,block,,t2,,,",
        "5,2026-10-28 12:00:00,A,VXX26,buy,2,18,regular,,t2,,,",
    ],
    "orders": [
        "order_id,time,account,symbol,side,quantity,price,order_type,time_in_force,trader",
        "1,2026-10-28 10:00:00,A,VXZ26,buy,5,18,limit,day,t1",
        "2,2026-10-28 10:00:00,B,VXF27,sell,1,,market,ioc,",
    ],
    "accounts": ["account,owner,type,basis,ecp", "A,Fund,speculator,net,yes", "B,Other,hedger,gross,"],
}


def condition_on(field):
    if field.type.takes_names:
        return {field.name: NAMES.get(field.name) or field.choices[0]}
    return {field.name: {"after": "09:00"} if field.type is ValueType.TIME else {"more_than": 1.5}}


def judged(folder, engine):
    rules = [rule(f"{judges}.{f.name}", judges, condition_on(f)) for judges in FIELDS for f in FIELDS[judges].values()]
    rules.append(rule("away", "trades", {"price": {"more_than": {"times": 1.1, "of": "market_price"}}}))
    rules.append(rule("ratio", "groups", {"largest_leg": {"at_least": {"times": 3, "of": "smallest_leg"}}}))
    for table, lines in TABLES.items():
        (folder / f"{table}.csv").write_text("\n".join(lines))
    sources = [Source(folder / f"{table}.csv") for table in TABLES]
    with prepare_run(Request(sources, load_rulebook([write_pack(folder, *rules)]), engine=engine)) as ready:
        evaluated = evaluate_rules(ready.context, {"expression": ready.runnable["expression"]})
        findings = list(evaluated.findings)
    assert {entry["id"] for entry in rules} == {finding.rule for finding in findings}
    tallies = {version.rule: tally for version, tally in evaluated.evaluation.tallies.items()}
    return findings, set(evaluated.evaluation.gaps), tallies


def test_every_field_can_flag(tmp_path):
    findings, _, _ = judged(tmp_path, "duckdb")
    assert [finding.subject for finding in findings if finding.rule == "house.away"] == ["1"]


@pytest.mark.spark
def test_spark_agrees(tmp_path):
    assert judged(tmp_path, "spark") == judged(tmp_path, "duckdb")
