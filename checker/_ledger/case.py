"""A case: the consecutive days of one breach, and what the firm made of it."""

import re
import sqlite3
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from checker._core.errors import user_error
from checker._ledger.recorded_findings import case_id
from checker._ledger.rows import put, scalar, select
from checker._ledger.store import Transaction
from checker._result.finding import Outcome

SEVERITY = {outcome: rank for rank, outcome in enumerate(Outcome)}


class CaseStatus(StrEnum):
    """The stage that a case has reached."""

    OPEN = "open"
    AWAITING_APPROVAL = "awaiting-approval"
    CLOSED = "closed"
    WITHDRAWN = "withdrawn"
    MERGED = "merged"

    @property
    def settled(self) -> bool:
        """Whether the case needs nothing more from anyone."""
        return self not in (CaseStatus.OPEN, CaseStatus.AWAITING_APPROVAL)


class Decision(StrEnum):
    """What a reviewer concluded about a case."""

    CONFIRMED = "confirmed"
    FALSE_ALARM = "false-alarm"
    EXEMPT = "exempt"
    REPORTED = "reported"


class EventKind(StrEnum):
    """The kinds of event in a case's history."""

    OPENED = "opened"
    CONTINUED = "continued"
    CHANGED = "changed"
    NOT_CLEARED = "not-cleared"
    WITHDRAWN = "withdrawn"
    REOPENED = "reopened"
    MERGED = "merged"
    LATE_EXEMPTION = "late-exemption"
    ASSIGNED = "assigned"
    NOTED = "noted"
    DECIDED = "decided"
    APPROVED = "approved"


@dataclass(frozen=True, kw_only=True)
class Case:
    """One breach over its consecutive days, or one flood, with the firm's decision on it."""

    number: int
    series: str
    kin: str
    """Shared by cases of one rule that rest on the same accounts, such as a fund's and its parent's."""
    rule: str
    title: str
    subject: str
    subject_type: str
    """As a finding's; "rule" for a flood."""
    product: str | None
    expiry: str | None
    side: str | None
    outcome: Outcome
    """That of its `worst` finding, as are `size`, `message`, `observed`, `threshold` and `unit`."""
    first_day: date
    last_day: date
    next_day: date
    due: date
    findings: int = 0
    """How many stand, leaving out the withdrawn."""
    size: Decimal = Decimal(0)
    message: str = ""
    observed: Decimal | None = None
    threshold: Decimal | None = None
    unit: str = ""
    worst: str = ""
    status: CaseStatus = CaseStatus.OPEN
    assignee: str | None = None
    decision: Decision | None = None
    reason: str | None = None
    decided_by: str | None = None
    decided_at: datetime | None = None
    approved_by: str | None = None
    approved_at: datetime | None = None
    was_violation: bool = False
    """Whether it ever held a violation, so that closing it takes two people."""
    flood: bool = False
    """Whether it holds one rule's flood: so many violations and reviews that an error in the files is more likely."""
    late_exemption: bool = False
    merged_into: int | None = None
    team: str | None = None
    priority: int | None = None
    words: str = ""
    """What a search looks through."""
    entry: int = 0
    """The entry that last changed it."""

    @property
    def id(self) -> str:
        return case_id(self.number)

    def overdue(self, today: date) -> bool:
        return not self.status.settled and self.due < today

    def undecided(self, status: CaseStatus = CaseStatus.OPEN) -> "Case":
        """Returns the case with its decision set aside. The history still shows it."""
        return replace(
            self,
            status=status,
            decision=None,
            reason=None,
            decided_by=None,
            decided_at=None,
            approved_by=None,
            approved_at=None,
        )


def find_case(db: sqlite3.Connection, number: int | None) -> Case | None:
    """Returns the current version of the case with this number, if there is one."""
    return next(select(db, Case, "SELECT * FROM cases WHERE superseded IS NULL AND number = ?", number), None)


def resolve_case(db: sqlite3.Connection, name: str) -> Case:
    """Returns the case with this id, however it is padded, or the one that holds the finding with this id."""
    match = re.fullmatch(r"(?:c-?)?([0-9]{1,12})", name.strip(), re.IGNORECASE)
    holder = "SELECT case_number FROM sightings WHERE superseded IS NULL AND id = ? AND lane = 'case'"
    case = find_case(db, scalar(db, holder, name.strip()) or (int(match[1]) if match else None))
    if case is None:
        raise user_error(f"there is no case {name!r}", "`pitcheck cases list --all` shows each case's id")
    return case


def save_case(tx: Transaction, case: Case) -> Case:
    """Writes a new version of the case, updates the tallies, and returns the case as saved."""
    counted = "SELECT status, outcome, rule, assignee FROM cases WHERE superseded IS NULL AND number = ?"
    if before := tx.db.execute(counted, (case.number,)).fetchone():
        _update_tally(tx.db, (*before[:3], before[3] or ""), -1)
    _update_tally(tx.db, (case.status.value, case.outcome.value, case.rule, case.assignee or ""), 1)
    put(tx, "cases", case, settled=case.status.settled, gravity=SEVERITY[case.outcome])
    return replace(case, entry=tx.number)


def add_event(
    tx: Transaction, case: int, kind: EventKind, text: str, attachment: tuple[str, str] | None = None
) -> None:
    """Adds an event to a case's history. An attachment is its name and its hash."""
    values = (case, kind.value, text, *(attachment or (None, None)), tx.number)
    tx.db.execute("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)", values)


def _update_tally(db: sqlite3.Connection, key: tuple[str, ...], step: int) -> None:
    db.execute(
        "INSERT INTO tallies VALUES (?, ?, ?, ?, ?) ON CONFLICT (status, outcome, rule, assignee)"
        " DO UPDATE SET cases = cases + excluded.cases",
        (*key, step),
    )
