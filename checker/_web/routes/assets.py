"""The stylesheet, the script and the icon. They hold nothing of the firm's."""

from fastapi import Response

from checker._core.folders import REPORTS
from checker._render.jinja_env import stylesheet
from checker._web.auth import ANYONE, Router

router = Router()
_KEEP = {"Cache-Control": "max-age=300"}


@router.page("/desk.css", ANYONE)
def styles() -> Response:
    return Response(
        stylesheet("base.css", "report.css", "rulebook/rulebook.css", "desk/desk.css"),
        media_type="text/css",
        headers=_KEEP,
    )


@router.page("/desk.js", ANYONE)
def script() -> Response:
    return Response((REPORTS / "desk" / "desk.js").read_bytes(), media_type="text/javascript", headers=_KEEP)


@router.page("/icon.svg", ANYONE)
def icon() -> Response:
    return Response((REPORTS / "desk" / "icon.svg").read_bytes(), media_type="image/svg+xml", headers=_KEEP)
