"""Pages whose answer a child process works out: given at once if it is quick, and after a progress page if not."""

import secrets
from collections.abc import Hashable
from typing import Any, TypeVar

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse

from checker._web.jobs import Job, Task
from checker._web.request_context import RequestContext
from checker._web.tasks import Download

T = TypeVar("T")
WAIT_SECONDS = 5.0
"""Seconds."""


class JobPending(Exception):
    def __init__(self, job: Job[Any]) -> None:
        self.job = job


def await_answer(ctx: RequestContext, key: Hashable, title: str, task: Task[T]) -> T:
    job = ctx.desk.jobs.ask(key, title, task)
    if not job.wait(WAIT_SECONDS):
        raise JobPending(job)
    if job.error:
        ctx.desk.jobs.forget(job)  # The cause may be mended by the next try.
        raise job.error
    assert job.answer is not None
    return job.answer


def await_fresh_answer(ctx: RequestContext, title: str, task: Task[T]) -> T:
    """For what must be worked out anew at each asking. The address gains a number, and only a reload is given again."""
    if not ctx.text("asking"):
        raise HTTPException(303, headers={"Location": ctx.link(asking=secrets.token_hex(8))})
    return await_answer(ctx, (ctx.user.name, ctx.link(download=None)), title, task)


def send_download(download: Download) -> FileResponse:
    return FileResponse(download.path, filename=download.name, media_type="application/octet-stream")
