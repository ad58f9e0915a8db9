"""Recording a run, wholly or not at all, and giving it back."""

import sqlite3
import tempfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from checker._core.errors import user_error
from checker._core.formatting import pluralize
from checker._ledger import blob_store
from checker._ledger.chain import actor
from checker._ledger.filings_sync import update_register
from checker._ledger.merge_findings import Intake
from checker._ledger.recorded_findings import HOLDER, Category, case_id, first_day, lane_of
from checker._ledger.rows import put
from checker._ledger.runs import Archive
from checker._ledger.serialization import Packed, outline_of, pack
from checker._ledger.signoff import DayRun, day_runs, signatures
from checker._ledger.store import Transaction, reading, writing
from checker._ledger.stored_result import load_result
from checker._result.finding import Outcome
from checker._result.result import History, Result, SignOff


def record(
    path: Path, result: Result, *, due_days: int = 5, by: str | None = None, at: datetime | None = None
) -> History:
    """Keeps a run with its files, and updates the cases and filings. A new case is due in `due_days` weekdays."""
    # A date that the calendar does not reach has no next business day, so it joins no other.
    result = replace(result, next_days={day: result.next_days.get(day, day) for day in result.days})
    by, outline = actor(by), outline_of(result)
    path.parent.mkdir(parents=True, exist_ok=True)
    # Beside the ledger, since the system's temporary folder may be small, or kept in memory.
    with tempfile.TemporaryFile(dir=path.parent) as scratch:
        spool = blob_store.Spool(scratch)
        _spool_files(path, result, spool)
        packed = pack(result, outline, spool)
        with writing(path, "run", by, at, create=True) as pen:
            spool.keep(pen)
            _enter_run(pen, result, packed)
            intake = Intake(pen, result, outline, due_days)
            intake.take(packed)
            for day in result.days:
                _enter_day(pen, result, intake, day)
            update_register(pen, intake, dict(result.next_days))
            history = _history(pen.db, result)
            days = " to ".join(map(str, sorted({*result.days[:1], *result.days[-1:]}))) or "no day"
            pen.summary = (
                f"run {result.run_id[:12]} of {days}: {result.verdict}, {pluralize(len(result.findings), 'finding')}"
            )
    return replace(history, head=pen.head, notices=intake.docket.notices())


def recorded_result(path: Path, run: int) -> Result:
    """A run as it was. Its history has the head that its report printed, and the cases and sign-offs of today."""
    with reading(path) as db:
        archive = Archive(db)
        head, result = archive.run(run).head, load_result(archive, run)
        return replace(result, history=replace(_history(db, result), head=head))


def _spool_files(path: Path, result: Result, spool: blob_store.Spool) -> None:
    wanted = {feed.sha256 for feed in result.feeds} | {document.sha256 for document in result.manifest.documents}
    if path.exists():
        with reading(path) as db:
            wanted = {sha256 for sha256 in wanted if not blob_store.holds(db, sha256)}
    for document in result.manifest.documents:
        if document.sha256 in wanted:
            spool.add(document.name, document.content)
    for feed in result.feeds:
        if feed.path and feed.sha256 in wanted:
            wanted.remove(feed.sha256)
            if not feed.path.is_file():
                cause = "this came through a pipe or has been removed, so the run was not recorded"
                raise user_error(cause, "save it as a file, then run again", feed.file)
            with feed.path.open("rb") as file:
                if spool.add(feed.file, file) != feed.sha256:
                    cause = "this file changed while it was being checked, so the run was not recorded"
                    raise user_error(cause, "wait until it is complete, then run again", feed.path)


def _enter_run(pen: Transaction, result: Result, packed: Packed) -> None:
    first, last = (result.days[0].isoformat(), result.days[-1].isoformat()) if result.days else (None, None)
    counts = (len(result.findings), result.action_required, len(result.gaps))
    parts = (packed.outline, packed.presence, packed.margin)
    pen.db.execute(
        "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (result.run_id, result.firm, first, last, result.verdict.value, *counts, *parts, pen.number),
    )
    pen.db.executemany("INSERT INTO pages VALUES (?, ?, ?)", ((*page, pen.number) for page in enumerate(packed.pages)))


def _enter_day(pen: Transaction, result: Result, intake: Intake, day: date) -> None:
    standing = [run for run in day_runs(pen.db, day) if not run.replaced]
    replaced = [run for run in standing if intake.resupply(run.run, pen.number).replaces(day)]
    for run in replaced:
        put(pen, "days", replace(run, replaced=True))
    # Yesterday's close comes again with today's files, but without yesterday's trades. The fuller run still stands.
    in_passing = (
        day != result.days[-1]
        and day not in intake.changed
        and any(intake.resupply(pen.number, run.run).had_the_rows(day) for run in standing if run not in replaced)
    )
    gaps = len(result.gaps)
    changed = not standing or day in intake.changed or (gaps > max(run.gaps for run in standing) and not in_passing)
    put(pen, "days", DayRun(day, pen.number, result.next_days[day], gaps, changed, in_passing))


def _history(db: sqlite3.Connection, result: Result) -> History:
    since, cases = {}, {}
    for batch in result.findings.columns("id", "series", "date", "outcome").to_batches(10_000):
        for key, series, day, outcome in zip(*(column.to_pylist() for column in batch), strict=True):
            lane = lane_of(Outcome(outcome))
            if lane is not Category.FILING and (row := db.execute(HOLDER, (key,)).fetchone()):
                cases[key] = case_id(row[0])
            if series != key and (began := first_day(db, series, lane, day)) < day:
                since[key] = began
    signed = (SignOff(s.day, s.by, s.at) for day in result.days for s in signatures(db, day) if s.current)
    return History("", since, cases, tuple(signed))
