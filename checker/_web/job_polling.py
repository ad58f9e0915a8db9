"""Pages whose answer a child process works out: given at once if it is quick, and after a progress page if not."""

import secrets
from collections.abc import Hashable
from typing import Any, TypeVar

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse

from checker._web.jobs import Errand, Job
from checker._web.request_context import RequestContext
from checker._web.tasks import Download

T = TypeVar("T")
PATIENCE = 5.0
"""Seconds."""


class NotYet(Exception):
    def __init__(self, job: Job[Any]) -> None:
        self.job = job


def answer(visit: RequestContext, key: Hashable, title: str, errand: Errand[T]) -> T:
    job = visit.desk.jobs.ask(key, title, errand)
    if not job.wait(PATIENCE):
        raise NotYet(job)
    if job.error:
        visit.desk.jobs.forget(job)  # The cause may be mended by the next try.
        raise job.error
    assert job.answer is not None
    return job.answer


def fresh_answer(visit: RequestContext, title: str, errand: Errand[T]) -> T:
    """For what must be worked out anew at each asking. The address gains a number, and only a reload is given again."""
    if not visit.text("asking"):
        raise HTTPException(303, headers={"Location": visit.link(asking=secrets.token_hex(8))})
    return answer(visit, (visit.user.name, visit.link(download=None)), title, errand)


def offered(download: Download) -> FileResponse:
    return FileResponse(download.path, filename=download.name, media_type="application/octet-stream")
