"""Which files are read, as which table, and which are not."""

import gzip
import hashlib
import os

import pytest

from checker._core.errors import PitcheckError
from checker._inputs.model import Source
from checker._inputs.reader import read_inputs
from checker._inputs.settings import ReadSettings
from tests.inputs.helpers import POSITIONS, TRADES, error_from, fix, read_sources, save, zipped

HELD = POSITIONS + "2005-02-01,A,VT,2005-03,1\n"
OTHER = POSITIONS + "2005-02-01,B,VT,2005-03,2\n"


def test_what_is_no_table_is_named_and_not_read(read):
    others = {
        ".DS_Store": b"\0\0\0\1",
        "~$positions.xlsx": b"\5lock",
        "notes.txt": "Ask about the positions, today.\n",
        "README.md": HELD,
        "Read me.txt": fix(""),
        "pitcheck.yaml": "firm: X\n",
        "ledger.db": b"SQLite format 3\0",
        "out/findings.csv": "id,rule,outcome,date,account,product,expiry\n",
        "out/results.json": "{}",
        "out/report.html": "<p>",
        "Position limits policy.pdf": b"%PDF-1.4",
        "positions.pdf": b"%PDF-1.4",
        "staff.csv": "name,phone,room\nX,1,2\n",
        "AAPL.csv": "Date,Open,Close\n2005-02-01,1,2\n",
        "empty.txt": "",
        "logo.png": b"\x89PNG\r\n\x1a\n" + bytes(range(30)),
        "trade notes.txt": "Nothing today\n",
        "index.html": "<p>",
    }
    found = read({"positions.csv": HELD, ".git/positions.csv": OTHER, **others})
    assert found.feeds == [("positions.csv", "positions")]
    assert set(found.unread) == {".git", *others}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("positions.csv", "", "it is empty"),
        ("positions.pdf", b"%PDF-1.4", "format that pitcheck does not read"),
        ("positions.json", '[{"account": "A"}]', "JSON"),
        ("book.xlsx", b"PK\3\4 cut short", "damaged"),
        ("book.xls", "<html><table>", "HTML"),
        ("book.ods", zipped({"mimetype": "x"}), "format that pitcheck does not read"),
        ("day.7z", b"7z\xbc\xaf\x27\x1c\0\4" + bytes(range(30)), "format that pitcheck does not read"),
        ("positions.csv.gz", gzip.compress(HELD.encode(), mtime=0)[:-9], "damaged or cut short"),
        ("firm_positions.csv", "2005-02-01,A,VT,2005-03,6000\n", "no date column"),
        ("export.csv", "2005-02-01,A,VT,2005-03,6000\n2005-02-01,B,VT,2005-03,1\n", "no date column"),
        ("export.csv", "Tag,Kunde,Kontrakt,Menge\n2005-02-01,A,VTH05,6000\n", "'Kontrakt' for symbol"),
        ("export.csv", "date,product,expiry,quantity\n", "no account column"),
        ("export.csv", TRADES.replace("trade_id,", ""), "the trades table has no trade_id column"),
        ("trades.csv", HELD, "the trades table has no trade_id column"),
        ("positions.csv", "date,account,symbol,quantity,quantity\n2005-02-01,A,VTH05,1,2\n", "both headed"),
    ],
)
def test_a_file_that_is_meant_as_a_table_stops_the_run(read, name, content, cause):
    message = error_from(read, {"accounts.csv": "account\nA\n", name: content})
    assert message.startswith(name)
    assert cause in message


@pytest.mark.parametrize(
    ("name", "content", "table"),
    [
        ("Account 123.csv", HELD, "positions"),
        ("accounts.csv", HELD, "positions"),
        ("account_positions.csv", HELD, "positions"),
        ("EODPositions20050201.TXT", HELD, "positions"),
        ("trade_prices.csv", "date,symbol,settle\n", "prices"),
        ("account summary.csv", "date,account,equity\n", "balances"),
        ("accounts.csv", "account\nA\n", "accounts"),
        ("index/2005.csv", "Date,Open,Close\n", "index"),
    ],
)
def test_names_and_columns_together(read, name, content, table):
    assert read({name: content}).feeds == [(name, table)]


def test_the_same_bytes_count_once_however_they_are_packed(read):
    found = read({"positions.csv": HELD, "positions (1).csv": HELD, "old/day.zip": zipped({"a.csv": HELD})})
    assert found.feeds == [("positions.csv", "positions")]
    assert set(found.unread.values()) == {"it has the same bytes as positions.csv"}


def test_the_same_bytes_count_twice_where_the_name_gives_the_date(read):
    held = "account,symbol,quantity\nA,VTH05,1\n"
    found = read({"pos_20050201.csv": held, "pos_20050202.csv": held}, files={"pos_*": {"from_name": "pos_{date}.csv"}})
    assert found.rows(columns="day") == ["2005-02-01", "2005-02-02"]


def test_a_file_named_outright_is_read_once_and_as_named(tmp_path):
    folder = save(tmp_path / "in", {"trades.csv": HELD})
    found = read_sources(tmp_path, Source(folder), Source(folder / "trades.csv", "positions"))
    assert [(feed.file, feed.table, feed.named) for feed in found.inputs.feeds] == [("trades.csv", "positions", True)]


def test_feeds_are_in_order_of_name_and_no_two_files_share_one(tmp_path):
    folders = [save(tmp_path / name, {"positions.csv": content}) for name, content in (("b", HELD), ("a", OTHER))]
    feeds = read_sources(tmp_path, *map(Source, folders)).inputs.feeds
    assert [(feed.number, feed.origin, feed.file) for feed in feeds] == [
        (0, 0, "a/positions.csv"),
        (1, 1, "b/positions.csv"),
    ]
    assert feeds[1].sha256 == hashlib.sha256(HELD.encode()).hexdigest()


def test_an_archive_s_members_are_named_within_it_and_written_nowhere_else(read, tmp_path):
    archive = zipped({"../../positions.csv": HELD, "notes.txt": "Hello"})
    found = read({"day.zip": archive})
    assert found.feeds == [("day.zip/positions.csv", "positions")]
    assert found.inputs.feeds[0].sha256 == hashlib.sha256(archive).hexdigest()
    assert list(found.unread) == ["day.zip/notes.txt"]
    assert not list(tmp_path.rglob("positions.csv"))


@pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege on Windows")
def test_links_that_loop_or_lead_nowhere(tmp_path):
    folder = save(tmp_path / "in", {"positions.csv": HELD})
    (folder / "again").symlink_to(folder)
    assert len(read_sources(tmp_path, Source(folder)).feeds) == 1
    (folder / "trades.csv").symlink_to(folder / "gone")
    with pytest.raises(PitcheckError, match="broken link"):
        read_sources(tmp_path, Source(folder))


def test_a_file_that_grows_while_it_is_read_is_refused(tmp_path):
    folder = save(tmp_path / "in", {"positions.csv": HELD})

    def grow(doing, done):
        if doing.startswith("Reading"):
            (folder / "positions.csv").write_text(HELD + "2005-02-01,A,VT,2005-03,9000\n")

    with pytest.raises(PitcheckError, match="changed while it was being read"):
        read_inputs([Source(folder)], ReadSettings("UTC"), tmp_path / "scratch", grow)
