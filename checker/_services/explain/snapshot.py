"""Gets the engine ready for one date, from input files or from the files that a ledger keeps."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow.compute as pc
import pyarrow.parquet as pq

from checker._checks.context import RunContext
from checker._config import Config, load_config
from checker._core.errors import user_error
from checker._core.formatting import join_words, pluralize
from checker._engine import coverage
from checker._engine.pipeline import PreparedRun, prepare_run
from checker._engine.request import Request
from checker._inputs.model import Inputs, Source
from checker._inputs.reader import read_inputs
from checker._inputs.settings import ReadSettings
from checker._prepare import input_gaps
from checker._refdata.calendar import Calendar
from checker._result.coverage import Gap, GapCode
from checker._services.rulebook import load_rulebook

DataSource = Request | Path
"""Input files with their packs and config, or a ledger."""


@dataclass(frozen=True)
class Snapshot:
    ready: PreparedRun
    day: date
    """The date of the positions."""
    asked: date
    """The date of the rules. It is later than `day` where a close was carried into the next business day."""

    @property
    def run(self) -> RunContext:
        return self.ready.run

    @property
    def has_close(self) -> bool:
        return self.day in self.ready.placing.days["positions"]


@contextmanager
def open_snapshot(
    basis: DataSource, day: date | None, rules: Sequence[Path] = (), carry: bool = False
) -> Iterator[Snapshot]:
    """With no date, the latest whose positions are known. With `carry`, a date with no rows opens on the close before.

    `rules` are packs to add to those that a ledger keeps.
    """
    with TemporaryDirectory(prefix="pitcheck-") as scratch, ExitStack() as stack:
        notices: list[str] = []
        doubts: list[Gap] = []
        if isinstance(basis, Path):
            basis = _recorded(basis, day, Path(scratch), rules, carry, notices, doubts)
        day = day or basis.day or basis.last_day
        inputs = staged(basis, Path(scratch) / "staged")
        closes = close_days(inputs)

        def prepare(first: date, last: date | None) -> PreparedRun:
            stack.close()
            request = replace(basis, day=None, first_day=first, last_day=last, engine="duckdb")
            return stack.enter_context(prepare_run(request, inputs=inputs))

        # With no date given the range stays open, so that later rows which could not be used are reported.
        ready = prepare(day or closes[-1], day)
        home, traded = ready.run.contracts.home, ready.placing.days["trades"]
        if day is None:
            day = asked = closes[-1]
            if home.covers(day) and (following := home.add(day, 1)) in traded:
                day = asked = following
                ready = prepare(day, None)
        else:
            asked, eve = day, _eve(home, day)
            if carry and day not in closes and day not in traded and eve in closes and eve and home.is_open(day):
                ready, day = prepare(eve, asked), eve
                notices.append(f"The files have no rows for {asked}, so it opens with the close of {day}.")
            elif day not in closes and not (day in traded and eve in closes):
                held = str(closes[0]) if len(closes) == 1 else f"{closes[0]} to {closes[-1]}"
                raise user_error(f"the files have no closing positions for {day}", f"supply them; they cover {held}")
        run = ready.run
        input_gaps.report_unruled_slots(run, ready.placing)
        input_gaps.report_missing_closes(run, ready.placing)
        report_missing_tables(run, ("trades", "accounts", "links", "exemptions", "contracts"))
        run.gaps += doubts
        run.notices[:0] = [*notices, *coverage.replacement_notices(run)]
        if inputs.passed_over:
            run.notices.append(f"Passed over: {join_words((entry.file for entry in inputs.passed_over), most=5)}.")
        yield Snapshot(ready, day, asked)


def staged(request: Request, scratch: Path) -> Inputs:
    return read_inputs(request.sources, read_settings(request), scratch)


def read_settings(request: Request) -> ReadSettings:
    return ReadSettings.from_config(request.config.reading, request.config.time_zone, request.rulebook.home.time_zone)


def close_days(inputs: Inputs) -> list[date]:
    """The dates that have closing positions, in order. There is at least one."""
    days: set[date] = set()
    for file in inputs.tables["positions"].files if "positions" in inputs.tables else ():
        with pq.ParquetFile(file) as parquet:
            for batch in parquet.iter_batches(columns=["day"]):
                days.update(pc.unique(batch["day"]).to_pylist())
    if not days:
        unread = f" ({pluralize(inputs.rejected.rows, 'row')} could not be read)" if inputs.rejected.rows else ""
        raise user_error(f"found no positions{unread}", "supply a file such as positions.csv; pitcheck run says more")
    return sorted(days)


def _eve(calendar: Calendar, day: date) -> date | None:
    return calendar.add(day, -1) if calendar.covers(day) else None


def report_missing_tables(run: RunContext, tables: Sequence[str]) -> None:
    """Of the tables that the config requires, only those named can change the answer."""
    for table in tables:
        if table in run.config.require and not run.has(table):
            run.gap(GapCode.MISSING_INPUT, f"The config requires the {table} table, and no file supplied it.")


def _recorded(
    ledger: Path,
    day: date | None,
    folder: Path,
    rules: Sequence[Path],
    carry: bool,
    notices: list[str],
    doubts: list[Gap],
) -> Request:
    """A day may have been run once for each desk, and a person's accounts may be on several: all are read together."""
    from checker._ledger import runs

    last = runs.last_day_run(ledger)
    day = last if day is None or (carry and last and day > last) else day
    standing = (runs.current_runs(ledger, day) or runs.runs(ledger, day, limit=1)) if day else []
    if not standing:
        fix = f"run that day with --ledger first; the last day run is {last}" if last else "run a day with --ledger"
        raise user_error(f"no recorded run judged {day or 'any day'}", fix, ledger)
    restored = [runs.restore_run(ledger, run.number, folder / f"run-{run.number}") for run in standing]
    latest, several = restored[0], len(restored) > 1
    sources = [
        Source(entry.path, entry.table, name=f"entry-{held.run.number:06}/{entry.name}" if several else entry.name)
        for held in restored
        for entry in held.inputs
    ]
    names = join_words(f"{run.run_id[:12]} (entry {run.number})" for run in standing)
    notices.append(f"From the ledger: the files, packs and config of {'runs' if several else 'run'} {names}.")
    documents = {
        tuple(file.read_bytes() for file in (*held.own_packs, held.config) if file is not None) for held in restored
    }
    if len(documents) > 1:
        message = "These runs had different configs or packs, and the latest's were used for all of their files."
        doubts.append(Gap(GapCode.DUPLICATE, f"{message} Run the day's files together."))
    rulebook = load_rulebook([*latest.own_packs, *rules], shipped=latest.shipped_packs)
    return Request(sources, rulebook, load_config(latest.config) if latest.config else Config(), day)
