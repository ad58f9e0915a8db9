"""Coming in and going out: the one-time link, logging in, and one's own password."""

import math
import secrets
import threading
import unicodedata

from fastapi import Response

from checker._core.errors import user_error
from checker._core.formatting import pluralize
from checker._ledger.chain import actor
from checker._web.auth import ANYONE, Admitted, Router
from checker._web.request_context import RequestContext
from checker._web.users import SHORTEST_PASSWORD, Role, User, change_user, find, password_fits

area = Router()
_HASHING = threading.Semaphore(2)
"""Each check of a password takes 64 MB."""


@area.page("/enter", ANYONE)
def enter(visit: Admitted) -> Response:
    desk = visit.desk
    if desk.link and not visit.users and desk.link.use(visit.text("key")):
        _begin(visit, User(actor(desk.link_user), Role.APPROVER), by_link=True)
    elif visit.session is None:
        return _door(visit, 403, "This link has been used, or is not the one that the desk printed.")
    return visit.go("/")


@area.form("/link", ANYONE)
def print_link(visit: Admitted) -> Response:
    if visit.desk.link and not visit.users:
        visit.desk.link.offer()
    return visit.go("/login?printed=yes")


@area.page("/login", ANYONE)
def door(visit: Admitted) -> Response:
    return visit.go(visit.own_page("next")) if visit.session else _door(visit)


@area.form("/login", ANYONE)
def log_in(visit: Admitted) -> Response:
    user = find(visit.users, visit.text("name"))
    wait, fits = _tried(visit, visit.text("name"), visit.text("password"))
    if wait:
        page = _door(
            visit, 429, f"Too many tries have failed. Try again in {pluralize(math.ceil(wait / 60), 'minute')}."
        )
        page.headers["Retry-After"] = str(math.ceil(wait))
        return page
    if not (user and fits):
        return _door(visit, 403, "The name or the password is wrong.")
    _begin(visit, user)
    return visit.go(visit.own_page("next"))


@area.form("/logout", Role.READ_ONLY)
def log_out(visit: Admitted) -> Response:
    visit.desk.sessions.end(visit.request.session["key"])
    visit.request.session.clear()
    return visit.go("/login")


@area.page("/account", Role.READ_ONLY)
def account(visit: Admitted) -> Response:
    return visit.page("account.html", shortest=SHORTEST_PASSWORD)


@area.form("/account/password", Role.READ_ONLY)
def change_password(visit: Admitted) -> Response:
    if visit.text("new-password") != visit.text("new-password-again"):
        raise user_error("the two new passwords differ", "type them again")
    wait, fits = _tried(visit, visit.user.name, visit.text("password"))
    if not fits:
        raise user_error("the present password was not accepted", "try again later" if wait else "type it again")
    with _HASHING:
        _begin(visit, change_user(visit.desk.users_file, visit.user.name, password=visit.text("new-password")))
    return visit.go("/account", "Your password is changed, and your other sessions have ended.")


def _door(visit: RequestContext, status: int = 200, complaint: str = "") -> Response:
    return visit.page("login.html", status, complaint=complaint)


def _tried(visit: RequestContext, name: str, password: str) -> tuple[float, bool]:
    """How long to wait before a try is allowed, and whether this one was right. A new password lifts a name's wait."""
    user, attempts = find(visit.users, name), visit.desk.attempts
    key = user or unicodedata.normalize("NFKC", " ".join(name.split())).casefold()[:200]
    if wait := attempts.wait(key, visit.request.client.host if visit.request.client else ""):
        return wait, False
    with _HASHING:
        if fits := password_fits(user, password):
            attempts.succeeded(key)
    return 0, fits


def _begin(visit: RequestContext, user: User, by_link: bool = False) -> None:
    """Nothing from before the log-in is kept, so a cookie that someone planted gains them nothing."""
    sessions = visit.desk.sessions
    sessions.end(visit.request.session.get("key", ""))
    key = sessions.begin(user, by_link)
    visit.request.session.update(key=key, token=secrets.token_urlsafe(32))
    visit.session = sessions.resume(key, [] if by_link else [user])
