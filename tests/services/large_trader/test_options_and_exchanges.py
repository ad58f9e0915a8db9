from dataclasses import replace
from datetime import date

import pytest

from checker._core.errors import PitcheckError
from checker._engine.pipeline import run_pipeline
from checker._inputs.formats.large_trader import Action, read, write
from checker._inputs.model import Source
from checker._services.large_trader.reconciliation import reconcile
from checker._services.large_trader.writer import write_report
from tests.services.abroad import ABROAD
from tests.services.explain.firm import firm

pytestmark = pytest.mark.slow

CODES = "large_trader: {firm: '007', exchange: E, exchanges: {CBOT: X1, ABROAD: X2}}\n"
HEAD = "date,account,exchange,product,expiry,put_call,strike,quantity\n"
POSITIONS = f"""{HEAD}\
2026-12-07,GONE,CBOT,ZC,2027-02,P,400,-250
2026-12-07,LESS,CBOT,ZC,2027-03,P,400,250
2026-12-07,A,CFE,VX,2027-01,,,1
2026-12-07,A,ABROAD,ZC,2027-03,,,1
2026-12-08,A,CBOT,ZC,2027-02,C,4.50,150
2026-12-08,A,CBOT,ZC,2027-03,C,460,100
2026-12-08,A,CBOT,ZC,2027-05,,,-7
2026-12-08,A,CBOT,XC,2027-03,,,249
2026-12-08,A,CFE,VX,2027-01,,,200
2026-12-08,A,ABROAD,ZC,2027-03,,,100
2026-12-08,LESS,CBOT,ZC,2027-03,P,400,249
2026-12-08,SMALL,CBOT,ZC,2027-03,C,450,200
2026-12-08,SMALL,CBOT,ZC,2027-03,P,450,200
"""


def books(folder, positions=POSITIONS, config=CODES, **more):
    return firm(folder, config, ABROAD, positions=positions, **more)


def report(request, folder):
    return write_report(request, folder / "out.txt"), [record for _, record in read(folder / "out.txt")]


def compare(request, folder, records):
    (folder / "filed.txt").write_text(write(records))
    return reconcile(request, [folder / "filed.txt"])


def brief(r):
    option = f" {r.put_call}{r.strike} {r.underlying_commodity} {r.underlying_expiry}" if r.put_call else ""
    return f"{r.account.lstrip('0')} {r.exchange} {r.commodity} {r.expiry}{option} {r.longs}/{r.shorts}"


def test_one_file_has_each_series_and_exchange(tmp_path):
    written, records = report(books(tmp_path), tmp_path)
    assert list(map(brief, records)) == [
        "A X2 ZC 2027-03 100/0",
        "A E VX 2027-01 200/0",
        "A X1 OZC 2027-02 C0000450 ZC 2027-03 150/0",
        "A X1 OZC 2027-03 C0000460 ZC 2027-03 100/0",
        "A X1 ZC 2027-05 0/7",
        "GONE X1 ZC 2027-03 0/0",
        "LESS X1 OZC 2027-03 P0000400 ZC 2027-03 249/0",
    ]
    assert (written.verdict, written.first_day_below) == ("clean", ("GONE", "LESS"))


@pytest.mark.parametrize("commodities", ["{}", "{'CBOT:ZC': C, 'CBOT:OZC': C, 'ABROAD:ZC': C}", "{OZC: OPT}"])
def test_what_is_written_reads_back_as_the_same_positions(tmp_path, commodities):
    request = books(tmp_path, config=CODES.replace("}}", f"}}, commodities: {commodities}}}"))
    _, records = report(request, tmp_path)
    found = compare(request, tmp_path, records)
    assert (found.verdict, found.matched) == ("clean", 7)

    def totals(request):
        findings = run_pipeline(replace(request, day=date(2026, 12, 8))).findings
        return {(f.rule, f.subject.lstrip("0"), f.product, f.expiry, f.details.part, f.observed) for f in findings}

    again = replace(request, sources=[Source(tmp_path / "out.txt")])
    assert totals(again) == totals(request) >= {("federal.reportable", "A", "ZC", "2027-03", "calls", 250)}
    write_report(again, tmp_path / "again.txt")
    assert [record for _, record in read(tmp_path / "again.txt")] == records[:5]


def test_differences_name_their_series(tmp_path):
    request = books(tmp_path)
    _, (abroad, vx, february, march, future, zeros, put) = report(request, tmp_path)
    filed = [
        abroad,
        replace(vx, exchange="X1"),
        replace(february, longs=1),
        replace(february, strike="4.5", underlying_commodity="", underlying_expiry="", action=Action.CORRECTION),
        replace(march, underlying_expiry="2027-05"),
        future,
        replace(put, account=zeros.account, longs=0),
        replace(put, strike="410"),
    ]
    found = compare(request, tmp_path, filed)
    assert [(d.fault, d.put_call, d.strike, d.message.split(",")[0]) for d in found.differences] == [
        ("wrong-code", None, None, "Filed with the exchange code 'X1' in place of 'E'."),
        ("wrong-code", "C", 460, "OZCH27 C460: Filed with the underlying month '2027-05' in place of '2027-03'."),
        ("first-day-below", "P", 400, "OZCH27 P400: Not filed"),
        ("extra", "P", 410, "OZCH27 P410: Filed as long 249"),
    ]


