"""Today: drop in the files, see how each was read, run them, and see what the latest run left to do."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from functools import partial

from fastapi import Response

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._core.tables import SCHEMAS
from checker._ledger import queue
from checker._ledger.filings import filings
from checker._ledger.runs import runs
from checker._ledger.signoff import DayState, calendar, day_of
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.request_context import RequestContext
from checker._web.routes.days import day_view
from checker._web.routes.runs import verdict_of
from checker._web.uploads import Tray
from checker._web.users import Role

area = Router()
RECENT_DAYS = 30


@area.page("/", Role.READ_ONLY)
def today(visit: Admitted) -> Response:
    desk, tray = visit.desk, visit.desk.tray(visit.user)
    with tray.lock:
        if tray.run and tray.run.finished and (recorded := tray.run.answer):
            tray.remove()
            return visit.go("/", "The run is recorded.", *recorded.notices)
        busy = next((job for job in (tray.run, tray.reading) if job and not job.finished), None)
        reading = tray.reading.answer if tray.reading and not busy else None
        error = next((job.error for job in (tray.run, tray.reading) if job and job.error), None)
        problems = tray.told(error) if error and not busy else []
    latest = next(iter(runs(desk.ledger, limit=1)), None)
    day = day_view(visit, latest.last_day) if latest and latest.last_day and not tray.uploads else None
    return visit.page(
        "today.html",
        tray=tray,
        busy=busy,
        reading=reading,
        problems=problems,
        tables=list(SCHEMAS),
        lacking=_lacking(visit, reading) if reading else [],
        likely_day=_likely_day(visit, reading) if reading else None,
        latest=latest,
        view=day,
        dateless=verdict_of(visit, latest) if latest and not latest.last_day else None,
        tally=queue.tally(desk.ledger),
        overdue=queue.cases(desk.ledger, queue.CaseFilter(overdue_on=desk.today()), limit=0).total,
        to_file=filings(desk.ledger, outstanding=True, limit=0).total,
        unsigned=_unsigned(visit) if latest else 0,
        recent_days=RECENT_DAYS,
    )


@area.form("/files/add", Role.REVIEWER, takes_files=True)
def add_files(visit: Admitted) -> Response:
    if not visit.files():
        raise user_error("no file was chosen", "choose the day's files, then add them")
    with _changing(visit) as tray:
        replaced = tray.add(visit.files())
    return visit.go("/", *([f"Replaced the earlier {join_words(replaced, most=5)}."] if replaced else []))


@area.form("/files/table", Role.REVIEWER)
def name_table(visit: Admitted) -> Response:
    with _changing(visit) as tray:
        tray.name_table(visit.text("file"), visit.text("table") or None)
    return visit.go("/")


@area.form("/files/remove", Role.REVIEWER)
def remove_files(visit: Admitted) -> Response:
    with _changing(visit) as tray:
        tray.remove(visit.text("file") or None)
    return visit.go("/")


@area.form("/files/read", Role.REVIEWER)
def read_again(visit: Admitted) -> Response:
    with _changing(visit) as tray:
        tray.add([])
    return visit.go("/")


@area.form("/run", Role.REVIEWER)
def start_run(visit: Admitted) -> Response:
    desk, tray = visit.desk, visit.desk.tray(visit.user)
    with tray.lock:
        if not tray.uploads:
            raise user_error("there are no files to check", "add the day's files first")
        if tray.run is None or tray.run.error:  # A second click starts no second run.
            asked = (tray.sources, desk.current_config(), visit.day("date"), desk.ledger, visit.user.name)
            tray.run = desk.jobs.start("Running the checks", partial(tasks.run_files, *asked))
    return visit.go("/")


@area.form("/run/stop", Role.REVIEWER)
def stop_run(visit: Admitted) -> Response:
    tray = visit.desk.tray(visit.user)
    for job in (tray.run, tray.reading):
        if job:
            job.stop()
    return visit.go("/")


@contextmanager
def _changing(visit: RequestContext) -> Iterator[Tray]:
    """The tray, whose files are read again once they have been changed."""
    tray = visit.desk.tray(visit.user)
    with tray.lock:
        yield tray
        if tray.uploads:
            errand = partial(tasks.read_files, tray.sources, visit.desk.current_config())
            tray.reading = visit.desk.jobs.start("Reading the files", errand)


def _lacking(visit: RequestContext, reading: tasks.Reading) -> list[str]:
    supplied = {feed.table for feed in reading.feeds}
    return [table for table in visit.desk.config.require if table in SCHEMAS and table not in supplied]


def _likely_day(visit: RequestContext, reading: tasks.Reading) -> date | None:
    """The later of two dates, where the earlier was run already and is here only to give the opening positions."""
    if len(reading.days) != 2 or reading.days[0] not in reading.opening_days:
        return None
    return reading.days[1] if day_of(visit.desk.ledger, reading.days[0]).runs else None


def _unsigned(visit: RequestContext) -> int:
    desk = visit.desk
    yesterday = desk.today() - timedelta(1)
    days = calendar(desk.ledger, yesterday - timedelta(RECENT_DAYS - 1), yesterday, desk.is_open)
    began = min((run.first_day for run in runs(desk.ledger) if run.first_day), default=date.max)
    return sum(day.day >= began and day.state is not DayState.SIGNED for day in days)
