"""The register of filings."""

from fastapi import Response

from checker._core.errors import user_error
from checker._core.formatting import pluralize
from checker._ledger.filings import filings, mark_filed
from checker._web.auth import Admitted, Router
from checker._web.request_context import PAGE
from checker._web.users import Role

area = Router()


@area.page("/filings", Role.READ_ONLY)
def show_filings(visit: Admitted) -> Response:
    found = filings(
        visit.desk.ledger,
        visit.day("from"),
        visit.day("to"),
        subject=visit.text("subject").strip() or None,
        outstanding=visit.text("status") != "all",
        offset=visit.offset,
        limit=PAGE,
    )
    return visit.page("filings.html", filings=found, filtered=any(map(visit.text, ("from", "to", "subject"))))


@area.form("/filings/filed", Role.REVIEWER)
def record_filed(visit: Admitted) -> Response:
    if not (chosen := visit.texts("filing")):
        raise user_error("no filing was ticked", "tick those that were filed")
    reference = visit.text("reference").strip()
    done = mark_filed(visit.desk.ledger, chosen, on=visit.day("on"), reference=reference, by=visit.user.name)
    return visit.go(visit.own_page("back", "/filings"), f"{pluralize(len(done), 'filing')} recorded as filed.")
