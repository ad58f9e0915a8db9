"""Uploads and runs, with real child processes."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from checker._core.errors import PitcheckError
from checker._ledger import queue
from checker._ledger.recording import recorded_result
from checker._ledger.runs import restore_run, runs
from checker._services.evidence.replay import verify_bundle
from checker._web import tasks
from checker._web.auth import FORM_LIMIT
from checker._web.uploads import Tray, label
from tests.web.visitors import DAY, FILES, MARKUP, field, words

HEADINGS = "date,account,product,expiry,long,short\n"


def stored(office):
    return [path for path in office.desk.scratch.rglob("*") if path.is_file()]


def test_a_run_at_the_desk_finds_what_the_command_finds(open_office, demo_ledger):
    office = open_office(full=False)
    visitor = office.visitor("reviewer1")
    page = words(visitor.upload({path.name: path.read_bytes() for path in FILES}))
    assert "Trades , 21 rows" in page and "positions.csv, line 24: long is 'n/a'" in page
    assert runs(office.ledger) == []
    assert "positions.csv" not in office.visitor("approver1").get("/").text
    token = visitor.token()
    for _ in range(2):
        visitor.post("/run", data={"token": token, "date": str(DAY), "by": "approver1"}, follow_redirects=False)
    assert "Action needed: 3 violations" in visitor.settled().text
    ours, theirs = recorded_result(office.ledger, 1), recorded_result(demo_ledger, 1)
    assert ours.run_id == theirs.run_id and list(ours.findings) == list(theirs.findings)
    assert [run.by for run in runs(office.ledger)] == ["reviewer1"]
    assert stored(office) == []


def test_a_workbook_and_an_archive_keep_their_names_in_evidence_that_replays(open_office, tmp_path):
    office, sheet, archive = open_office(full=False), io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(sheet) as book:
        rows = book.add_worksheet("Sheet1")
        rows.write_row(0, 0, ["account", "owner"])
        rows.write_row(1, 0, ["A1", MARKUP])
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("positions.csv", f"{HEADINGS}2026-10-28,A1,VX,2026-12,60000,0\n")
        members.writestr("links.csv", f"parent,child,relation\nTop,{MARKUP.replace(chr(34), '')},controls\n")
    visitor = office.visitor("reviewer1")
    page = visitor.upload({"../../accounts.xlsx": sheet.getvalue(), "C:\\fakepath\\day.zip": archive.getvalue()})
    assert "No file of trades or orders" in page.text
    assert all(path.name.isalnum() and len(path.name) == 32 for path in stored(office)) and len(stored(office)) == 2
    visitor.run()
    feeds = recorded_result(office.ledger, 1).feeds
    assert [feed.file for feed in feeds] == ["accounts.xlsx", "day.zip/links.csv", "day.zip/positions.csv"]
    assert {entry.name for entry in restore_run(office.ledger, 1, tmp_path / "back").inputs} == {
        "accounts.xlsx",
        "day.zip",
    }

    case = queue.cases(office.ledger).items[0]
    assert case.subject == MARKUP
    pages = [
        visitor.get(path) for path in ("/", "/cases", f"/cases/{case.id}", "/persons", "/filings", "/runs/1/report")
    ]
    pages.append(visitor.get("/persons/explain", params={"name": MARKUP}))
    assert all("&lt;img src=x" in page.text and "<img" not in page.text for page in pages)

    offer = visitor.get(f"/cases/{case.id}/evidence")
    (bundle := tmp_path / "evidence.zip").write_bytes(visitor.get(f"{offer.url}&download=yes").content)
    assert verify_bundle(bundle).faults == ()


def test_a_file_that_cannot_be_read_is_named_as_its_user_knows_it_and_can_be_mended(open_office):
    office = open_office(full=False)
    visitor = office.visitor("reviewer1")
    page = visitor.upload({"trades.csv": f"{HEADINGS}2026-10-28,A1,VX,2026-12,1,0\n"})
    assert "could not be read" in page.text and "trades.csv:" in words(page)
    assert str(office.desk.scratch) not in page.text and '/run"' not in page.text
    visitor.submit("/files/table", {"file": field(page, "file"), "table": "positions"}, follow_redirects=False)
    assert "Run the checks for Wed 28 Oct 2026" in visitor.settled().text


def test_a_refused_run_shows_its_message_and_keeps_the_files(open_office):
    office = open_office(full=False)
    visitor = office.visitor("reviewer1")
    assert "nothing to judge yet" in visitor.upload({"accounts.csv": "account,owner\nA1,Fund\n"}).text
    page = visitor.run()
    assert "The run did not finish" in page.text and "no positions, trades or orders" in page.text
    assert len(stored(office)) == 1 and runs(office.ledger) == []
    visitor.submit("/files/remove")
    assert stored(office) == []


def test_progress_needs_no_script_and_a_run_can_be_stopped(open_office):
    office = open_office(full=False)
    visitor, tray = office.visitor("reviewer1"), office.tray("reviewer1")
    tray.add([("positions.csv", io.BytesIO(f"{HEADINGS}2026-10-28,A1,VX,2026-12,1,0\n".encode()))])
    with office.ledger_held():
        page = visitor.submit("/run")
        assert '<noscript><meta http-equiv="refresh"' in page.text and "<progress" in page.text
        assert visitor.get(f"/work/{tray.run.id}/progress").json()["finished"] is False
        assert "being checked" in visitor.submit("/files/remove").text
        assert visitor.get("/cases").status_code == 200
        page = visitor.submit("/run/stop")
    assert "stopped before it finished" in page.text and "refresh" not in page.text
    assert runs(office.ledger) == [] and stored(office) == [tray.uploads[0].path]


@pytest.mark.parametrize(("earlier", "chosen"), [(DAY, True), (date(2026, 10, 27), False)])
def test_an_earlier_date_is_left_out_only_if_it_was_run_before(office, earlier, chosen):
    visitor, tray = office.visitor("reviewer1"), office.tray("reviewer1")
    days = (earlier, date(2026, 10, 29))
    tray.reading = office.finished(
        tasks.Reading(
            feeds=(), unread_files=(), rejects=(), days=days, opening_days=frozenset([earlier]), runnable=True
        )
    )
    assert ('value="2026-10-29" selected' in visitor.get("/").text) == chosen


def test_the_limit_holds_while_the_bytes_come_in(open_office):
    office = open_office(full=False, upload_limit=1000)
    visitor = office.visitor("reviewer1")
    assert visitor.submit("/files/add", files={"files": ("a.csv", b"x" * (FORM_LIMIT + 2000))}).status_code == 413
    assert "up to 200 files and 1 kB" in visitor.submit("/files/add", files={"files": ("a.csv", b"x" * 1001)}).text
    assert visitor.submit("/cases/decide", {"reason": "x" * (FORM_LIMIT + 1)}).status_code == 413
    assert visitor.submit("/cases/decide", files={"files": ("a.csv", b"x")}).status_code == 400
    status, taken = office.endless_upload(visitor)
    assert status == 413 and FORM_LIMIT < taken < 2 * FORM_LIMIT
    assert office.endless_upload(office.visitor()) == (303, 0)
    assert office.endless_upload(office.visitor("auditor1")) == (403, 0)
    assert stored(office) == []


def test_a_tray_takes_all_of_an_upload_or_none(tmp_path):
    tray = Tray(folder=tmp_path, limit=10)
    tray.add([("a.csv", io.BytesIO(b"old"))])
    for refused in ([("a.csv", b"x" * 11)], [("x/b.csv", b"1"), ("y/b.csv", b"2")]):
        with pytest.raises(PitcheckError):
            tray.add([(name, io.BytesIO(content)) for name, content in refused])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    assert tray.add([("a.csv", io.BytesIO(b"x" * 10))]) == ["a.csv"]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"x" * 10]


@settings(derandomize=True, deadline=None)
@given(st.text(st.sampled_from("./\\\0\n a\u202e") | st.characters(), max_size=300))
def test_any_name_becomes_one_printable_label(sent):
    name = label(sent)
    assert name.isprintable() and name.strip(".") and len(name) <= 200 and not {"/", "\\"} & set(name)
    assert label(f"{sent}positions.csv").endswith("positions.csv")
