"""The calendar of runs and sign-offs, one day's page, and signing it off."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta

from fastapi import Response

from checker._core.errors import user_error
from checker._ledger import queue
from checker._ledger.case import Case
from checker._ledger.chain import same_person
from checker._ledger.filings import filings
from checker._ledger.rows import Page
from checker._ledger.runs import RecordedRun, current_runs, last_day_run, runs
from checker._ledger.signoff import Day, DayState, calendar, day_of, sign_off
from checker._render.display import weekday
from checker._web.auth import Admitted, Router
from checker._web.request_context import RequestContext, parse_day
from checker._web.routes.runs import RunVerdict, load_verdict
from checker._web.users import Role

router = Router()
_CASES_SHOWN, _VERDICTS_SHOWN = 10, 6


@dataclass(frozen=True, kw_only=True)
class DayView:
    """The parts of one day that its own page and Today both show."""

    day: Day
    verdicts: list[RunVerdict]
    """The verdicts of the runs that no later one has replaced."""
    runs: list[RecordedRun]
    cases: Page[Case]
    to_file: int
    signed_by_me: bool


def load_day_view(ctx: RequestContext, when: date) -> DayView:
    ledger = ctx.desk.ledger
    day = day_of(ledger, when)
    return DayView(
        day=day,
        verdicts=[load_verdict(ctx, run) for run in current_runs(ledger, when)[:_VERDICTS_SHOWN]],
        runs=runs(ledger, when),
        cases=queue.cases(ledger, queue.CaseFilter(first=when, last=when), limit=_CASES_SHOWN),
        to_file=filings(ledger, when, when, outstanding=True, limit=0).total,
        signed_by_me=any(signed.current and same_person(signed.by, ctx.user.name) for signed in day.signatures),
    )


@router.page("/calendar", Role.READ_ONLY)
def show_calendar(ctx: Admitted) -> Response:
    desk = ctx.desk
    last = last_day_run(desk.ledger)
    first = parse_day(f"{ctx.text('month')}-01") if ctx.text("month") else (last or desk.today()).replace(day=1)
    dates = [first + timedelta(n) for n in range(monthrange(first.year, first.month)[1])]
    kept = calendar(desk.ledger, None, max(last, desk.today() - timedelta(1)), desk.is_open) if last else []
    days = {day.day: day for day in kept}
    return ctx.render(
        "calendar.html",
        first=first,
        dates=[day for day in dates if day.weekday() < 5 or day in days],
        days=days,
        earlier=first - timedelta(1),
        later=dates[-1] + timedelta(1),
        days_by_state={state: [day.day for day in kept if day.state is state] for state in DayState},
    )


@router.page("/days/{when}", Role.READ_ONLY)
def show_day(ctx: Admitted, when: str) -> Response:
    return ctx.render("day.html", view=load_day_view(ctx, parse_day(when)))


@router.form("/days/{when}/sign-off", Role.REVIEWER)
def sign(ctx: Admitted, when: str) -> Response:
    """Signs off the day, unless it has been run again since the user's page was made."""
    ledger, day = ctx.desk.ledger, parse_day(when)
    if day_of(ledger, day).last_run not in (None, ctx.number("run")):
        raise user_error(f"{day} has been run again since you looked at it", "read the new verdict first")
    sign_off(ledger, day, note=ctx.text("note"), by=ctx.user.name)
    return ctx.redirect(ctx.local_url("back", f"/days/{day}"), f"{weekday(day)} is signed off.")
