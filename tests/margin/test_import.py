from datetime import date, time

import pytest
from openpyxl import Workbook

from checker import PitcheckError
from checker._yaml.reader import read_yaml
from tests.margin.runs import command, run

RATES = """Made-up rates,,,,,,
Product,Months,Against,Ratio,Initial Margin,Maintenance Margin,Credit,Checked by
VIX,,,,"$8,800.00","$8,000.00",,risk
VX,1,,,11000,10000,
VX,weekly,,,9900,9000,
VX,1 to 3,1-3,,1100,1000,
VX,all,all,,2200,2000,
Mini (VXM),,,,880,800,
VA,Dec-26,,,55,50,
VAH27,,,,44,40,
VA,Dec 2026,2027-03,2:3,22,20,
VX,,VXM,1:10,,,90%
Rates change without notice.
"""
PORTFOLIOS = {
    "VXX26 1": 11000,
    "VXZ26 1": 8800,
    "VX47/X6 1": 9900,
    "VXX26 1, VXF27 -1": 1100,
    "VXX26 1, VXG27 -1": 2200,
    "VAZ26 2, VAH27 -4": 66,
    "VXZ26 1, VXMZ26 -10": 1760,
}


def imported(tmp_path, content, *more, name="rates.csv"):
    if content is not None:
        (tmp_path / name).write_text(content, encoding="utf-8")
    out = tmp_path / "own.yaml"
    output = command("rules", "import", "margins", tmp_path / name, "--from", "2026-10-01", "--out", out, *more).output
    return output, read_yaml(out).value["margins"][0]


def test_a_spreadsheet_becomes_a_pack_that_margins_todays_positions(tmp_path):
    output, schedule = imported(tmp_path, RATES)
    assert "6 outright rates, 3 spread rates and 1 credit" in output
    assert "Columns not read: 'Checked by'" in output
    assert "left out: 13" in output
    assert schedule["until"] == "2026-12-29"
    rows = [f"2026-10-28,A{n},{leg.replace(' ', ',')}" for n, legs in enumerate(PORTFOLIOS) for leg in legs.split(", ")]
    result = run(tmp_path, [tmp_path / "own.yaml"], positions="\n".join(["date,account,symbol,quantity", *rows]))
    assert [margin.initial for margin in result.margin] == list(PORTFOLIOS.values())


def test_spread_rates_beside_the_outright_ones_with_decimal_commas(tmp_path):
    table = "Symbol;Initial;Maintenance;Spread Initial;Spread Maintenance\nVX;7.150,50;6.500;627;570\n"
    _, schedule = imported(tmp_path, table)
    assert schedule["outrights"] == [{"product": "VX", "initial": 7150.5, "maintenance": 6500}]
    assert schedule["spreads"] == [{"product": "VX", "initial": 627, "maintenance": 570}]


def test_what_a_workbook_makes_of_percentages_ratios_and_months(tmp_path):
    book = Workbook()
    book.active.append(["product", "months", "against", "ratio", "initial", "maintenance"])
    book.active.append(["OV", None, None, None, 0.205, 0.2])
    book.active.append(["OV", date(2026, 11, 1), 3, time(2, 1), 100, 90])
    book.active["E2"].number_format = book.active["F2"].number_format = "0.0%"
    book.save(tmp_path / "rates.xlsx")
    _, schedule = imported(tmp_path, None, name="rates.xlsx")
    assert schedule["outrights"] == [{"product": "OV", "initial": "20.5%", "maintenance": "20%"}]
    assert schedule["spreads"] == [
        {"product": "OV", "months": "2026-11", "against": "3", "ratio": "2:1", "initial": 100, "maintenance": 90}
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("VZX,,,,1,1", "no pack knows the product VZX"),
        ("VX,2,,,lots,1", "initial is 'lots'"),
        ("VX,2,,,5,", "maintenance is blank"),
        ("VX,2,,,-5,-5", "initial cannot be -5"),
        ("VX,2,,,0.3,0.3", "write 30% for a share"),
        ("VX,2,,,7.150,6.500", "reads two ways"),
        ("VX,2,,,7,150,6,500", "more cells than there are headings"),
        ("VX,2,,,1,2", "below maintenance"),
        ("VX,,,,3,3", "an earlier row of outrights is for the same contracts"),
        ("VX,2026-01-03,,,1,1", "a spreadsheet makes 1-3 a date"),
        ("VX,2,,2:1,1,1", "has a ratio but is not a spread"),
        ("VX,2,3,half,1,1", "ratio is 'half'"),
        ("VX,,VXM,,1,1", "a credit between products"),
        ("VA,all,all,,1,1", "VA has no outright rate"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(tmp_path, row, expected):
    with pytest.raises(PitcheckError, match=f"rates.csv:3: .*{expected}"):
        imported(tmp_path, f"product,months,against,ratio,initial,maintenance\nVX,,,,2,1\n{row}\n")
    assert [path.name for path in tmp_path.iterdir()] == ["rates.csv"]


@pytest.mark.parametrize(
    ("content", "more", "expected"),
    [
        ("", (), "empty"),
        ("product,initial\nVX,1\n", (), "no maintenance column"),
        ("product,initial,maintenance\n", (), "no rows below"),
        (RATES, ("--until", "2026-12-30"), "1 to 90 days"),
    ],
)
def test_what_is_no_schedule_is_refused(tmp_path, content, more, expected):
    with pytest.raises(PitcheckError, match=expected):
        imported(tmp_path, content, *more)


def test_a_pack_is_replaced_only_when_asked_and_a_title_stays_text(tmp_path):
    imported(tmp_path, RATES)
    with pytest.raises(PitcheckError, match="--force"):
        imported(tmp_path, RATES)
    imported(tmp_path, RATES, "--force", "--source", 'Notice "7": #1 & *more\\')
    assert read_yaml(tmp_path / "own.yaml").value["sources"] == {"rates": {"title": 'Notice "7": #1 & *more\\'}}
