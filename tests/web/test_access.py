import json
from dataclasses import replace

import pytest

from checker._ledger.verification import entries
from checker._web import sessions
from checker._web.desk import Address
from checker._web.sessions import Attempts, Link, Sessions
from checker._web.users import Role, add_user, change_user, read_users, remove_user
from tests.web.visitors import PASSWORD, words


@pytest.fixture
def linked(open_office):
    keys = []
    office = open_office(named={}, link=Link(keys.append), link_user="owner")
    office.desk.link.offer()
    return office, keys


def test_the_link_works_once(linked):
    office, keys = linked
    first, second = office.visitor(), office.visitor()
    for wrong in ("", "guess", "é"):
        assert second.get("/enter", params={"key": wrong}).status_code == 403
    assert first.get(f"/enter?key={keys[0]}").url.path == "/"
    for spent in (keys[0], ""):
        assert second.get("/enter", params={"key": spent}).status_code == 403
    assert first.is_in and not second.is_in
    first.act("note", "1", note="Seen.")
    assert entries(office.ledger).items[0].by == "owner"


def test_a_new_link_goes_to_the_terminal_alone_and_cannot_spoil_an_unused_one(linked):
    office, keys = linked
    visitor = office.visitor()
    visitor.submit("/link")
    assert len(keys) == 1
    office.visitor().get(f"/enter?key={keys[0]}")
    page = visitor.submit("/link")
    assert len(set(keys)) == 2 and keys[1] not in page.text
    visitor.get(f"/enter?key={keys[1]}")
    assert visitor.is_in


def test_the_first_user_ends_the_link_and_its_sessions(linked):
    office, keys = linked
    inside, late = office.visitor(), office.visitor()
    inside.get(f"/enter?key={keys[0]}")
    office.desk.link.offer()
    add_user(office.desk.users_file, "owner", Role.READ_ONLY, PASSWORD)
    assert not inside.is_in
    assert late.get(f"/enter?key={keys[1]}").status_code == 403


def test_a_desk_that_loses_its_users_lets_nobody_in(office):
    visitor = office.visitor("approver1")
    office.desk.users_file.write_text("{")
    assert "not a file of users" in words(visitor.get("/cases"))
    office.desk.users_file.unlink()
    assert "The desk has no users" in words(visitor.get("/cases"))
    assert visitor.get("/enter?key=").status_code == 403


@pytest.mark.parametrize(
    "change",
    [
        lambda path: remove_user(path, "reviewer1"),
        lambda path: change_user(path, "reviewer1", password=PASSWORD),
        lambda path: change_user(path, "reviewer1", role=Role.APPROVER),
        lambda path: [change_user(path, "reviewer1", role=role) for role in (Role.READ_ONLY, Role.REVIEWER)],
        lambda path: (remove_user(path, "reviewer1"), add_user(path, "reviewer1", Role.REVIEWER, PASSWORD)),
    ],
)
def test_a_change_to_a_user_ends_their_sessions_alone(office, change):
    changed, other = office.visitor("reviewer1"), office.visitor("approver1")
    change(office.desk.users_file)
    assert not changed.is_in and other.is_in


def test_a_copied_cookie_dies_with_the_log_out(office):
    visitor = office.visitor("reviewer1")
    copy = office.visitor(cookies=dict(visitor.cookies))
    assert copy.is_in
    visitor.submit("/logout")
    assert not copy.is_in


def test_a_cookie_from_before_the_log_in_gains_nothing(office):
    visitor = office.visitor()
    before = visitor.token()
    planted = office.visitor(cookies=dict(visitor.cookies))
    visitor.log_in("reviewer1")
    assert visitor.is_in and not planted.is_in and visitor.token() != before


def test_sessions_lapse_when_idle_and_in_the_end(open_office):
    now = [0]
    office = open_office(sessions=Sessions(lambda: now[0]))
    idle, busy = office.visitor("auditor1"), office.visitor("reviewer1")
    for hour in range(1, 14):
        now[0] = hour * 3600
        assert busy.is_in == (hour <= 12)
        assert hour != 3 or not idle.is_in


