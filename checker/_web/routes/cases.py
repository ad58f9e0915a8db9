"""The queue of cases, and one case in full."""

from dataclasses import replace
from pathlib import Path

from fastapi import Response
from starlette.exceptions import HTTPException

from checker._core.errors import PitcheckError
from checker._ledger import queue
from checker._ledger.case import Case, CaseStatus, Decision, named
from checker._ledger.case_detail import load_case, source_rows
from checker._ledger.chain import same_person
from checker._ledger.store import DamagedLedger, reading
from checker._result.finding import Outcome
from checker._web.auth import Admitted, Router
from checker._web.ownership_tree import ownership_tree
from checker._web.request_context import PAGE, RequestContext
from checker._web.users import Role

area = Router()
EVERY, UNASSIGNED = "all", "-"
_FILTERS = ("q", "outcome", "rule", "assignee", "subject", "from", "to", "overdue")
_MOST_TOGETHER = 500


@area.page("/cases", Role.READ_ONLY)
def show_queue(visit: Admitted) -> Response:
    desk, assignee = visit.desk, visit.text("assignee")
    wanted = queue.CaseFilter(
        outcome=visit.choice("outcome", Outcome),
        rule=visit.text("rule") or None,
        assignee=queue.NOBODY if assignee == UNASSIGNED else assignee or None,
        subject=visit.text("subject") or None,
        first=visit.day("from"),
        last=visit.day("to"),
        overdue_on=desk.today() if visit.text("overdue") else None,
        search=visit.text("q"),
    )
    if visit.text("status") != EVERY:
        wanted = replace(wanted, status=visit.choice("status", CaseStatus), unsettled=True)
    order = visit.choice("order", queue.Order) or queue.Order.PRESSING
    return visit.page(
        "queue.html",
        cases=queue.cases(desk.ledger, wanted, order=order, offset=visit.offset, limit=PAGE),
        tally=queue.tally(desk.ledger),
        filtered=[name for name in _FILTERS if visit.text(name)],
    )


@area.page("/cases/together", Role.REVIEWER)
def show_together(visit: Admitted) -> Response:
    chosen = _cases(visit.desk.ledger, visit.texts("case")[:_MOST_TOGETHER])
    if len(chosen) < 2:
        return visit.go(f"/cases/{chosen[0].id}") if chosen else visit.go("/cases", "Tick the cases first.")
    return visit.page("together.html", cases=chosen, **_for_forms(visit, chosen))


@area.page("/cases/{name}", Role.READ_ONLY)
def show_case(visit: Admitted, name: str) -> Response:
    ledger = visit.desk.ledger
    file = load_case(ledger, case_named(visit, name).id, offset=visit.offset, limit=PAGE)
    shown = next((held for held in file.findings.items if held.finding.id == visit.text("finding")), file.worst)
    held = shown.finding.details.holdings if shown else ()
    kin = [case for case in file.related if case.status is file.case.status]
    return visit.page(
        "case.html",
        file=file,
        case=file.case,
        shown=shown,
        rule=next((text for text in file.rules if shown and text.key == shown.finding.version), None),
        rows={row.place: row.text for row in source_rows(ledger, shown) if row.text is not None} if shown else {},
        standing=[held.finding for held in file.findings.items if not held.withdrawn],
        kin=kin,
        tree=ownership_tree(shown.finding.subject, [(h.account, h.through) for h in held]) if shown and held else None,
        **_for_forms(visit, [file.case], kin),
    )


def case_named(visit: RequestContext, name: str) -> Case:
    return _cases(visit.desk.ledger, [name])[0]


def _cases(ledger: Path, names: list[str]) -> list[Case]:
    with reading(ledger) as db:
        try:
            return list({case.number: case for case in (named(db, name) for name in names)}.values())
        except DamagedLedger:
            raise
        except PitcheckError:
            raise HTTPException(404, "The ledger has no such case.") from None


def _for_forms(visit: RequestContext, cases: list[Case], kin: list[Case] | None = None) -> dict[str, object]:
    waiting = [case for case in cases if case.status is CaseStatus.AWAITING_APPROVAL]
    return {
        "seen": max(case.entry for case in (*cases, *(kin or ()))),
        "decisions": list(Decision),
        "undecided": [case for case in cases if case.status is CaseStatus.OPEN],
        "waiting": waiting,
        "approvable": [case for case in waiting if not same_person(case.decided_by or "", visit.user.name)],
        "decided": [case for case in cases if case.decision],
        "unsettled": [case for case in cases if not case.status.settled],
        "colleagues": [user.name for user in visit.users if user.role.includes(Role.REVIEWER)] or [visit.user.name],
    }
