import json

import pytest

from checker._config import load_config
from checker._refdata.habits import ProductHabits
from tests.inputs.helpers import POSITIONS, fix, habits_of, save, workbook
from tests.inputs.test_settings import FUND

SETTLEMENTS = "Product,Symbol,Expiration Date,Price\nVX,VX/J5,2025-04-16,20.98\n"
EXPORT = """\
Ref;Wann;Kunde;Kontrakt;Side;Menge;Preis;Trade Type
1;03/04/2025 10:00:00;A;VXJ25;K;5;18,95;block
2;03/04/2025 10:00:00;A;ZZM25;S;5;18,95;regular
"""


def edit(path, *changes):
    content = path.read_text(encoding="utf-8")
    for old, new in changes:
        assert old in content
        content = content.replace(old, new)
    path.write_text(content, encoding="utf-8")


def results(folder):
    return json.loads((folder / "out/results.json").read_text(encoding="utf-8"))


def test_a_fund_s_holdings_need_no_editing_and_nor_do_the_next_day_s(pitcheck, tmp_path):
    sheet = [["Datum", "Acct", "Product", "Month", "Qty"], ["2025-04-01", "007", "VIX Futures", "Apr-25", 300]]
    save(tmp_path / "in", {"holdings_2025-04-01.csv": FUND, "book.xlsx": workbook({"No": sheet}), "notes.txt": "Hi"})
    output = pitcheck("init", "in").stdout
    assert "quantity is the column 'Shares Amount'" in output
    assert "the product 'VIX FUTURES' is VX" in output
    assert "notes.txt" in output
    assert "Could not" not in output
    save(tmp_path / "in", {"holdings_2025-04-02.csv": FUND.replace("20250401", "20250402").replace(",180,", ",250,")})
    assert pitcheck("run", "in", "--out", "out").returncode == 0
    assert {(f["date"], f["subject"], f["observed"]) for f in results(tmp_path)["findings"]} == {
        ("2025-04-01", "007", "300"),
        ("2025-04-02", "X1", "250"),
    }


@pytest.mark.slow
def test_what_cannot_be_guessed_is_left_as_a_line_to_edit(pitcheck, tmp_path):
    save(tmp_path / "in", {"export.csv": EXPORT, "settlement.csv": SETTLEMENTS})
    questions = pitcheck("init", "in").stdout.partition("Could not guess")[2]
    assert all(text in questions for text in ("'ZZ'", "'03/04/2025 10:00:00'", "'K'", "no column was found for date"))
    assert pitcheck("run", "in", "--out", "out").returncode == 2
    edit(
        tmp_path / "pitcheck.yaml",
        ("# date_order: day-first", "date_order: day-first"),
        ("# values: {side: {K: FILL IN}}", "values: {side: {K: buy}}"),
        ("# constants: {date: YYYY-MM-DD}", "constants: {date: 2025-04-03}"),
        ("# ignore_products", "ignore_products"),
    )
    assert pitcheck("run", "in", "--out", "out").returncode == 0
    assert [(f["rule"], f["date"]) for f in results(tmp_path)["findings"]] == [("vx.block.minimum", "2025-04-03")]

    (tmp_path / "in/settlement.csv").unlink()
    edit(tmp_path / "in/export.csv", ("Trade Type", "Remark"))
    assert pitcheck("run", "in", "--out", "out").returncode == 3
    lost = {gap["rule"] for gap in results(tmp_path)["gaps"] if gap["code"] == "missing-input"}
    assert {None, "vx.block.minimum"} <= lost


def test_an_unknown_word_is_a_question_and_any_other_bad_row_is_reported(pitcheck, tmp_path):
    rows = "date,account,symbol,side,quantity\n2026-10-28,A,VXZ26,K,1\n2026-10-28,Total,VXZ26,long,1\n"
    save(tmp_path / "in", {"positions.csv": rows})
    questions, _, unread = pitcheck("init", "in").stdout.partition("Could not read")
    assert "1 unknown word, 'K'" in questions
    assert "label of a total" in unread
    assert "side" not in unread


def test_a_config_is_replaced_only_when_asked(pitcheck, tmp_path):
    save(tmp_path, {"pitcheck.yaml": "firm: Mine\n", "in/positions.csv": POSITIONS})
    refused = pitcheck("init", "in")
    assert (refused.returncode, (tmp_path / "pitcheck.yaml").read_text()) == (2, "firm: Mine\n")
    assert "--force" in refused.stderr
    assert pitcheck("init", "in", "--force").returncode == 0
    assert "require:\n  - positions\n" in (tmp_path / "pitcheck.yaml").read_text()


def test_a_file_s_text_cannot_write_settings_of_its_own(pitcheck, tmp_path):
    heading = "Client\nledger: x\u2028#"
    content = f'date,"{heading}",product,expiry,qty\n2005-02-01,"A\nwarn_at: 1%","Z: [\nrules: y",2005-03,1\n'
    save(tmp_path / "in", {"positions [a] #1.csv": content, "a.log": fix("828=99", "35=D 11=O 38=1 40=Z")})
    assert pitcheck("init", "in", "--config", "other.yaml").returncode == 0
    config = load_config(tmp_path / "other.yaml")
    assert (config.ledger, config.rules) == (None, ())
    assert config.reading["files"]["positions [a] #1.csv"]["columns"]["account"] == heading


def test_a_folder_with_no_table_writes_nothing(pitcheck, tmp_path):
    save(tmp_path / "in", {"notes.txt": "Hello"})
    assert "no table was found" in pitcheck("init", "in").stderr
    assert not (tmp_path / "pitcheck.yaml").exists()


def test_options_are_read_and_times_on_two_clocks_are_a_question(pitcheck, tmp_path, monkeypatch):
    monkeypatch.setattr(ProductHabits, "__call__", lambda _, spelling: habits_of(spelling))
    rows = "1,2026-09-08 09:00,A,ZC,2026-12,1,12'2,C,450\n2,2026-09-08 09:00,A,FX,2026-12,1,10,,\n"
    save(tmp_path / "in", {"trades.csv": f"id,time,account,product,expiry,qty,price,Right,Strike\n{rows}"})
    output = pitcheck("init", "in").stdout
    assert "own clock (America/Chicago and Europe/Berlin)" in output.partition("Could not guess")[2]
    assert "Could not read" not in output
    edit(tmp_path / "pitcheck.yaml", ("    # time_zone: ", "    time_zone: "))
    config = load_config(tmp_path / "pitcheck.yaml")
    settings = config.reading["files"]["trades.csv"]
    assert (config.time_zone, settings["time_zone"]) == (None, "America/Chicago")
    assert settings["columns"]["put_call"] == "Right"