@pytest.mark.parametrize("strike", ["4500", "000045{"])
def test_a_strike_in_an_unknown_format_is_neither_passed_nor_accused(tmp_path, strike):
    request = books(tmp_path)
    _, records = report(request, tmp_path)
    found = compare(request, tmp_path, [replace(r, strike=strike) if r.strike == "0000450" else r for r in records])
    assert (found.verdict, found.differences, found.matched) == ("incomplete", (), 6)


@pytest.mark.parametrize(
    ("positions", "config", "said"),
    [
        (POSITIONS.replace("460", "462.5"), CODES, "positions.csv:7: a record cannot hold the strike of OZCH27 C462.5"),
        (POSITIONS, CODES.replace("CBOT: X1, ", ""), "positions on CBOT and CFE are due"),
        (POSITIONS, CODES.replace("CBOT", "CBTO"), "names CBTO, which no pack knows"),
        (POSITIONS, CODES.replace("CBOT", "CFE"), "would not be read back as ZCK27"),
    ],
    ids=["half-cent", "no-code", "misspelled", "ambiguous"],
)
def test_no_code_or_decimal_is_invented(tmp_path, positions, config, said):
    with pytest.raises(PitcheckError, match=said):
        report(books(tmp_path, positions, config), tmp_path)


def test_options_that_are_left_out_are_a_gap_only_where_they_could_be_due(tmp_path):
    _, complete = report(books(tmp_path), tmp_path)
    request = books(tmp_path, config=CODES + "tables: {positions: {leave_out: {put_call: [C, P]}}}")
    written, records = report(request, tmp_path)
    assert records == complete[:2]
    assert [[row.line for row in gap.evidence] for gap in written.gaps] == [[2, 3, 6, 7, 12]]
    found = compare(request, tmp_path, complete)
    assert (found.verdict, found.differences) == ("incomplete", ())


def test_each_exchange_has_its_own_business_day_before(tmp_path):
    rows = ["04,US,CFE,VX,2026-12,,,200", "07,EU,ABROAD,ZC,2026-12,,,100"]
    rows += ["08,US,CFE,VX,2026-12,,,1", "08,EU,ABROAD,ZC,2026-12,,,2"]
    request = books(tmp_path, HEAD + "".join(f"2026-09-{row}\n" for row in rows))
    written, records = report(request, tmp_path)
    assert (list(map(brief, records)), written.gaps) == (["EU X2 ZC 2026-12 2/0", "US E VX 2026-12 1/0"], ())
    _, on_labor_day = report(replace(request, day=date(2026, 9, 7)), tmp_path)
    assert list(map(brief, on_labor_day)) == ["EU X2 ZC 2026-12 100/0"]


@pytest.mark.parametrize("absent", ["2026-12-07", "2026-12-08"])
def test_an_exchange_missing_from_a_close_is_not_flat(tmp_path, absent):
    _, complete = report(books(tmp_path), tmp_path)
    lines = (line for line in POSITIONS.splitlines(keepends=True) if not (absent in line and "CBOT" in line))
    request = books(tmp_path, "".join(lines))
    written, records = report(request, tmp_path)
    assert ({gap.code for gap in written.gaps}, written.first_day_below) == ({"missing-day"}, ())
    assert records == complete[: 5 if absent == "2026-12-07" else 2]
    assert compare(request, tmp_path, complete).differences == ()


def test_each_level_has_its_own_test_of_ownership(tmp_path):
    rows = [f"2026-12-08,{a},{x},ZC,2027-03,,,{n}\n" for a in "PF" for x, n in (("CBOT", 125), ("ABROAD", 50))]
    request = books(tmp_path, HEAD + "".join(rows), links="parent,child,relation,percent\nP,F,owns,30\n")
    assert list(map(brief, report(request, tmp_path)[1])) == ["F X1 ZC 2027-03 125/0", "P X1 ZC 2027-03 125/0"]


def test_a_strike_with_implied_decimals_is_written_and_read_back(tmp_path):
    positions = HEAD + "".join(f"2026-12-0{day},A,NYMEX,CL,2027-03,C,7.25,350\n" for day in (7, 8))
    request = books(tmp_path, positions, "large_trader: {firm: '007', exchange: X3, strike_decimals: {LO: 2}}")
    _, records = report(request, tmp_path)
    assert list(map(brief, records)) == ["A X3 LO 2027-03 C0000725 CL 2027-03 350/0"]
    assert compare(request, tmp_path, records).matched == 1
    (finding,) = run_pipeline(replace(request, sources=[Source(tmp_path / "out.txt")])).findings
    assert finding.details.conversions[0].symbol == "LOH27 C7.25"
