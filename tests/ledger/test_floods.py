"""The ledger files as a flood just what the report shows as one."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from checker._ledger import case_actions, case_matching
from checker._ledger.case import Decision
from checker._ledger.case_detail import load_case
from checker._ledger.recording import record
from checker._result.finding import Outcome
from checker._result.findings import Findings
from checker._result.matters import group_matters
from checker._result.result import Manifest
from tests.ledger.firm import MON, TUE
from tests.result.made_up import covered, position, result_of

DAYS = [day for n in range(90) if (day := date(2020, 3, 2) + timedelta(n)).weekday() < 5]
NO_FILES = {"feeds": (), "manifest": Manifest({}, {}, ())}


def long_breach(days, **changes):
    found = [position("A", day=day, **changes) for day in days]
    return result_of(*found, **NO_FILES, coverage=(covered("xx.limit", 0, len(days)),))


def mixed(in_scope, **counts):
    """Returns a day on which one rule gives so many persons each outcome."""
    found = [position(f"{name}{n}", outcome=Outcome(name)) for name, count in counts.items() for n in range(count)]
    return result_of(*found, **NO_FILES, coverage=(covered("xx.limit", in_scope - len(found), len(found)),))


def record_as_one_flood(firm, result):
    """Records a run as ledgers once did, when any rule that flagged over a fifth was a flood."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(case_matching, "flooded_ids", lambda _: {"xx.limit": {f.id for f in result.findings}})
        record(firm.ledger, result)
    assert summary(firm) == [("xx.limit", "open", len(result.findings))]


def summary(firm):
    return [(case.subject, case.status.value, case.findings) for case in firm.cases()]


@pytest.mark.parametrize(("accounts", "over", "cases"), [(50, 11, 1), (50, 10, 10), (49, 49, 49)])
def test_a_flood_is_one_case(firm, accounts, over, cases):
    history = firm.run(MON, **{f"A{n}": 6000 if n < over else 1 for n in range(accounts)})
    assert (len(firm.cases()), len(history.cases)) == (cases, over)


def test_what_is_left_of_a_flood_gets_cases_of_its_own(firm):
    firm.run(MON, **{f"A{n}": 6000 for n in range(300)})
    case_actions.decide(firm.ledger, ["1"], Decision.FALSE_ALARM, "Seen.", single_reviewer=True)
    firm.run(MON, **{f"A{n}": 6000 if n == 250 else 60 for n in range(300)})
    assert firm.states() == [("xx.limit", "withdrawn"), ("A250", "open")]


def test_a_long_breach_is_one_ordinary_case(firm):
    record(firm.ledger, long_breach(DAYS[:59]))
    (case,) = firm.cases()
    assert (case.subject, case.flood, case.findings, case.message) == ("A", False, 59, "A held 6000.")


@pytest.mark.parametrize(
    ("counts", "in_flood", "own_cases"),
    [
        ({"accountability": 30}, 0, 30),
        ({"violation": 10, "accountability": 3}, 0, 13),
        ({"violation": 10, "reportable": 30}, 0, 10),
        ({"violation": 6, "review": 5}, 11, 0),
        ({"violation": 11, "accountability": 3}, 11, 3),
    ],
)
def test_only_violations_and_reviews_make_a_flood_or_go_into_it(firm, counts, in_flood, own_cases):
    record(firm.ledger, result := mixed(50, **counts))
    assert sum(case.findings for case in firm.cases() if case.flood) == in_flood
    assert sum(flood.count for flood in group_matters(result).floods) == in_flood
    assert sum(not case.flood for case in firm.cases()) == own_cases


def test_a_breach_that_already_has_a_case_stays_out_of_a_flood(firm):
    firm.run(MON, A0=6000)
    firm.run(TUE, **{f"A{n}": 6000 for n in range(50)})
    assert summary(firm) == [("A0", "open", 2), ("xx.limit", "open", 49)]


@pytest.mark.parametrize(
    ("days", "changes"),
    [(59, {}), (59, {"message": "In other words."}), (59, {"observed": 7000}), (60, {})],
    ids=["the same", "reworded", "corrected", "with one more day"],
)
def test_a_long_breach_stored_as_a_flood_gets_its_own_case_when_run_again(firm, days, changes):
    record_as_one_flood(firm, long_breach(DAYS[:59]))
    case_actions.decide(firm.ledger, ["1"], Decision.FALSE_ALARM, "Bad file.", single_reviewer=True)
    history = record(firm.ledger, long_breach(DAYS[:days], **changes))
    assert summary(firm) == [("xx.limit", "withdrawn", 0), ("A", "open", days)]
    assert set(history.cases.values()) == {"C-0002"}
    assert history.notices == ("Floods withdrawn, since their findings now have cases of their own: C-0001.",)
    *_, decided, moved = load_case(firm.ledger, "1").history
    assert ("Bad file." in decided.text, "is now in C-0002" in moved.text) == (True, True)
    assert record(firm.ledger, long_breach(DAYS[:days], **changes)).notices == ()


def test_a_stored_flood_gives_up_only_the_days_that_are_run_again(firm):
    record_as_one_flood(firm, long_breach(DAYS[:59]))
    record(firm.ledger, long_breach(DAYS[:2]))
    assert summary(firm) == [("xx.limit", "open", 57), ("A", "open", 2)]


def test_a_stored_flood_gives_up_its_accountability_findings_and_keeps_the_rest(firm):
    record_as_one_flood(firm, result := mixed(50, violation=11, accountability=1))
    record(firm.ledger, result)
    assert summary(firm) == [("xx.limit", "open", 11), ("accountability0", "open", 1)]


def test_a_true_flood_is_not_broken_up_by_a_run_of_part_of_it(firm):
    record(firm.ledger, whole := mixed(50, violation=20))
    case_actions.decide(firm.ledger, ["1"], Decision.FALSE_ALARM, "Seen.", single_reviewer=True)
    reworded = [replace(finding, message="From one desk's file.") for finding in whole.findings][:8]
    part = replace(whole, findings=Findings(reworded), coverage=(covered("xx.limit", 0, 8, not_checked=1),))
    for result in (part, part, whole):
        assert record(firm.ledger, result).notices == ()
    assert summary(firm) == [("xx.limit", "closed", 20)]
