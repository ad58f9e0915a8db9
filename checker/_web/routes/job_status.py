"""The progress of a job."""

from fastapi import Response
from starlette.responses import JSONResponse

from checker._web.auth import Admitted, Router
from checker._web.tasks import Download
from checker._web.users import Role

area = Router()


@area.page("/work/{name}", Role.READ_ONLY)
def wait(visit: Admitted, name: str) -> Response:
    job = visit.desk.jobs.named(name)
    # A browser that is sent on to a download stays on this page, which would then show progress for ever.
    if job is None or (job.finished and not isinstance(job.answer, Download)):
        return visit.go(visit.own_page("next"))
    return visit.page("work.html", job=job, finished=job.finished)


@area.page("/work/{name}/progress", Role.READ_ONLY)
def progress(visit: Admitted, name: str) -> Response:
    job = visit.desk.jobs.named(name)
    if job is None or job.finished:
        return JSONResponse({"finished": True})
    return JSONResponse({"finished": False, "doing": job.doing, "done": job.done})
