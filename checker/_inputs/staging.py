"""Typing one extract on worker threads, and writing its rows to Parquet as they come."""

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from checker._core.errors import PitcheckError, user_error
from checker._core.progress import Progress
from checker._core.tables import REJECTED
from checker._inputs.cells.text import fold_text
from checker._inputs.columns import COLUMNS, JUDGED, Kind
from checker._inputs.extract import BATCH_ROWS, Extract, Piece, marker_column
from checker._inputs.locale_inference import Clues, Evidence, InferredLocale, Locale, pooled, settle
from checker._inputs.mapping.header_aliases import zone_in
from checker._inputs.mapping.table_detection import leaning_of
from checker._inputs.non_data_rows import SkipReason
from checker._inputs.parallel import in_order
from checker._inputs.row_parser import RowParser, Typed
from checker._inputs.settings import ReadSettings

WORKERS = max(2, min(pa.cpu_count(), 4))
"""More would only add batches in flight: one thread reads the file and writes the Parquet."""

_AHEAD = WORKERS + 1
_ATTEMPTS = 5
_DICTIONARY_BYTES = 8 << 20
_NEVER_BLANK = ("row_id", "ref", "trade_id", "order_id", "day", "instant", "account", "spelling", "longs", "shorts")
_VARIED = ("trade_id", "order_id", "group_id")
"""Columns with too many values for a dictionary to pay."""


@dataclass
class Tally:
    """What became of an extract's rows."""

    rows: int = 0
    rejected: int = 0
    clues: Clues = field(default_factory=dict)
    set_aside: Counter[SkipReason] = field(default_factory=Counter)

    def add(self, typed: Typed) -> None:
        self.rows += typed.rows.num_rows
        self.rejected += typed.rejected.num_rows
        self.clues = pooled(self.clues, typed.clues)
        self.set_aside.update(typed.set_aside)


def typist_for(extract: Extract, feed: int, settings: ReadSettings) -> RowParser:
    """With the style that is likeliest before any row is read."""
    layout, conventions, head = extract.layout, extract.layout.conventions, extract.layout.head
    # A format's own zone gives way to a setting for this very file, but not to one for all files.
    zone = (settings.conventions(head.file) if extract.zone else conventions).time_zone or extract.zone or settings.zone
    times = [name for name in layout.present if COLUMNS[layout.table][name].kind is Kind.TIME]
    return RowParser(
        layout.table,
        feed,
        head.file,
        {name: layout.heading(name) for name in layout.places},
        dict(layout.constants),
        {name: dict(words) for name, words in conventions.values.items()},
        {marker_column(place): frozenset(map(fold_text, marks)) for place, marks in layout.leave_out.items()},
        {name: zone_in(layout.heading(name)) or zone for name in times},
        settled(extract, {}).style,
        " ".join(filter(None, (head.file, head.sheet))) if layout.numbered else None,
    )


def settled(extract: Extract, clues: Clues) -> InferredLocale:
    given = extract.layout.conventions.style
    outcome = settle(given, extract.leaning, clues)
    if outcome.doubts or Evidence.EITHER_PRICE in clues:
        return settle(given, leaning_of(extract.layout, extract.leaning), clues)
    return outcome


def sure_style(extract: Extract, clues: Clues) -> Locale:
    outcome, head = settled(extract, clues), extract.layout.head
    if outcome.doubts:
        problems = (doubt.problem(head.file) for doubt in outcome.doubts)
        raise PitcheckError(*(replace(head.problem(p.cause, p.fix), line=p.line) for p in problems))
    return outcome.style


def stage(
    extract: Extract, typist: RowParser, rows: Path, rejected: Path, pool: Executor, progress: Progress
) -> tuple[RowParser, Tally]:
    """Returns the typist whose style the whole file bore out. A file is written only if it has rows."""
    # The first batch nearly always shows the style. The rest may overturn it, and an expiry's meaning hangs on that.
    for attempt in range(_ATTEMPTS):
        tally = Tally()
        with _Writer(rows, _strict(typist)) as good, _Writer(rejected, REJECTED) as bad:
            for number, (typed, done) in enumerate(in_order(pool, partial(_typed, typist), extract.pieces(), _AHEAD)):
                tally.add(typed)
                if attempt == number == 0 and (style := settled(extract, tally.clues).style) != typist.style:
                    break
                good.write(typed.rows)
                bad.write(typed.rejected)
                progress(f"Reading {typist.file}", done)
            else:
                if (style := settled(extract, tally.clues).style) == typist.style:
                    sure_style(extract, tally.clues)
                    return typist, tally
        typist = replace(typist, style=style)
    raise user_error(
        "its dates or numbers fit no one style", "set date_order and decimal_mark in pitcheck.yaml", typist.file
    )


def _strict(typist: RowParser) -> pa.Schema:
    """A column that is declared never to be blank is quicker to write and to read."""
    filled = _NEVER_BLANK if typist.table in JUDGED else ()
    return pa.schema(field.with_nullable(field.name not in filled) for field in typist.schema)


def _typed(typist: RowParser, piece: Piece) -> tuple[Typed, float]:
    return typist(piece.fetch()), piece.done


class _Writer:
    """Parquet that is cheap to write and to scan: it lasts for one run."""

    def __init__(self, path: Path, schema: pa.Schema) -> None:
        self._path, self._schema = path, schema
        self._held: list[pa.RecordBatch] = []
        self._file: pq.ParquetWriter | None = None
        path.unlink(missing_ok=True)

    def __enter__(self) -> "_Writer":
        return self

    def write(self, batch: pa.RecordBatch) -> None:
        if batch.num_rows:
            self._held.append(batch)
        if sum(held.num_rows for held in self._held) >= BATCH_ROWS * 0.75:
            self._flush()

    def _flush(self) -> None:
        if self._file is None:
            varied = [f.name for f in self._schema if pa.types.is_int64(f.type) or f.name in _VARIED]
            self._file = pq.ParquetWriter(
                self._path,
                self._schema,
                compression="none",
                use_dictionary=[name for name in self._schema.names if name not in varied],
                column_encoding=dict.fromkeys(("row_id", "ref"), "DELTA_BINARY_PACKED"),
                dictionary_pagesize_limit=_DICTIONARY_BYTES,
                write_statistics=False,
                store_schema=False,
                store_decimal_as_integer=True,
                write_batch_size=BATCH_ROWS,
                max_rows_per_page=2 * BATCH_ROWS,
            )
        rows = pa.Table.from_arrays(pa.Table.from_batches(self._held).columns, schema=self._schema)
        self._file.write_table(rows.unify_dictionaries() if len(self._held) > 1 else rows)
        self._held = []

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        try:
            if self._held and error is None:
                self._flush()
        finally:
            if self._file is not None:
                self._file.close()
