from datetime import date, datetime
from itertools import permutations

import pytest

from checker import PitcheckError
from checker._ledger.filings import filings, mark_filed
from tests.ledger.firm import MON, THU, TUE, WED

ON = {"reportable": True}


def register(firm, **tests):
    return [(f.day, f.form.value, f.standing.value) for f in filings(firm.ledger, **tests).items]


@pytest.mark.parametrize("order", list(permutations([MON, TUE, WED])))
def test_new_continuing_and_ceased_in_any_order(firm, order):
    for day in (*order, THU):
        firm.run(day, A=300 if day < WED else 10, options=ON)
    assert register(firm) == [
        (MON, "daily-report", "new"),
        (MON, "form-102", "new"),
        (TUE, "daily-report", "continuing"),
        (WED, "daily-report", "ceased"),
    ]
    assert [f.due for f in filings(firm.ledger).items] == [datetime(2020, 3, day, 9) for day in (3, 3, 4, 5)]


def test_another_desks_file_ceases_nobody_but_a_closed_position_does(firm):
    firm.run(MON, A=300, B=1, options=ON)
    firm.run(TUE, Z=1, options=ON)
    assert register(firm, first=TUE) == []
    firm.run(TUE, B=1, options=ON)
    assert register(firm, first=TUE) == [(TUE, "daily-report", "ceased")]


def test_a_correction_withdraws_what_was_due_and_flags_what_was_filed(firm):
    firm.run(MON, A=300, options=ON)
    report, _ = filings(firm.ledger).items
    (filed,) = mark_filed(firm.ledger, [report.id.lower()], on=WED, reference="R1", by="reviewer1")
    assert (filed.filed_late, register(firm, outstanding=True)) == (True, [(MON, "form-102", "new")])
    firm.run(MON, A=30, options=ON)
    assert register(firm, outstanding=True) == [(MON, "daily-report", "withdrawn")]
    mark_filed(firm.ledger, [report.id])
    assert register(firm, outstanding=True) == []


@pytest.mark.parametrize(("on", "why"), [(date(2020, 3, 1), "was not filed on"), (date(9999, 1, 1), "future")])
def test_a_filing_date_must_be_possible(firm, on, why):
    firm.run(MON, A=300, options=ON)
    with pytest.raises(PitcheckError, match=why):
        mark_filed(firm.ledger, [filings(firm.ledger).items[0].id], on=on)
