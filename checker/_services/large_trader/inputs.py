"""The firm's own files, ready to be judged. A filed report must never stand in for what it is checked against."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow.parquet as pq

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._core.tables import FEED_SHIFT, Staged
from checker._engine.request import Request
from checker._inputs.model import Inputs
from checker._inputs.settings import LargeTraderSettings
from checker._result.feed import FeedFormat
from checker._services.staging import close_days, stage_inputs, unread_notices


@dataclass(frozen=True, kw_only=True)
class FirmFiles:
    """The firm's own files, staged."""

    request: Request
    inputs: Inputs
    closes: tuple[date, ...]
    codes: LargeTraderSettings
    sources: tuple[Path, ...]
    """The files whose rows are used."""
    notices: tuple[str, ...]


@contextmanager
def open_firm_files(request: Request, filed: Collection[str] = ()) -> Iterator[FirmFiles]:
    """Yields the request's files, less any reports among them. `filed` has the SHA-256 of each report under review.

    Large-trader records count as positions only where nothing else gives any, and those under review never do.
    """
    with TemporaryDirectory(prefix="pitcheck-") as scratch:
        inputs = stage_inputs(request, Path(scratch))
        positions = [feed for feed in inputs.feeds if feed.table == "positions"]
        reports = [feed for feed in positions if feed.format is FeedFormat.LARGE_TRADER]
        if len(reports) == len(positions):
            reports = [feed for feed in reports if feed.sha256 in filed]
        if reports and len(reports) == len(positions):
            cause = "the only positions given are the filed report's own"
            raise user_error(cause, "give the firm's positions as INPUT, from its books")
        notices = []
        if reports:
            left_out = {feed.number for feed in reports}
            tables = {**inputs.tables, "positions": _without(inputs.tables["positions"], left_out)}
            inputs = replace(inputs, tables=tables, rejected=_without(inputs.rejected, left_out))
            names = join_words((feed.file for feed in reports), most=5)
            notices.append(f"Not counted as the firm's positions, being large-trader records: {names}.")
        sources = tuple(feed.path for feed in inputs.feeds if feed.path and feed not in reports)
        yield FirmFiles(
            request=request,
            inputs=inputs,
            closes=tuple(close_days(inputs)),
            codes=request.read_settings.large_trader,
            sources=sources,
            notices=(*notices, *unread_notices(inputs)),
        )


def _without(table: Staged, feeds: Collection[int]) -> Staged:
    """Returns a table without these feeds' rows. A staged file holds the rows of one feed."""
    files, rows = [], 0
    for file in table.files:
        with pq.ParquetFile(file) as parquet:
            first = next(parquet.iter_batches(1, columns=["ref"]))["ref"][0].as_py()
            if first >> FEED_SHIFT not in feeds:
                files.append(file)
                rows += parquet.metadata.num_rows
    return replace(table, files=tuple(files), rows=rows)
