import json
from dataclasses import replace

import pytest

from checker._ledger.verification import entries
from checker._web import sessions
from checker._web.desk import Address
from checker._web.sessions import LoginLimiter, OneTimeLink, Sessions
from checker._web.users import Role, add_user, change_user, read_users, remove_user
from tests.web.client import PASSWORD, page_text


@pytest.fixture
def linked(open_site):
    keys = []
    site = open_site(named={}, link=OneTimeLink(keys.append), link_user="owner")
    site.desk.link.offer()
    return site, keys


def test_the_link_works_once(linked):
    site, keys = linked
    first, second = site.client(), site.client()
    for wrong in ("", "guess", "é"):
        assert second.get("/enter", params={"key": wrong}).status_code == 403
    assert first.get(f"/enter?key={keys[0]}").url.path == "/"
    for spent in (keys[0], ""):
        assert second.get("/enter", params={"key": spent}).status_code == 403
    assert first.logged_in and not second.logged_in
    first.act("note", "1", note="Seen.")
    assert entries(site.ledger).items[0].by == "owner"


def test_a_new_link_goes_to_the_terminal_alone_and_cannot_spoil_an_unused_one(linked):
    site, keys = linked
    client = site.client()
    client.submit("/link")
    assert len(keys) == 1
    site.client().get(f"/enter?key={keys[0]}")
    page = client.submit("/link")
    assert len(set(keys)) == 2 and keys[1] not in page.text
    client.get(f"/enter?key={keys[1]}")
    assert client.logged_in


def test_the_first_user_ends_the_link_and_its_sessions(linked):
    site, keys = linked
    inside, late = site.client(), site.client()
    inside.get(f"/enter?key={keys[0]}")
    site.desk.link.offer()
    add_user(site.desk.users_file, "owner", Role.READ_ONLY, PASSWORD)
    assert not inside.logged_in
    assert late.get(f"/enter?key={keys[1]}").status_code == 403


def test_a_desk_that_loses_its_users_lets_nobody_in(site):
    client = site.client("approver1")
    site.desk.users_file.write_text("{")
    assert "not a file of users" in page_text(client.get("/cases"))
    site.desk.users_file.unlink()
    assert "The desk has no users" in page_text(client.get("/cases"))
    assert client.get("/enter?key=").status_code == 403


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
def test_a_change_to_a_user_ends_their_sessions_alone(site, change):
    changed, other = site.client("reviewer1"), site.client("approver1")
    change(site.desk.users_file)
    assert not changed.logged_in and other.logged_in


def test_a_copied_cookie_dies_with_the_log_out(site):
    client = site.client("reviewer1")
    copy = site.client(cookies=dict(client.cookies))
    assert copy.logged_in
    client.submit("/logout")
    assert not copy.logged_in


def test_a_cookie_from_before_the_log_in_gains_nothing(site):
    client = site.client()
    before = client.token()
    planted = site.client(cookies=dict(client.cookies))
    client.log_in("reviewer1")
    assert client.logged_in and not planted.logged_in and client.token() != before


def test_sessions_lapse_when_idle_and_in_the_end(open_site):
    now = [0]
    site = open_site(sessions=Sessions(lambda: now[0]))
    idle, busy = site.client("auditor1"), site.client("reviewer1")
    for hour in range(1, 14):
        now[0] = hour * 3600
        assert busy.logged_in == (hour <= 12)
        assert hour != 3 or not idle.logged_in


@pytest.mark.parametrize("name", ["reviewer1", "nobody"])
def test_failed_log_ins_are_limited_alike_for_a_real_name_and_a_false_one(open_site, name):
    now = [0]
    site = open_site(login_limiter=LoginLimiter(lambda: now[0]))
    for n in range(sessions.FAILURES_PER_NAME):
        answer = site.client(client=(f"192.0.2.{n}", 1)).log_in(name.upper() if n % 2 else f" {name}", "wrong")
        assert answer.status_code == 403 and "The name or the password is wrong" in answer.text
    answer = site.client().log_in(name)
    assert (answer.status_code, answer.headers["retry-after"]) == (429, "900")
    assert site.client("approver1").logged_in
    now[0] = sessions.FAILURE_SECONDS
    assert site.client().log_in(name).status_code == (200 if name == "reviewer1" else 403)


def test_one_address_cannot_try_name_after_name(site):
    client = site.client()
    codes = [client.log_in(f"name{n}").status_code for n in range(sessions.FAILURES_PER_ADDRESS + 1)]
    assert codes == [403] * sessions.FAILURES_PER_ADDRESS + [429]
    assert site.client("reviewer1", client=("192.0.2.9", 1)).logged_in


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/cases?q=a%20b", "/cases?q=a%20b")]
    + [(away, "/") for away in ("//other.example", "/\\other.example", "https://other.example", "/\t/x", "/\r\nA: b")],
)
def test_a_log_in_leads_only_to_the_desks_own_pages(site, wanted, reached):
    fields = {"name": "auditor1", "password": PASSWORD, "next": wanted}
    assert site.client().submit("/login", fields, follow_redirects=False).headers["location"] == reached


def test_changing_ones_password_needs_the_old_one_and_ends_other_sessions(site):
    here, elsewhere = site.client("auditor1"), site.client("auditor1")
    new = {"new-password": "other made-up words", "new-password-again": "other made-up words", "back": "/account"}
    refused = here.submit("/account/password", {"password": "wrong", **new})
    assert "not accepted" in refused.text and "other made-up" not in refused.text and elsewhere.logged_in
    here.submit("/account/password", {"password": PASSWORD, **new})
    assert here.logged_in and not elsewhere.logged_in
    assert site.client().log_in("auditor1", "other made-up words").url.path == "/"
    assert read_users(site.desk.users_file)[0].role is Role.READ_ONLY


@pytest.mark.parametrize(
    ("host", "status"),
    [(host, 200) for host in ("127.0.0.1:8000", "localhost:8000", "LOCALHOST", "[::1]:8000")]
    + [(host, 400) for host in ("other.example", "localhost.other.example", "a@localhost", "localhost/x", "[", "")],
)
def test_the_host_is_checked(open_site, host, status):
    assert open_site(full=False).client().get("/login", headers={"host": host}).status_code == status


def test_behind_a_proxy_its_name_is_known_and_the_cookie_is_secure(open_site):
    public = "https://desk.example"
    site = open_site(address=replace(Address(), public_url=public))
    client = site.client(base_url=public, headers={"origin": public})
    cookie = client.get("/login").headers["set-cookie"].lower()
    assert all(flag in cookie for flag in ("httponly", "samesite=lax", "secure"))
    assert client.log_in("reviewer1").url.path == "/"
    assert client.get("/", headers={"host": "other.example"}).status_code == 400


def test_no_password_or_hash_reaches_the_ledger(site):
    site.client("reviewer1").act("note", "1", note="Seen.")
    stored = json.loads(site.desk.users_file.read_text())
    assert all(user["password_hash"].startswith("$argon2id$") for user in stored["users"])
    assert PASSWORD not in json.dumps(stored) and b"$argon2" not in site.ledger.read_bytes()
