"""What people do with cases. Each form may name several, and the one who acts is always the user logged in."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from fastapi import Response
from starlette.exceptions import HTTPException

from checker._core.errors import PitcheckError, user_error
from checker._core.formatting import join_words
from checker._ledger import case_actions
from checker._ledger.case import Case, CaseStatus, Decision
from checker._ledger.case_detail import attachment
from checker._ledger.store import DamagedLedger
from checker._web.auth import Admitted, Router
from checker._web.request_context import RequestContext
from checker._web.uploads import label, store
from checker._web.users import Role

area = Router()
_STATES = {
    CaseStatus.AWAITING_APPROVAL: "Decided, and now awaiting a second person's approval",
    CaseStatus.CLOSED: "Closed",
    CaseStatus.OPEN: "Open again",
}


@area.form("/cases/decide", Role.REVIEWER)
def decide(visit: Admitted) -> Response:
    decision = visit.choice("decision", Decision)
    if decision is None:
        raise user_error("no decision was chosen", "choose one")
    done = case_actions.decide(
        visit.desk.ledger,
        visit.texts("case"),
        decision,
        visit.text("reason"),
        single_reviewer=visit.desk.current_config().single_reviewer,
        seen=visit.number("seen"),
        by=visit.user.name,
    )
    return _back(visit, *_states(done))


@area.form("/cases/approve", Role.APPROVER)
def approve(visit: Admitted) -> Response:
    cases, remark, seen = visit.texts("case"), visit.text("remark"), visit.number("seen")
    done = case_actions.approve(visit.desk.ledger, cases, remark=remark, seen=seen, by=visit.user.name)
    return _back(visit, f"Approved and closed: {_ids(done)}.")


@area.form("/cases/reopen", Role.REVIEWER)
def reopen(visit: Admitted) -> Response:
    done = case_actions.reopen(visit.desk.ledger, visit.texts("case"), visit.text("why"), by=visit.user.name)
    return _back(visit, *_states(done))


@area.form("/cases/assign", Role.REVIEWER)
def assign(visit: Admitted) -> Response:
    assignee = visit.text("assignee").strip()
    holder = "" if assignee == "-" else assignee or None
    done = case_actions.assign(visit.desk.ledger, visit.texts("case"), holder, due=visit.day("due"), by=visit.user.name)
    return _back(visit, f"Saved for {_ids(done)}.")


@area.form("/cases/note", Role.REVIEWER, takes_files=True)
def note(visit: Admitted) -> Response:
    with TemporaryDirectory(dir=visit.desk.scratch) as folder:
        uploads = [store(Path(folder), *file) for file in visit.files()]
        attached = [case_actions.Attachment(upload.name, upload.path) for upload in uploads]
        cases, text = visit.texts("case"), visit.text("note")
        done = case_actions.note(visit.desk.ledger, cases, text, attachments=attached, by=visit.user.name)
    return _back(visit, f"Noted on {_ids(done)}.")


@area.page("/attachments/{sha256}", Role.READ_ONLY)
def download_attachment(visit: Admitted, sha256: str) -> Response:
    """Always saved and never shown, since it may be a page with a script."""
    try:
        name, content = attachment(visit.desk.ledger, sha256)
    except DamagedLedger:
        raise
    except PitcheckError:
        raise HTTPException(404, "No case has this attachment.") from None
    disposition = f"attachment; filename*=utf-8''{quote(label(name), safe='')}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})


def _back(visit: RequestContext, *said: str) -> Response:
    return visit.go(visit.own_page("back", "/cases"), *said)


def _ids(cases: Sequence[Case]) -> str:
    return join_words((case.id for case in cases), most=8)


def _states(cases: Sequence[Case]) -> list[str]:
    groups = {words: [case for case in cases if case.status is status] for status, words in _STATES.items()}
    return [f"{words}: {_ids(group)}." for words, group in groups.items() if group]
