"""A recorded run: its verdict, its files, and its report made again from the ledger."""

import re
from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache, partial
from hashlib import sha256
from pathlib import Path

from fastapi import Response
from starlette.exceptions import HTTPException

from checker._core.errors import PitcheckError
from checker._ledger.runs import Archive, RecordedRun, run_outline, runs
from checker._ledger.signoff import calendar
from checker._ledger.store import DamagedLedger, reading
from checker._render.output import FINDINGS, REPORT, RESULTS, WORKBOOK
from checker._render.verdict_summary import VerdictSummary
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.job_polling import answer, offered
from checker._web.request_context import RequestContext
from checker._web.security_headers import LOCKED, POLICY
from checker._web.users import Role

area = Router()
OUTPUTS = (REPORT, FINDINGS, WORKBOOK, RESULTS)
FEW_FINDINGS = 2000


@dataclass(frozen=True)
class RunVerdict:
    run: RecordedRun
    standing: VerdictSummary | None
    """None until it has been worked out."""


def verdict_of(visit: RequestContext, run: RecordedRun) -> RunVerdict:
    """A large run is weighed in a child process, and the page does not wait for it."""
    ledger = visit.desk.ledger
    if run.findings <= FEW_FINDINGS:
        return RunVerdict(run, _standing(ledger, run))
    errand = partial(tasks.run_standing, ledger, run.number)
    try:
        return RunVerdict(run, visit.desk.jobs.ask(run, "Summing up the run", errand).answer)
    except PitcheckError:
        return RunVerdict(run, None)


@lru_cache(maxsize=64)
def _standing(ledger: Path, run: RecordedRun) -> VerdictSummary:
    return tasks.run_standing(ledger, run.number)


@area.page("/runs/{number}", Role.READ_ONLY)
def show_run(visit: Admitted, number: int) -> Response:
    run = _run(visit, number)
    outline = run_outline(visit.desk.ledger, run.number)
    return visit.page("run.html", verdict=verdict_of(visit, run), run=run, outline=outline, outputs=OUTPUTS)


@area.page("/runs/{number}/report", Role.READ_ONLY)
def show_report(visit: Admitted, number: int) -> Response:
    """The report carries its stylesheet inside it, so its policy admits that one sheet, by its hash."""
    page = _output(visit, number, REPORT).path.read_bytes()
    sheet = re.search(rb"<style>(.*?)</style>", page, re.DOTALL)
    digest = b64encode(sha256(sheet[1].replace(b"\r\n", b"\n") if sheet else b"").digest()).decode()
    policy = f"{LOCKED}; form-action 'none'; img-src data:; style-src 'sha256-{digest}'"
    return Response(page, media_type="text/html", headers={POLICY: policy})


@area.page("/runs/{number}/files/{name}", Role.READ_ONLY)
def download(visit: Admitted, number: int, name: str) -> Response:
    if name not in OUTPUTS:
        raise HTTPException(404)
    return offered(_output(visit, number, name))


def _run(visit: RequestContext, number: int) -> RecordedRun:
    with reading(visit.desk.ledger) as db:
        try:
            return Archive(db).run(number)
        except DamagedLedger:
            raise
        except PitcheckError:
            raise HTTPException(404, f"The ledger has no run {number}.") from None


def _output(visit: RequestContext, number: int, name: str) -> tasks.Download:
    ledger, run = visit.desk.ledger, _run(visit, number)
    errand = partial(tasks.run_output, ledger, run.number, name)
    # A report names who has signed off, and which matters continue, so a later signature or run makes it again.
    signed = tuple(day.signatures for day in calendar(ledger, run.first_day, run.last_day))
    return answer(visit, (run, name, signed, *runs(ledger, limit=1)), f"Making {name}", errand)
