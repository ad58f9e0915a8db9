from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook
from tests.engine_runs import POSITIONS, TRADES, write_tables


def test_the_bar_moves_through_the_rules_on_a_day_with_no_findings(tmp_path):
    trades = [TRADES, "1,2026-10-28 10:00:00,A,VXZ26,buy,1,18"]
    write_tables(tmp_path, {"positions": [POSITIONS, "2026-10-28,A,VXZ26,1"], "trades": trades})
    told = []
    result = run_pipeline(Request([Source(tmp_path)], load_rulebook()), lambda *news: told.append(news))
    shares = [done for doing, done in told if doing.startswith("Checking")]
    assert len(result.findings) == 0
    assert {"Checking position rules", "Checking tick rules", "Checking wash rules"} <= dict(told).keys()
    assert shares == sorted(set(shares))
