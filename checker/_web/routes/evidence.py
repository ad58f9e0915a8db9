"""Bundles of evidence. A page comes before the file, since its maker must read any caution before sending it."""

import re
from collections.abc import Callable
from functools import partial

from fastapi import Response

from checker._services.evidence.bundle import Bundle, case_bundle, person_bundle
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.job_polling import fresh_answer, offered
from checker._web.request_context import RequestContext, address
from checker._web.routes.cases import case_named
from checker._web.users import Role

area = Router()


@area.page("/cases/{name}/evidence", Role.READ_ONLY)
def of_case(visit: Admitted, name: str) -> Response:
    case = case_named(visit, name).id
    return _bundle(visit, partial(case_bundle, visit.desk.ledger, case), case, f"/cases/{case}", "Cases")


@area.page("/persons/evidence", Role.READ_ONLY)
def of_person(visit: Admitted) -> Response:
    person = visit.text("name").strip()
    make = partial(person_bundle, visit.desk.ledger, person, visit.day("from"), visit.day("to"))
    return _bundle(visit, make, person, address("/persons/limits", name=person), "Persons")


def _bundle(visit: RequestContext, make: Callable[..., Bundle], about: str, back: str, section: str) -> Response:
    make = partial(make, attachments=bool(visit.text("attachments")), by=visit.user.name)
    name = f"evidence-{'-'.join(re.findall('[A-Za-z0-9]+', about))[:60] or 'person'}.zip"
    made = fresh_answer(visit, "Gathering the evidence", partial(tasks.make_bundle, make, name))
    if visit.text("download"):
        return offered(made.download)
    return visit.page("evidence.html", bundle=made.bundle, name=name, about=about, back=back, section=section)
