"""Whatever a pack or a config says stays text: it reaches no query, and no template or interpreter reads it."""

import ast
import json
import re

import pytest

from checker._config import load_config
from checker._core.errors import PitcheckError
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook
from checker._services.run import check_and_report
from checker._services.triage.labeling import check
from checker._sql.duckdb_backend import DuckDB
from tests.checks.house import rule, write_pack
from tests.conftest import ROOT

MARK = "zq9"
AWKWARD = f"{MARK}'); SELECT 1; -- \"{{{{ 6007*6011 }}}} {{0}} %s $1 <script>{MARK}</script>"
EVALUATED = str(6007 * 6011)
CELL = '"' + AWKWARD.replace('"', '""') + '"'


@pytest.fixture
def queries(monkeypatch):
    seen = []

    def watch(name):
        original = getattr(DuckDB, name)
        monkeypatch.setattr(DuckDB, name, lambda db, *given: seen.append(" ".join(given)) or original(db, *given))

    for name in ("store", "view", "batches", "store_repeated", "store_opposed"):
        watch(name)
    return seen


def write_firm(folder):
    """A pack and a config with the awkward text wherever they take free text, and with it in the matching cells."""
    worded = {"summary": AWKWARD, "reading": AWKWARD, "cite": {"source": AWKWARD, "section": AWKWARD}}
    named = {"account": AWKWARD, "person": [AWKWARD, "Other"]}
    rules = [
        rule("trades", "trades", {**named, "trader": AWKWARD, "quantity": {"less_than": 987654}}, **worded),
        rule("groups", "groups", {"total": {"at_most": {"times": 76.54, "of": "largest_leg"}}}, named, **worded),
        rule("orders", "orders", named, **worded),
        {
            "id": f"house.{MARK}",
            "versions": [{"from": "2026-01-02", "kind": "position", "persons": [AWKWARD], "more_than": 1, **worded}],
        },
    ]
    terms = {"from": "2026-01-02", "calendar": MARK, "unit": AWKWARD, "final_settlement": [{"day_of_month": 20}]}
    pack = {
        "format": 1, "pack": MARK, "title": AWKWARD, "authority": "house", "exchange": AWKWARD,
        "sources": {AWKWARD: {"title": AWKWARD, "note": AWKWARD}},
        "calendars": [{"id": MARK, "time_zone": "UTC", "from": "2025-01-01", "until": "2027-12-31"}],
        "terms": [{"product": MARK.upper(), "name": AWKWARD, "aliases": [AWKWARD], "versions": [terms]}],
        "spellings": ["{root}(.*{code}{year}"],
        "rules": [{**entry, "title": AWKWARD} for entry in rules],
        "not_covered": [{"provision": AWKWARD, "reason": AWKWARD}],
    }  # fmt: skip
    config = {
        "firm": AWKWARD, "rules": ["house.yaml"], "ignore_products": [f"no {AWKWARD}"],
        "product_aliases": {f"our {AWKWARD}": MARK},
        "confirmations": [{"rule": "*", "by": AWKWARD, "through": "2026-12-31"}],
        "tables": {"positions": {"columns": {"quantity": AWKWARD}}},
    }  # fmt: skip
    row = f"2026-10-28 10:00:00,{CELL},{CELL},2026-12,buy,5,18,{CELL}"
    files = {
        "house.yaml": json.dumps(pack),
        "pitcheck.yaml": json.dumps(config),
        "positions.csv": f"date,account,product,expiry,{CELL}\n2026-10-28,{CELL},{CELL},2026-12,5\n",
        "trades.csv": f"trade_id,time,account,product,expiry,side,quantity,price,trader\n1,{row}\n",
        "orders.csv": f"order_id,time,account,product,expiry,side,quantity,price,trader\n1,{row}\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def test_free_text_is_matched_and_shown_but_reaches_no_query(tmp_path, queries):
    write_firm(tmp_path)
    config = load_config(tmp_path / "pitcheck.yaml")
    request = Request([Source(file) for file in sorted(tmp_path.glob("*.csv"))], load_rulebook(config.rules), config)
    result = check_and_report(request, tmp_path / "out")
    assert {f.rule for f in result.findings} == {"house.trades", "house.groups", "house.orders", f"house.{MARK}"}
    assert all(f.accounts == (AWKWARD,) for f in result.findings)
    sql = "\n".join(queries).lower()
    assert "expression_reach" in sql
    for given in (MARK, "987654", "76.54"):
        assert given not in sql
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert f"&lt;script&gt;{MARK}" in page
    assert f"<script>{MARK}" not in page
    assert EVALUATED not in page


@pytest.mark.parametrize(
    "condition",
    [
        "quantity > 5",
        {"quantity > 5 OR quantity": {"more_than": 1}},
        {"quantity": {"> 0 OR 1 >": 1}},
        {"quantity": {"more_than": "1 + 1"}},
        {"price": {"more_than": {"times": "abs(2)", "of": "market_price"}}},
        {"price": {"more_than": {"times": 2, "of": "t.price"}}},
        {"side": "buy' OR '1' = '1"},
        {"time": {"after": "now()"}},
    ],
)
def test_a_formula_in_a_condition_is_refused(tmp_path, condition):
    with pytest.raises(PitcheckError, match=r"house\.yaml:7: "):
        load_rulebook([write_pack(tmp_path, rule("r", "trades", condition))])


@pytest.mark.parametrize("read", [lambda file: load_rulebook([file]), load_config, check])
def test_a_yaml_tag_is_refused(tmp_path, read):
    file, made = tmp_path / "file.yaml", tmp_path / "made"
    file.write_text(f"format: 1\nfirm: !!python/object/apply:os.mkdir [{json.dumps(str(made))}]\n")
    with pytest.raises(PitcheckError, match=r"file\.yaml:2: .*special meaning"):
        read(file)
    assert not made.exists()


def test_the_source_has_no_way_to_run_text():
    banned = {"eval", "exec", "compile", "os.system", "yaml.load", "yaml.unsafe_load", "yaml.full_load", "Template"}
    words = {name.rpartition(".")[2] for name in banned} | {"from_string", "shell"}
    suspect = re.compile(rf"\b({'|'.join(words)})\b")
    calls = [
        (file.name, ast.unparse(node.func), {keyword.arg for keyword in node.keywords})
        for file in (ROOT / "checker").rglob("*.py")
        if suspect.search(text := file.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call)
    ]
    assert calls
    assert [call for call in calls if call[1] in banned or call[1].endswith(".from_string") or "shell" in call[2]] == []
