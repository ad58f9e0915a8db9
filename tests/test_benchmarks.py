"""The benchmark's made-up days, and the script that pitcheck is compared with."""

import json
import re

import pandas as pd
import pytest

from benchmarks import script
from benchmarks.compare import _agreement
from benchmarks.generate import LAST_DAY, Size, generate

pytestmark = pytest.mark.slow


def test_the_mixed_day_is_checked_whole_and_the_script_finds_the_same(tmp_path, pitcheck):
    files, out = tmp_path / "in", tmp_path / "out"
    generate(files, Size(trades=20_000, positions=8_000, accounts=400), mixed=True)
    for table in ("positions", "trades"):
        rows = pd.read_csv(files / f"{table}.csv")
        assert set(rows["exchange"]) == {"CFE", "CBOT", "NYMEX"}
        assert rows["strike"].notna().mean() == pytest.approx(0.25, abs=0.1)
    assert len(pd.read_csv(files / "deltas.csv").drop_duplicates(["date", *script.SERIES])) == 2 * 20_000

    assert pitcheck("run", files, "--date", LAST_DAY, "--out", out).returncode == 1
    results = json.loads((out / "results.json").read_bytes())
    assert not results["gaps"]
    over = {f["product"] for f in results["findings"] if f["rule"] == "federal.limit.all-months"}
    assert over == {"ZC", "ZS", "ZW"}
    script.main(files, tmp_path / "script.csv")
    assert re.fullmatch(r"\d\d+ in both, 0 the script's only, 0 ours only", _agreement(tmp_path / "script.csv", out))
