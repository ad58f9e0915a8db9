from datetime import UTC, date, datetime

import pytest

from checker import PitcheckError
from checker._ledger import case_actions
from checker._ledger.case import Decision
from checker._ledger.case_detail import attachment, load_case
from checker._ledger.recording import record
from checker._ledger.verification import head_of
from checker._result.finding import Outcome
from tests.ledger.firm import MON, PACK


def decide(firm, *cases, **more):
    return case_actions.decide(firm.ledger, cases, Decision.CONFIRMED, "Over the limit.", **{"by": "reviewer1"} | more)


def test_a_violation_takes_two_people(firm):
    firm.run(MON, A=6000)
    decide(firm, "C-0001")
    assert firm.states() == [("A", "awaiting-approval")]
    with pytest.raises(PitcheckError, match="cannot approve"):
        case_actions.approve(firm.ledger, ["1"], by=" Reviewer1 ")
    (case,) = case_actions.approve(firm.ledger, ["c1"], by="approver1")
    assert (case.status, case.decided_by, case.approved_by) == ("closed", "reviewer1", "approver1")


def test_one_person_closes_a_review_or_works_alone(firm):
    firm.run(MON, A=6000, options={"outcome": Outcome.REVIEW})
    firm.run(MON, B=6000)
    decide(firm, "1")
    decide(firm, "2", single_reviewer=True)
    assert firm.states() == [("A", "closed"), ("B", "closed")]
    assert "closed by one person" in load_case(firm.ledger, "2").history[-1].text


def test_one_decision_covers_all_its_cases_or_none(firm):
    firm.run(MON, A=6000, B=6000)
    head = head_of(firm.ledger)
    with pytest.raises(PitcheckError, match="no case 'C-9'"):
        decide(firm, "1", "C-9")
    assert head_of(firm.ledger) == head
    assert len(decide(firm, "1", "2", "1")) == 2


def test_nobody_decides_on_evidence_that_they_were_not_shown(firm):
    firm.run(MON, A=6000)
    seen = firm.cases()[0].entry
    firm.run(MON, A=9000)
    with pytest.raises(PitcheckError, match="changed since"):
        decide(firm, "1", seen=seen)
    decide(firm, "1", seen=firm.cases()[0].entry)
    firm.run(MON, A=9500)
    with pytest.raises(PitcheckError, match="is open; decide it first"):
        case_actions.approve(firm.ledger, ["1"], by="approver1")


def test_a_decision_needs_a_reason_and_can_be_sent_back(firm):
    firm.run(MON, A=6000)
    with pytest.raises(PitcheckError, match="no reason"):
        case_actions.decide(firm.ledger, ["1"], Decision.EXEMPT, " ")
    decide(firm, "1")
    case_actions.reopen(firm.ledger, ["1"], "No papers.", by="approver1")
    assert firm.states() == [("A", "open")]
    assert [event.by for event in load_case(firm.ledger, "1").history] == ["operator", "reviewer1", "approver1"]


def test_a_case_is_due_some_weekdays_after_it_opens(firm):
    thursday = datetime(2020, 3, 5, 11, tzinfo=UTC)
    record(firm.ledger, firm.result(MON, {"p.csv": {"A": 6000}}), due_days=3, at=thursday)
    assert firm.cases()[0].due == date(2020, 3, 10)


def test_attachments_are_kept_and_nothing_else_is_handed_out(firm, tmp_path):
    firm.run(MON, A=6000)
    (tmp_path / "upload").write_bytes(b"\0letter")
    case_actions.note(
        firm.ledger, ["1"], "Reply.", attachments=[case_actions.Attachment("reply.pdf", tmp_path / "upload")]
    )
    assert attachment(firm.ledger, load_case(firm.ledger, "1").history[-1].sha256) == ("reply.pdf", b"\0letter")
    with pytest.raises(PitcheckError, match="no case has"):
        attachment(firm.ledger, PACK.sha256)
