"""Each feed says which reader it came through."""

import gzip
from dataclasses import replace

import pyarrow as pa
import pytest

from checker._inputs.model import Source
from checker._result.codec import from_plain, to_plain
from checker._result.feed import Feed, FeedFormat
from tests.inputs.helpers import DAY, POSITIONS, fix, parquet, read_sources, workbook
from tests.inputs.statements import ACTIVITY, FLEX, RECORDS

HELD = {"date": [DAY], "account": ["A"], "symbol": ["VTH05"], "quantity": [1]}


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", POSITIONS, FeedFormat.CSV),
        ("a.xlsx", workbook({"A": [list(HELD), [DAY, "A", "VTH05", 1]]}), FeedFormat.WORKBOOK),
        ("a.parquet", parquet(HELD), FeedFormat.PARQUET),
        ("a.log", fix("", "35=D 11=O 38=1"), FeedFormat.FIX),
        ("a.xml", FLEX, FeedFormat.IB_FLEX),
        ("activity.csv", ACTIVITY, FeedFormat.IB_ACTIVITY),
        ("a.txt", RECORDS, FeedFormat.LARGE_TRADER),
        ("a.txt.gz", gzip.compress(RECORDS.encode()), FeedFormat.LARGE_TRADER),
    ],
    ids=lambda value: value if isinstance(value, FeedFormat) else "",
)
def test_each_reader_names_its_format(read, name, content, expected):
    assert {feed.format for feed in read({name: content}).inputs.feeds} == {expected}


def test_a_format_survives_storage_and_a_feed_stored_without_one_still_opens(tmp_path):
    (feed,) = read_sources(tmp_path, Source(None, "positions", pa.table(HELD))).inputs.feeds
    stored = to_plain(feed)
    assert from_plain(Feed, stored).format is FeedFormat.DATAFRAME
    del stored["format"]
    assert from_plain(Feed, stored) == replace(feed, format=None)
