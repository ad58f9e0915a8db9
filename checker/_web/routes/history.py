"""The ledger's chain of entries, and whether it is intact."""

from functools import partial

from fastapi import Response

from checker._ledger.verification import entries, head_of
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.job_polling import await_fresh_answer
from checker._web.request_context import PAGE
from checker._web.users import Role

router = Router()


@router.page("/history", Role.READ_ONLY)
def show_history(ctx: Admitted) -> Response:
    ledger = ctx.desk.ledger
    return ctx.render("history.html", entries=entries(ledger, ctx.offset, PAGE), head=head_of(ledger))


@router.page("/history/verify", Role.READ_ONLY)
def verify(ctx: Admitted) -> Response:
    task = partial(tasks.verify_ledger, ctx.desk.ledger, ctx.text("head").strip() or None)
    return ctx.render("verified.html", found=await_fresh_answer(ctx, "Checking the ledger", task))