@pytest.mark.parametrize("name", ["reviewer1", "nobody"])
def test_failed_log_ins_are_limited_alike_for_a_real_name_and_a_false_one(open_office, name):
    now = [0]
    office = open_office(attempts=Attempts(lambda: now[0]))
    for n in range(sessions.FAILURES_OF_A_NAME):
        answer = office.visitor(client=(f"192.0.2.{n}", 1)).log_in(name.upper() if n % 2 else f" {name}", "wrong")
        assert answer.status_code == 403 and "The name or the password is wrong" in answer.text
    answer = office.visitor().log_in(name)
    assert (answer.status_code, answer.headers["retry-after"]) == (429, "900")
    assert office.visitor("approver1").is_in
    now[0] = sessions.FAILURE_SECONDS
    assert office.visitor().log_in(name).status_code == (200 if name == "reviewer1" else 403)


def test_one_address_cannot_try_name_after_name(office):
    visitor = office.visitor()
    codes = [visitor.log_in(f"name{n}").status_code for n in range(sessions.FAILURES_OF_AN_ADDRESS + 1)]
    assert codes == [403] * sessions.FAILURES_OF_AN_ADDRESS + [429]
    assert office.visitor("reviewer1", client=("192.0.2.9", 1)).is_in


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/cases?q=a%20b", "/cases?q=a%20b")]
    + [(away, "/") for away in ("//other.example", "/\\other.example", "https://other.example", "/\t/x", "/\r\nA: b")],
)
def test_a_log_in_leads_only_to_the_desks_own_pages(office, wanted, reached):
    fields = {"name": "auditor1", "password": PASSWORD, "next": wanted}
    assert office.visitor().submit("/login", fields, follow_redirects=False).headers["location"] == reached


def test_changing_ones_password_needs_the_old_one_and_ends_other_sessions(office):
    here, elsewhere = office.visitor("auditor1"), office.visitor("auditor1")
    new = {"new-password": "other made-up words", "new-password-again": "other made-up words", "back": "/account"}
    refused = here.submit("/account/password", {"password": "wrong", **new})
    assert "not accepted" in refused.text and "other made-up" not in refused.text and elsewhere.is_in
    here.submit("/account/password", {"password": PASSWORD, **new})
    assert here.is_in and not elsewhere.is_in
    assert office.visitor().log_in("auditor1", "other made-up words").url.path == "/"
    assert read_users(office.desk.users_file)[0].role is Role.READ_ONLY


@pytest.mark.parametrize(
    ("host", "status"),
    [(host, 200) for host in ("127.0.0.1:8000", "localhost:8000", "LOCALHOST", "[::1]:8000")]
    + [(host, 400) for host in ("other.example", "localhost.other.example", "a@localhost", "localhost/x", "[", "")],
)
def test_the_host_is_checked(open_office, host, status):
    assert open_office(full=False).visitor().get("/login", headers={"host": host}).status_code == status


def test_behind_a_proxy_its_name_is_known_and_the_cookie_is_secure(open_office):
    public = "https://desk.example"
    office = open_office(address=replace(Address(), public_url=public))
    visitor = office.visitor(base_url=public, headers={"origin": public})
    cookie = visitor.get("/login").headers["set-cookie"].lower()
    assert all(flag in cookie for flag in ("httponly", "samesite=lax", "secure"))
    assert visitor.log_in("reviewer1").url.path == "/"
    assert visitor.get("/", headers={"host": "other.example"}).status_code == 400


def test_no_password_or_hash_reaches_the_ledger(office):
    office.visitor("reviewer1").act("note", "1", note="Seen.")
    stored = json.loads(office.desk.users_file.read_text())
    assert all(user["password_hash"].startswith("$argon2id$") for user in stored["users"])
    assert PASSWORD not in json.dumps(stored) and b"$argon2" not in office.ledger.read_bytes()
