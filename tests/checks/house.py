"""A made-up firm's pack of expression rules, and a run under it."""

import json

from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook

HEAD = "format: 1\npack: house\ntitle: House rules\nauthority: house\nsources: {policy: {title: Policy}}\nrules:\n"
TRADES = "trade_id,time,account,symbol,side,quantity,price"


def rule(name, judges, flag_when, where=None, **more):
    version = {"from": "2026-01-02", "cite": {"source": "policy"}, "summary": "A rule.", "kind": "expression"}
    version |= {"judges": judges, "flag_when": flag_when, **({"where": where} if where else {}), **more}
    return {"id": f"house.{name}", "title": name, "versions": [version]}


def write_pack(folder, *rules):
    pack = folder / "house.yaml"
    pack.write_text(HEAD + "".join(f"  - {json.dumps(entry)}\n" for entry in rules), encoding="utf-8")
    return pack


def run(folder, rules, **tables):
    """Each table is a list of lines."""
    for table, lines in tables.items():
        (folder / f"{table}.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")
    sources = [Source(folder / f"{table}.csv") for table in tables]
    return run_pipeline(Request(sources, load_rulebook([write_pack(folder, *rules)])))


def findings(result, name):
    return {finding.subject: finding for finding in result.findings if finding.rule == f"house.{name}"}


def coverage(result, name):
    return next(entry for entry in result.coverage if entry.rule == f"house.{name}")


def gaps(result, name):
    return [
        (gap.code.value, [place.line for place in gap.evidence]) for gap in result.gaps if gap.rule == f"house.{name}"
    ]
