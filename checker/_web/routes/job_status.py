"""The progress of a job."""

from fastapi import Response
from starlette.responses import JSONResponse

from checker._web.auth import Admitted, Router
from checker._web.tasks import Download
from checker._web.users import Role

router = Router()


@router.page("/work/{name}", Role.READ_ONLY)
def wait(ctx: Admitted, name: str) -> Response:
    """Returns the job's progress page or, once it has finished, a redirect to the page that asked for it."""
    job = ctx.desk.jobs.find(name)
    # A browser that is sent on to a download stays on this page, which would then show progress for ever.
    if job is None or (job.finished and not isinstance(job.answer, Download)):
        return ctx.redirect(ctx.local_url("next"))
    return ctx.render("work.html", job=job, finished=job.finished)


@router.page("/work/{name}/progress", Role.READ_ONLY)
def progress(ctx: Admitted, name: str) -> Response:
    """Returns the job's progress as JSON, for the page's script."""
    job = ctx.desk.jobs.find(name)
    if job is None or job.finished:
        return JSONResponse({"finished": True})
    return JSONResponse({"finished": False, "doing": job.doing, "done": job.done})
