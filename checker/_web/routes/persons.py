"""Persons: who there is, their use of each limit over time, their headroom, and one date explained."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fastapi import Response

from checker._core.errors import PitcheckError, problems_of, user_error
from checker._ledger import recorded_findings
from checker._ledger.rows import Page
from checker._ledger.runs import last_day_run, runs
from checker._ledger.signoff import calendar
from checker._services.explain import subject, text
from checker._services.explain.explanation import explain
from checker._services.explain.headroom import headroom
from checker._services.explain.tradable import Leg, read_leg
from checker._web import tasks
from checker._web.auth import Admitted, Router
from checker._web.job_polling import answer
from checker._web.jobs import Errand
from checker._web.ownership_tree import ownership_tree
from checker._web.request_context import PAGE, RequestContext
from checker._web.usage import usage
from checker._web.users import Role

area = Router()
DAYS_SHOWN, MOST_LEGS = 10, 4


@area.page("/persons", Role.READ_ONLY)
def show_persons(visit: Admitted) -> Response:
    ledger, search = visit.desk.ledger, visit.text("q").strip()
    last = last_day_run(ledger)
    if not (last and visit.text("among") == "all"):
        return visit.page(
            "persons.html", last=last, persons=recorded_findings.persons(ledger, search, visit.offset, PAGE)
        )
    everyone = _asked(visit, "everyone", partial(tasks.spot_check, partial(subject.persons, ledger, last)))
    found = [name for name in everyone if search.casefold() in name.casefold()]
    return visit.page(
        "persons.html", last=last, persons=Page(tuple(found[visit.offset :][:PAGE]), len(found), visit.offset)
    )


@area.page("/persons/limits", Role.READ_ONLY)
def show_limits(visit: Admitted) -> Response:
    def work(name: str) -> dict[str, Any]:
        run = [day.day for day in calendar(visit.desk.ledger) if day.runs]
        until = visit.day("to")
        earlier = [day for day in run if until is None or day <= until]
        if not (days := earlier[-DAYS_SHOWN:]):
            raise user_error("no recorded run judged those dates", "choose a later date, or run a day first")
        return {
            "usage": _asked(visit, ("usage", name, *days), partial(usage, visit.desk.ledger, name, days)),
            "days": days,
            "earlier": next(reversed(earlier[:-DAYS_SHOWN]), None),
            "later": next(reversed(run[len(earlier) :][:DAYS_SHOWN]), None),
        }

    return _person_page(visit, "limits.html", work)


@area.page("/persons/explain", Role.READ_ONLY)
def show_explanation(visit: Admitted) -> Response:
    def work(name: str) -> dict[str, Any]:
        day = visit.day("date")
        question = partial(explain, visit.desk.ledger, name, day)
        found = _asked(visit, ("explain", name, day), partial(tasks.spot_check, question))
        tree = ownership_tree(found.subject.person, [(a.account, a.through) for a in found.subject.accounts])
        return {"found": found, "lead": text.explanation_sentence(found), "tree": tree}

    return _person_page(visit, "explain.html", work)


@area.page("/persons/headroom", Role.READ_ONLY)
def show_headroom(visit: Admitted) -> Response:
    def work(name: str) -> dict[str, Any]:
        day, legs, account = visit.day("date"), _legs(visit), visit.text("account").strip() or None
        question = partial(headroom, visit.desk.ledger, name, day, legs, account=account)
        found = _asked(visit, ("headroom", name, day, legs, account), partial(tasks.spot_check, question))
        return {"found": found, "lead": text.headroom_sentence(found)}

    return _person_page(visit, "headroom.html", work, most_legs=MOST_LEGS)


def _legs(visit: RequestContext) -> tuple[Leg, ...]:
    legs = []
    for n in range(1, MOST_LEGS + 1):
        quantity, symbol = visit.text(f"quantity{n}").strip(), visit.text(f"contract{n}").strip()
        if bool(quantity) != bool(symbol):
            raise user_error(f"the trade's leg {n} has no {'contract' if quantity else 'quantity'}", "fill in both")
        if quantity:
            legs.append(read_leg(visit.text(f"side{n}"), f"{quantity} {symbol}"))
    return tuple(legs)


def _asked(visit: RequestContext, key: object, errand: Errand[Any]) -> Any:
    """These answers rest on the recorded runs alone, so each holds until there is another."""
    return answer(visit, (key, *runs(visit.desk.ledger, limit=1)), "Working out the positions", errand)


def _person_page(
    visit: RequestContext, template: str, work: Callable[[str], dict[str, Any]], **values: Any
) -> Response:
    """A question that cannot be answered keeps its page, so that the name or the date can be put right."""
    if not (name := visit.text("name").strip()):
        return visit.go("/persons")
    try:
        return visit.page(template, name=name, problems=(), **values, **work(name))
    except PitcheckError as error:
        lines = [f"{problem.cause}; {problem.fix}" for problem in problems_of(error)]
        return visit.page(template, 400, name=name, problems=lines, **values)
