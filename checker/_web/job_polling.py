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
"""How long a request waits for its answer before the progress page is shown."""


class JobPending(Exception):
    """A signal that the answer is not ready, which sends the browser to the job's progress page."""

    def __init__(self, job: Job[Any]) -> None:
        self.job = job


def await_answer(ctx: RequestContext, key: Hashable, title: str, task: Task[T]) -> T:
    """Returns the task's answer, which is kept under `key`. Raises `JobPending` if it takes too long."""
    job = ctx.desk.jobs.ask(key, title, task)
    if not job.wait(WAIT_SECONDS):
        raise JobPending(job)
    if job.error:
        ctx.desk.jobs.forget(job)  # The cause may be fixed by the next try.
        raise job.error
    assert job.answer is not None
    return job.answer


def await_fresh_answer(ctx: RequestContext, title: str, task: Task[T]) -> T:
    """Returns an answer that is worked out anew for each request.

    The address gains a random number as its key, so only a reload gets the same answer again.
    """
    if not ctx.text("asking"):
        raise HTTPException(303, headers={"Location": ctx.link(asking=secrets.token_hex(8))})
    return await_answer(ctx, (ctx.user.name, ctx.link(download=None)), title, task)


def send_download(download: Download) -> FileResponse:
    """Returns the response that makes a browser save the file."""
    return FileResponse(download.path, filename=download.name, media_type="application/octet-stream")
