"""Files on which every kind of rule finds something, and what it means for two results to agree."""

import csv
import io

from checker._core.folders import DEMO
from checker._services.rulebook import load_rulebook
from tests.engine.random_days import random_day
from tests.engine_runs import POSITIONS, TRADES, write_tables

MARKET = {"index", "prices", "rates", "contracts"}
NAMES = {"account", "owner", "trade_id", "order_id", "group_id", "cross_id"}
EXPRESSIONS = """
format: 1
pack: own
title: Made up
authority: house
sources: {policy: {title: A made-up policy}}
rules:
  - id: own.ratio
    title: Legs
    versions:
      - {from: 2004-01-02, cite: {source: policy}, summary: S, kind: expression, judges: groups,
         where: {shape: spread}, flag_when: {largest_leg: {more_than: {times: 1.5, of: smallest_leg}}}}
  - id: own.size
    title: Size
    versions:
      - {from: 2004-01-02, cite: {source: policy}, summary: S, kind: expression, judges: trades,
         where: {trade_type: block}, flag_when: {quantity: {more_than: 1500}}}
"""
FAULTS = {
    "trades_faulty": [
        TRADES + ",status",
        "1,2026-10-28 10:00:00,F,VXZ26,buy,5,18,new",
        "1,2026-10-28 10:00:00,F,VXZ26,buy,6,18,new",
        "2,2026-10-28 10:00:00,F,VXZ26,buy,5,18,bust",
        "3,2026-10-28 10:00:00,F,QQZ26,buy,5,18,new",
        "4,2026-10-28 10:00:00,F,UX1 Index,buy,5,18,new",
    ],
    "positions_faulty": [POSITIONS, "2026-10-28,F,VAZ26,x", "2026-10-28,F,VAF27,300000", "2006-05-02,A1,VTM06,7"],
    "exemptions": [
        "person,product,side,level,from,until",
        *(f"P{n},VT,long,7000,2006-01-01,2006-12-31" for n in range(5)),
    ],
}


def write_every_example(folder, rulebook):
    """Each in files of its own, with its names made its own."""
    examples = [
        example for rule in rulebook.rules.values() for version in rule.versions for example in version.examples
    ]
    facts = set()
    for number, example in reversed(list(enumerate(examples))):
        for table, text in example.tables.items():
            reader, lines = csv.DictReader(io.StringIO(text)), []
            for row in reader:
                # Examples make up different market data for one day, and a contradiction would only give a gap.
                fact = (table, row.get("date"), row.get("symbol") or None)
                if table not in MARKET or fact not in facts:
                    facts.add(fact)
                    lines.append(",".join(f"{v}-{number}" if v and k in NAMES else v or "" for k, v in row.items()))
            write_tables(folder, {f"{table}_{number}": [",".join(reader.fieldnames), *lines]})


def write_every_kind(folder):
    """Gives the rulebook, and the folder of input files."""
    (folder / "own.yaml").write_text(EXPRESSIONS)
    rulebook = load_rulebook([DEMO / "house-rules.yaml", folder / "own.yaml"])
    write_every_example(folder / "in", rulebook)
    write_tables(folder / "in", {**random_day(2).tables(), **FAULTS})
    return rulebook, folder / "in"


def essence(result):
    return {
        "findings": list(result.findings),
        **{name: getattr(result, name) for name in ("gaps", "coverage", "margin", "notices", "rows")},
        "feeds": [(feed.rows, feed.rejected) for feed in result.feeds],
        "presence": sorted(map(str, result.presence.to_pylist())),
    }
