"""Sign-off for each business day, and the calendar of what was run and signed."""

import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from pathlib import Path

from checker._core.errors import user_error
from checker._ledger.chain import same_person
from checker._ledger.rows import check_range, scalar, select
from checker._ledger.store import reading, writing


class DayState(StrEnum):
    """The stage of sign-off that a day has reached."""

    NOT_RUN = "not-run"
    NOT_SIGNED = "not-signed"
    CHANGED = "changed-since-signed"
    SIGNED = "signed"


@dataclass(frozen=True, kw_only=True)
class DayRun:
    """One run's part in one day."""

    day: date
    run: int
    next_day: date
    gaps: int
    changed: bool
    """Whether it brought anything that a signer has not seen."""
    replaced: bool = False
    """Whether another run was given all that this one was for the day, and stands for it."""


@dataclass(frozen=True, kw_only=True)
class Signature:
    """One person's sign-off of one day."""

    day: date
    by: str
    at: datetime
    note: str | None
    open_cases: int
    """How many of the day's cases were not yet closed."""
    current: bool
    """False once a later run has changed what the day shows."""


@dataclass(frozen=True, kw_only=True)
class Day:
    """A business day: its runs, verdict, open cases and signatures."""

    day: date
    state: DayState = DayState.NOT_RUN
    verdict: str | None = None
    """violations, incomplete or clean, over all the day's runs."""
    runs: int = 0
    last_run: int | None = None
    open_cases: int = 0
    signatures: tuple[Signature, ...] = ()


def sign_off(
    path: Path, day: date, *, note: str | None = None, by: str | None = None, at: datetime | None = None
) -> Day:
    """Records a person's sign-off of a day that was run, and returns the day."""
    with writing(path, "sign-off", by, at) as tx:
        now = _day(tx.db, day)
        if now.last_run is None:
            raise user_error(f"no recorded run judged {day}", "run that day with --ledger, then sign it off", path)
        if any(signed.current and same_person(signed.by, tx.by) for signed in now.signatures):
            raise user_error(
                f"{tx.by} has already signed off {day}, and nothing has changed since", "there is no more to do"
            )
        values = (day.isoformat(), (note or "").strip() or None, now.last_run, now.open_cases, tx.number)
        tx.db.execute("INSERT INTO sign_offs VALUES (?, ?, ?, ?, ?)", values)
        tx.summary = f"{day} signed off"
    return day_of(path, day)


def day_of(path: Path, day: date) -> Day:
    """Returns one day as it now stands."""
    with reading(path) as db:
        return _day(db, day)


def calendar(
    path: Path, first: date | None = None, last: date | None = None, is_open: Callable[[date], bool] | None = None
) -> list[Day]:
    """Returns each business day, by default from the first that was run to the last.

    Without `is_open`, business days are the weekdays, less the holidays that the recorded runs show.
    """
    check_range(first, last)
    with reading(path) as db:
        rows = db.execute("SELECT DISTINCT day, next_day FROM days WHERE superseded IS NULL")
        run = {date.fromisoformat(day): date.fromisoformat(following) for day, following in rows}
        first, last = first or min(run, default=last), last or max(run, default=first)
        if first is None or last is None:
            return []
        holidays = {between for day, following in run.items() for between in _dates(day, following)[1:-1]}
        is_open = is_open or (lambda day: day.weekday() < 5 and day not in holidays)
        return [
            _day(db, day) if day in run else Day(day=day) for day in _dates(first, last) if day in run or is_open(day)
        ]


def day_runs(db: sqlite3.Connection, day: date) -> list[DayRun]:
    """Returns each run's part in a day, earliest first, replaced or not."""
    return list(select(db, DayRun, "SELECT * FROM days WHERE superseded IS NULL AND day = ? ORDER BY run", day))


def signatures(db: sqlite3.Connection, day: date) -> tuple[Signature, ...]:
    """Returns a day's signatures, earliest first."""
    query = (
        "SELECT day, by, at, note, open_cases, NOT EXISTS (SELECT 1 FROM days WHERE superseded IS NULL"
        " AND days.day = sign_offs.day AND changed AND days.run > sign_offs.entry) AS current"
        " FROM sign_offs JOIN entries ON number = entry WHERE day = ? ORDER BY entry"
    )
    return tuple(select(db, Signature, query, day))


def _dates(first: date, last: date) -> list[date]:
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def _day(db: sqlite3.Connection, day: date) -> Day:
    runs = day_runs(db, day)
    if not runs:
        return Day(day=day)
    standing = "FROM sightings WHERE superseded IS NULL AND day = ? AND lane = 'case' AND withdrawn = 0"
    violated = scalar(db, f"SELECT 1 {standing} AND outcome = 'violation' LIMIT 1", day)
    gaps = any(run.gaps and not run.replaced for run in runs)
    held = f"number IN (SELECT case_number {standing})"
    unsettled = f"SELECT count(*) FROM cases WHERE superseded IS NULL AND +settled = 0 AND {held}"
    signed = signatures(db, day)
    state = DayState.SIGNED if any(s.current for s in signed) else DayState.CHANGED if signed else DayState.NOT_SIGNED
    verdict = "violations" if violated else "incomplete" if gaps else "clean"
    return Day(
        day=day,
        state=state,
        verdict=verdict,
        runs=len(runs),
        last_run=runs[-1].run,
        open_cases=scalar(db, unsettled, day),
        signatures=signed,
    )
