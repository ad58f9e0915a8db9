"""The morning's job: judge the files, record the run if there is a ledger, and write the report."""

from dataclasses import replace
from pathlib import Path

from checker._config import DEFAULT_FILE
from checker._core.log import logged_step
from checker._core.progress import Progress, no_progress, sub_progress
from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._render.output import check_writable, write_outputs
from checker._result.result import Result


def check_and_record(
    request: Request,
    ledger: Path | None = None,
    progress: Progress = no_progress,
    by: str | None = None,
) -> Result:
    """Returns the result of the request, with its triage labels, and records it if a ledger is given."""
    if triage := request.config.triage:
        from checker._services.triage import labeling

        labeling.check(triage)
    result = run_pipeline(
        replace(request, for_ledger=ledger is not None),
        sub_progress(progress, 0, 0.9 if ledger else 1),
    )
    result = _note_unused_configs(request, result)
    if triage:
        with logged_step("Applying the triage rules"):
            result = labeling.label(result, triage)
    if ledger is not None:
        from checker._ledger.recording import record

        progress("Recording the run", 0.9)
        with logged_step("Recording the run"):
            result = replace(result, history=record(ledger, result, due_days=request.config.case_due_days, by=by))
    return result


def check_and_report(
    request: Request, out: Path, ledger: Path | None = None, xlsx: bool = False, progress: Progress = no_progress
) -> Result:
    """Does what `check_and_record` does, and writes the report and its files in `out`."""
    check_writable(out)
    result = check_and_record(request, ledger, sub_progress(progress, 0, 0.9))
    with logged_step("Writing the report"):
        write_outputs(result, out, xlsx, sub_progress(progress, 0.9, 1))
    return result


def _note_unused_configs(request: Request, result: Result) -> Result:
    """Returns the result with a notice of each config beside the inputs, which does nothing unless it is named."""
    beside = [source.path / DEFAULT_FILE for source in request.sources if source.path and source.path.is_dir()]
    unused = [path for path in beside if path.is_file()] if request.config.document is None else []
    notices = (
        f"The folder {path.parent.name} has a {path.name}, which was not used. Give it with --config."
        for path in unused
    )
    return replace(result, notices=(*result.notices, *notices))
