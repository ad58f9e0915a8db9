"""What the child processes do. Each imports its own tools, so that a child starts quickly."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from checker._core.log import logged_step
from checker._core.progress import Progress, sub_progress
from checker._result.feed import Feed, UnreadFile

if TYPE_CHECKING:
    from checker._config import Config
    from checker._inputs.model import Inputs, Source
    from checker._ledger.verification import Verification
    from checker._render.verdict_summary import VerdictSummary
    from checker._services.evidence.bundle import Bundle

T = TypeVar("T")
_REJECTS_SHOWN = 10


@dataclass(frozen=True)
class RejectedRow:
    file: str
    line: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class ReadPreview:
    """A preview of how a set of files reads, before anything is judged or recorded."""

    feeds: tuple[Feed, ...]
    unread_files: tuple[UnreadFile, ...]
    rejects: tuple[RejectedRow, ...]
    days: tuple[date, ...]
    opening_days: frozenset[date]
    """Those of `days` that have positions and nothing else."""
    runnable: bool


@dataclass(frozen=True)
class RunReceipt:
    """The ledger's notices about a run that it has recorded."""

    notices: tuple[str, ...]


@dataclass(frozen=True)
class Download:
    """A file in a job's folder, and the name to save it under."""

    path: Path
    name: str


@dataclass(frozen=True)
class BundleDownload:
    """A bundle of evidence, and its file."""

    bundle: "Bundle"
    download: Download


def preview_files(sources: Sequence["Source"], config: "Config", folder: Path, progress: Progress) -> ReadPreview:
    """Returns how the files read, and the dates that they hold."""
    from tempfile import TemporaryDirectory

    from checker._engine.pipeline import has_something_to_judge, prepare_run
    from checker._inputs.reader import read_inputs
    from checker._prepare.run import JUDGED_TABLES
    from checker._services.workspace import open_workspace

    request = open_workspace(config).request(sources)
    days: dict[str, set[date]] = {}
    with TemporaryDirectory() as scratch:
        inputs = read_inputs(sources, request.read_settings, Path(scratch), sub_progress(progress, 0, 0.65))
        if runnable := has_something_to_judge(inputs):
            with prepare_run(request, progress, inputs) as prepared:
                days = {table: set(prepared.context.days[table]) for table in JUDGED_TABLES}
        rejects = _first_rejects(inputs)
    traded = {day for table, held in days.items() if table != "positions" for day in held}
    every = traded | days.get("positions", set())
    return ReadPreview(
        feeds=inputs.feeds,
        unread_files=inputs.passed_over,
        rejects=rejects,
        days=tuple(sorted(every)),
        opening_days=frozenset(every - traded),
        runnable=runnable,
    )


def _first_rejects(inputs: "Inputs") -> tuple[RejectedRow, ...]:
    import pyarrow.parquet as pq

    from checker._core.tables import FEED_SHIFT

    found = []
    for path in inputs.rejected.files[:_REJECTS_SHOWN]:
        with pq.ParquetFile(path) as file:
            for row in next(file.iter_batches(_REJECTS_SHOWN, columns=["ref", "reason"])).to_pylist():
                feed, line = divmod(row["ref"], 1 << FEED_SHIFT)
                found.append(RejectedRow(inputs.feeds[feed].file, line, row["reason"]))
    return tuple(found[:_REJECTS_SHOWN])


def run_files(
    sources: Sequence["Source"],
    config: "Config",
    day: date | None,
    ledger: Path,
    by: str,
    folder: Path,
    progress: Progress,
) -> RunReceipt:
    """Judges the files, and records the run in the ledger."""
    from checker._services.run import check_and_record
    from checker._services.workspace import open_workspace

    result = check_and_record(open_workspace(config).request(sources, day=day), ledger, progress, by)
    return RunReceipt(result.history.notices if result.history else ())


def summarize_run(
    ledger: Path, run: int, folder: Path | None = None, progress: Progress | None = None
) -> "VerdictSummary":
    """Returns the verdict as the run's report words it."""
    from checker._ledger.recording import recorded_result
    from checker._render.verdict_summary import summarize_verdict
    from checker._result.matters import group_matters

    result = recorded_result(ledger, run)
    return summarize_verdict(result, group_matters(result))


def write_run_output(ledger: Path, run: int, name: str, folder: Path, progress: Progress) -> Download:
    """Writes one of the files that `pitcheck run` writes, made again from the ledger."""
    from checker._ledger.recording import recorded_result
    from checker._render import findings_csv, output, report, results_json, workbook

    writers = {
        output.REPORT: report.write_report,
        output.RESULTS: results_json.write_results_json,
        output.FINDINGS: findings_csv.write_findings_csv,
        output.WORKBOOK: workbook.write_workbook,
    }
    progress("Fetching the run from the ledger", 0)
    result = recorded_result(ledger, run)
    progress(f"Writing {name}", 0.5)
    writers[name](result, folder / name, sub_progress(progress, 0.5, 1))
    return Download(folder / name, name)


def verify_ledger(ledger: Path, head: str | None, folder: Path, progress: Progress) -> "Verification":
    from checker._ledger.verification import verify

    with logged_step("Checking the ledger"):
        return verify(ledger, head, progress)


def answer_question(question: Callable[[], T], folder: Path, progress: Progress) -> T:
    """Returns the answer to a question about positions, such as `explain` or `headroom`."""
    progress("Reading the day's files from the ledger", 0.2)
    return question()


def make_bundle(make: Callable[..., "Bundle"], name: str, folder: Path, progress: Progress) -> BundleDownload:
    bundle = make(folder / "evidence.zip", progress=progress)
    return BundleDownload(bundle, Download(bundle.path, name))
