from datetime import date
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import checker
from tests.engine_runs import POSITIONS, write_tables


@pytest.fixture(autouse=True)
def _empty_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_dataframe_gives_what_its_file_gives(tmp_path):
    write_tables(tmp_path, {"held": [POSITIONS, "2006-05-02,007,VTM06,5001"]})
    frame = pd.DataFrame(
        {"date": pd.to_datetime(["2006-05-02"]), "account": ["007"], "symbol": ["VTM06"], "quantity": [5001.0]}
    )
    results = [
        checker.check(positions=given, date=date(2006, 5, 2))
        for given in (tmp_path / "held.csv", frame, frame.set_index("date"))
    ]
    for result in results:
        assert (result.verdict, result.action_required, len(result.gaps), len(result.margin)) == ("violations", 2, 0, 0)
        assert result.findings.drop(columns="evidence").equals(results[0].findings.drop(columns="evidence"))
    limit = results[1].findings.query("rule == 'vt.limit.all-months'").iloc[0]
    assert (limit["subject"], limit["observed"], limit["evidence"]) == (
        "007",
        Decimal(5001),
        [{"file": "positions", "line": 1}],
    )
    assert results[1].coverage.set_index("rule").loc["vt.limit.all-months", "flagged"] == 1


def test_floats_are_read_as_they_print_and_mixed_cells_one_by_one():
    trades = pd.DataFrame(
        {
            "trade_id": [1, 2, 3],
            "time": pd.to_datetime(["2012-02-01 16:00"] * 3, utc=True),
            "account": "A",
            "product": "GV",
            "expiry": pd.Period("2012-03"),
            "quantity": [1, "2", "three"],
            "price": [18.95, 18.96, 19],
        }
    )
    result = checker.check(trades=trades)
    assert list(zip(result.findings["subject"], result.findings["rule"], strict=True)) == [("2", "gv.tick")]
    assert list(result.gaps["code"]) == ["rejected-row"]


def test_exports(tmp_path):
    frame = pd.DataFrame({"date": ["2013-06-13"], "account": ["=1+1"], "symbol": ["VAU13"], "quantity": [30]})
    result = checker.check(positions=frame)
    result.write(tmp_path / "out")
    result.to_excel(tmp_path / "found.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "found.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert (tmp_path / "out/report.html").exists()
    assert list(result.margin["initial"]) == [Decimal(3960)]


@pytest.mark.parametrize(
    ("given", "message"), [({}, "no input"), ({"position": "x"}, "write positions"), ({"trades": 5}, "is a int")]
)
def test_a_bad_argument_raises_the_one_error(given, message):
    with pytest.raises(checker.PitcheckError, match=message):
        checker.check(**given)
