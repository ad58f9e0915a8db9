from decimal import Decimal

import pytest

from tests.margin.runs import covered, found, lines, run
from tests.variance.index import swinging, variance, weekdays

pytestmark = pytest.mark.slow

JANUARY = weekdays("2024-12-27", "2025-01-17", but=("2025-01-01", "2025-01-09"))
SUMMER = weekdays("2004-06-18", "2004-09-17", but=("2004-07-05", "2004-09-06"))


def january(tmp_path, listed="2024-12-27", index=None, settle="1"):
    return run(
        tmp_path,
        index=index or swinging(JANUARY),
        contracts=f"symbol,listed\nVAF25,{listed}",
        prices=f"date,product,expiry,settle\n2025-01-16,VA,2025-01,7\n2025-01-17,VA,2025-01,{settle}",
    )


def cents(value):
    return Decimal(f"{value:.2f}")


@pytest.mark.parametrize(("listed", "returns", "expected"), [("2024-12-27", 13, 14), ("2024-12-30", 12, 12)])
def test_a_sudden_closing_counts_only_in_a_period_begun_before_it_was_known(tmp_path, listed, returns, expected):
    (finding,) = found(january(tmp_path, listed), "va.settlement")
    assert (finding.subject, finding.observed, finding.threshold) == ("VAF25", 1, cents(variance(returns, expected)))
    assert lines(finding)[:2] == ["prices.csv:3", "contracts.csv:2"]


def test_only_the_price_on_the_settlement_date_is_judged(tmp_path):
    row = covered(january(tmp_path, settle=cents(variance(13, 14))), "va.settlement")
    assert (row.in_scope, row.passed) == (1, 1)


def test_a_disrupted_close_is_left_out(tmp_path):
    (finding,) = found(january(tmp_path, index=swinging(JANUARY, ["2025-01-06"])), "va.settlement")
    assert finding.threshold == cents(variance(12, 14))


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"index": swinging([day for day in JANUARY if day != "2025-01-07"])}, "no value for 2025-01-07"),
        ({"index": swinging(JANUARY[:-1])}, "no opening quotation for 2025-01-17"),
        ({"index": swinging(JANUARY, ["2025-01-17"])}, "2025-01-17, is disrupted"),
        ({"index": swinging(JANUARY) + "\n2025-01-07,999,,no"}, "close for 2025-01-07 is given as 999 and 1,000"),
        ({"listed": ""}, "listing date of VA 2025-01 is not known"),
        ({"listed": "2024-12-28"}, "cannot have been listed on 2024-12-28"),
    ],
)
def test_what_is_missing_is_a_gap_that_names_it(tmp_path, change, says):
    result = january(tmp_path, **change)
    (gap,) = result.gaps
    assert (gap.code, gap.rule, lines(gap)) == ("missing-value", "va.settlement", ["prices.csv:3"])
    assert says in gap.message
    assert (covered(result, "va.settlement").not_checked, found(result, "va.")) == (1, [])


def test_a_postponed_settlement_keeps_its_count_and_shortens_the_next_period(tmp_path):
    days = SUMMER + weekdays("2004-09-20", "2004-12-17", but=("2004-11-25",))
    result = run(
        tmp_path,
        index=swinging(days, ["2004-09-17", "2004-09-20"]),
        contracts="symbol,final_settlement\nVTU04,2004-09-21",
        prices="date,symbol,settle\n2004-09-17,VTU04,1\n2004-09-21,VTU04,1\n2004-12-17,VTZ04,1",
    )
    september, december = sorted(found(result, "vt.settlement"), key=lambda finding: finding.date)
    assert (str(september.date), september.threshold) == ("2004-09-21", cents(variance(63, 63)))
    assert ("Returns expected", "63") in september.details.working
    assert ("Returns expected", "62") in december.details.working
    assert ("First value", "1,010 on 2004-09-21") in december.details.working


def test_the_older_design_needs_each_days_rate(tmp_path):
    days = weekdays("2013-03-12", "2013-03-15")
    tables = {
        "index": swinging(days),
        "contracts": "symbol,listed,variance_strike\nVAH13,2013-03-12,200",
        "prices": "\n".join(["date,symbol,settle", *(f"{day},VAH13,1360" for day in days)]),
    }
    assert covered(run(tmp_path, **tables), "va.settlement").needs == ("rates",)
    rates = "date,fed_funds\n2013-03-12,1%\n2013-03-14,0.01"
    assert "no overnight rate for 2013-03-13" in run(tmp_path, **tables, rates=rates).gaps[0].message
    (finding,) = found(run(tmp_path, **tables, rates=f"{rates}\n2013-03-13,0.01"), "va.settlement")
    interest = 360 * ((1 + 0.01 / 360) ** 3 - 1)
    assert finding.threshold == Decimal(f"{variance(3, 3) - 200 - interest + 1000:.4f}")
