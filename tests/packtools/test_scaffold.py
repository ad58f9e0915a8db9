import json
from datetime import date
from pathlib import Path

import jsonschema
import openpyxl
import pytest

from checker._core.folders import RULES
from checker._packtools import reference
from checker._packtools.scaffold import schema_text
from checker._yaml.reader import read_yaml
from tests.packtools.commands import pitcheck, write

pytestmark = pytest.mark.slow

IMPORT = "rules import limits limits.csv --from 2026-01-02"


def lint_and_test(name):
    linted, tested = pitcheck(f"rules lint {name}"), pitcheck(f"rules test {name}")
    assert (linted.code, linted.lines) == (0, ["1 pack checked: 0 errors, 0 notices."])
    assert tested.code == 0, tested.text
    assert not tested.text.startswith("0 ")
    return read_yaml(Path(name)).value


def versions(pack):
    return {rule["id"].partition(".")[2]: rule["versions"] for rule in pack["rules"]}


def test_a_new_pack_is_valid_and_its_schema_line_leads_to_the_schema():
    assert pitcheck("rules new packs/desk.yaml").code == 0
    pack = lint_and_test("packs/desk.yaml")
    schema = Path("packs/desk.yaml").read_text(encoding="utf-8").splitlines()[0].partition("$schema=")[2]
    jsonschema.validate(pack, json.loads(Path("packs", schema).read_text(encoding="utf-8")))


def test_a_new_pack_is_valid_with_its_commented_parts_switched_on():
    text = pitcheck("rules new - --product va --from 2026-07-04").text
    head, tail = text.split("# terms:")
    tail = "".join(line[2:] for line in f"# terms:{tail}".splitlines(True) if not line.startswith("# What"))
    write("house.yaml", head + tail, ("# persons", "persons"), ("# verified_through: 2026", "verified_through: 2099"))
    assert lint_and_test("house.yaml").keys() >= {"terms", "not_covered"}


def test_nothing_is_overwritten():
    write("house-rules.yaml", "mine")
    write("pack.schema.json", "mine")
    assert pitcheck("rules new").code == 2
    assert pitcheck("rules new other").code == 0
    assert Path("other.yaml").exists()
    assert Path("house-rules.yaml").read_text() == Path("pack.schema.json").read_text() == "mine"


def test_a_table_as_a_european_spreadsheet_saves_it():
    rows = 'Limits\n\nContract;Code;All-Months Limit;Reporting level;Hedge\n"Café: #1 ""x""\n{a}";wg;12 000;25;9\n'
    Path("limits.csv").write_bytes(rows.replace("\n", "\r\n").encode("utf-16"))
    output = pitcheck(IMPORT)
    pack = lint_and_test("limits.yaml")
    assert pack["terms"][0]["name"].split() == ["Café:", "#1", '"x"', "{a}"]
    assert versions(pack)["wg.limit.all-months"][0]["more_than"] == 12000
    assert versions(pack)["wg.reportable"][0]["at_least"] == 25
    assert pack["terms"][0]["versions"][0]["unconfirmed"]
    assert "NOT read: 'Hedge'" in output.flat
    assert "Assumed for WG: a contract counts until the last business day" in output.flat


def test_a_workbook_with_dated_rows_gives_versions_and_a_gap_where_a_level_lapses():
    book = openpyxl.Workbook()
    for row in (
        ["product", "spot_month", "accountability", "from", "settles", "spot_days"],
        ["NO", 700, None, date(2026, 6, 1), "day 15", 2],
        ["NO", 600.0, None, date(2026, 1, 2), "day 15", 2],
        ["NO", None, 900, date(2026, 3, 2), "day 15", 2],
    ):
        book.active.append(row)
    book.save("levels.xlsx")
    assert pitcheck("rules import limits levels.xlsx --out made.yaml --authority house").code == 0
    spot = versions(lint_and_test("made.yaml"))["no.limit.spot-month"]
    assert [(v["from"], v.get("until"), v.get("more_than"), v.get("unknown")) for v in spot] == [
        ("2026-01-02", "2026-03-01", 600, None),
        ("2026-03-02", "2026-05-31", None, True),
        ("2026-06-01", None, 700, None),
    ]


def test_a_known_product_keeps_its_terms_and_a_guessed_spot_month_accuses_nobody():
    write("limits.csv", "product,spot_month\nVIX,500\n")
    assert "a breach is a review" in pitcheck(IMPORT).flat
    pack = lint_and_test("limits.yaml")
    assert "terms" not in pack
    assert versions(pack)["vx.limit.spot-month"][0]["examples"][0]["flagged"]["OVER"] == "review"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("product,limit\nWG,lots\n", "limits.csv:2: the position limit, all months is 'lots'"),
        ("product,limit\nWG,5.000\n", "limits.csv:2: the position limit, all months is '5.000'"),
        ("product,limit\nWG,-5\n", "limits.csv:2: the position limit, all months is '-5'"),
        ("product,limit\nWG,5,000\n", "limits.csv:2: the row has more cells"),
        ("product,limit\nWG,5\nwg,6\n", "limits.csv:3: WG is also on line 2"),
        ("product,limit\nSoybean Oil,5\n", "limits.csv:2: 'Soybean Oil' is not a product's symbol"),
        ("product,limit,from\nWG,5,03/04/2026\n", "reads two ways"),
        ("product,limit,until\nWG,5,2025-01-02\n", "until is before from"),
        ("product,limit,settles\nWG,5,soon\n", "the settlement day is 'soon'"),
        ("product,limit,calendar\nWG,5,mars\n", "there is no calendar mars"),
        ("product,spot_month\nWG,5\n", "needs the day on which WG expires"),
        ("product,limit\nGV,5\n", "would hold on no day"),
        ("product,limit\n", "no row has a level"),
        ("a,b\n1,2\n", "found no headings"),
    ],
)
def test_a_bad_table_is_refused_and_nothing_is_written(rows, expected):
    write("limits.csv", rows)
    refused = pitcheck(IMPORT)
    assert refused.code == 2
    assert expected in refused.text
    assert not Path("limits.yaml").exists()


def test_no_date_is_invented():
    write("limits.csv", "product,limit\nWG,5\n")
    assert "give --from" in pitcheck("rules import limits limits.csv").text


def test_the_check_of_the_reference_fails_until_it_is_written_and_after_an_edit(tmp_path):
    assert reference.main(["--check"], tmp_path) == 1
    assert not any(tmp_path.iterdir())
    assert reference.main([], tmp_path) == reference.main(["--check"], tmp_path) == 0
    page = tmp_path / "docs" / "rulebook.md"
    write(page, page.read_text(encoding="utf-8"), ("1,350", "1,351"))
    assert reference.main(["--check"], tmp_path) == 1


def test_the_editors_schema_takes_a_shipped_pack_and_refuses_a_misspelled_key():
    validator = jsonschema.Draft202012Validator(json.loads(schema_text()))
    pack = read_yaml(RULES / "cfe" / "ch04-general.yaml").value
    assert validator.is_valid(pack)
    pack["rules"][0]["versions"][0]["more_then"] = 1
    assert not validator.is_valid(pack)
