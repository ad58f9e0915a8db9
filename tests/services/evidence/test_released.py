"""The samples of each released format must open, verify and replay for ever."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from checker._ledger import case_actions, filings, runs
from checker._ledger.case import Decision
from checker._ledger.case_detail import load_case
from checker._ledger.recording import recorded_result
from checker._ledger.signoff import calendar
from checker._ledger.verification import verify
from checker._services.evidence.bundle import case_bundle
from checker._services.evidence.replay import verify_bundle
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

RELEASED = ROOT / "fixtures" / "released"


def test_a_format_1_ledger_is_read_added_to_and_gives_evidence(tmp_path):
    ledger = Path(shutil.copy(RELEASED / "ledger-1.db", tmp_path))
    head = verify_bundle(RELEASED / "evidence-1.zip").manifest.ledger_head
    assert [held.finding.observed for held in load_case(ledger, "C-0001").findings.items] == [-51540, -53240, -53240]
    assert recorded_result(ledger, runs.runs(ledger, date(2026, 10, 21))[0].number).verdict == "violations"
    assert [day.state for day in calendar(ledger)] == ["signed"] * 4 + ["not-signed"]
    assert {filing.day for filing in filings.filings(ledger, outstanding=True).items} == {date(2026, 10, 23)}
    case_actions.decide(ledger, ["C-0003"], Decision.CONFIRMED, "Over the house limit.")
    assert verify(ledger, head).faults == ()
    assert case_bundle(ledger, "C-0003", tmp_path / "new.zip").cautions == ()


def test_a_format_1_bundle_replays():
    replay = verify_bundle(RELEASED / "evidence-1.zip")
    assert (replay.faults, replay.findings) == ((), 3)
