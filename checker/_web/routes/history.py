"""The ledger's chain of entries, and whether it is whole."""

from functools import partial

from fastapi import Response

from checker._ledger.verification import entries, head_of
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.job_polling import fresh_answer
from checker._web.request_context import PAGE
from checker._web.users import Role

area = Router()


@area.page("/history", Role.READ_ONLY)
def show_history(visit: Admitted) -> Response:
    ledger = visit.desk.ledger
    return visit.page("history.html", entries=entries(ledger, visit.offset, PAGE), head=head_of(ledger))


@area.page("/history/verify", Role.READ_ONLY)
def verify(visit: Admitted) -> Response:
    errand = partial(tasks.verify_ledger, visit.desk.ledger, visit.text("head").strip() or None)
    return visit.page("verified.html", found=fresh_answer(visit, "Checking the ledger", errand))
