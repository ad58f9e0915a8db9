"""A batch of a user's cells in; typed rows and rejected rows out.

A Typist is pure and can be pickled, so that any engine may run it anywhere and see the same values.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.compute as pc

from checker._core.tables import FEED_SHIFT, QUANTITY, REJECTED, RENAMED, SCHEMAS
from checker._inputs import size_caps
from checker._inputs.cells.contracts import read_contracts
from checker._inputs.cells.dates import read_days
from checker._inputs.cells.distinct import LABELS, Cells, Reading, by_distinct, decoded, some
from checker._inputs.cells.numbers import Measure, read_numbers
from checker._inputs.cells.text import (
    as_text,
    fold_text,
    read_choices,
    read_flags,
    read_names,
    read_repeated_names,
    translated,
)
from checker._inputs.cells.times import Anchor, read_times
from checker._inputs.cells.zones import DAY
from checker._inputs.columns import COLUMNS, CONTRACT, ID_COLUMNS, NEEDS, Column, Kind, is_met, staged_columns
from checker._inputs.extract import LINE, ORDINAL
from checker._inputs.locale_inference import Clues, DateOrder, DecimalMark, Evidence, Locale, Sighting, pooled
from checker._inputs.rows.non_data import SkipReason, asides
from checker._inputs.rows.rejects import Rejects, shown
from checker._inputs.rows.validation import Values, shape

_PERCENT_SIGN = {"percent": 0, "fed_funds": -2}
_WALL = " wall"
_LEAN = {"reported_at": 1, "published_at": 1, "end": 1, "rfq_time": -1}


@dataclass(frozen=True)
class Typed:
    rows: pa.RecordBatch
    rejected: pa.RecordBatch
    clues: Clues
    set_aside: Mapping[SkipReason, int]


@dataclass(frozen=True)
class RowParser:
    table: str
    feed: int
    file: str
    headings: Mapping[str, str]
    """The columns that each batch has, with the file's heading for each."""
    constants: Mapping[str, str]
    values: Mapping[str, Mapping[str, str]]
    markers: Mapping[str, frozenset[str]]
    """Further columns of each batch, with the cells that mark a row to be left out."""
    zones: Mapping[str, str]
    """For each column of times."""
    style: Locale
    id_prefix: str | None = None
    """Where ids are to be made from line numbers."""

    @property
    def present(self) -> list[str]:
        made = [ID_COLUMNS[self.table]] if self.id_prefix else []
        return [name for name in COLUMNS[self.table] if name in (*self.headings, *self.constants, *made)]

    @property
    def schema(self) -> pa.Schema:
        """Of the typed rows. Casting it to the table's own types undoes its dictionaries."""
        labels = {"spelling", *(c.staged for c in COLUMNS[self.table].values() if c.type == pa.string() and c.repeats)}
        fields = map(SCHEMAS[self.table].field, ("row_id", "ref", *staged_columns(self.table, self.present)))
        return pa.schema(field.with_type(LABELS) if field.name in labels else field for field in fields)

    def __call__(self, batch: pa.RecordBatch) -> Typed:
        set_aside: dict[SkipReason, int] = {}
        if self.markers:
            marked = reduce(pc.or_, (_marked(batch[name], marks) for name, marks in self.markers.items()))
            set_aside[SkipReason.MARKED] = marked.true_count
            batch = batch.filter(pc.invert(marked))
        whole = self._completed(batch)
        cells = self._cells(whole)
        values: Values = {name: own.values for name, own in cells.items()}
        sieve = Rejects(whole, self.headings)
        self._sift(cells, whole, sieve)
        shape(self.table, values, sieve)
        first = self.feed << FEED_SHIFT
        values["ref"] = pc.add(batch[LINE], first)
        values["row_id"] = pc.add(batch[ORDINAL], first) if ORDINAL in batch.schema.names else values["ref"]
        schema = self.schema
        rows = pa.record_batch([values[RENAMED.get(name, name)] for name in schema.names], schema=schema)
        if sieve.caught is None:
            return Typed(rows, pa.RecordBatch.from_pylist([], REJECTED), self._clues(cells, whole, None), set_aside)
        unreadable = self._without_asides(batch, values, sieve.caught, set_aside)
        clues = self._clues(cells, whole, pc.or_(unreadable, pc.invert(sieve.caught)))
        return Typed(rows.filter(pc.invert(sieve.caught)), self._rejected(values, sieve, unreadable), clues, set_aside)

    def survey(self, batch: pa.RecordBatch) -> Clues:
        """The clues alone, from a batch that need have only some of the columns."""
        batch = self._completed(batch)
        return self._clues(self._cells(batch), batch, None)

    def _completed(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        for name, cell in self.constants.items():
            zeros = pa.repeat(pa.scalar(0, LABELS.index_type), batch.num_rows)
            batch = batch.append_column(name, pa.DictionaryArray.from_arrays(zeros, pa.array([cell])))
        if self.id_prefix:
            ids = pc.binary_join_element_wise(self.id_prefix, batch[LINE].cast(pa.string()), ":")
            batch = batch.append_column(ID_COLUMNS[self.table], ids)
        return batch

    def _cells(self, batch: pa.RecordBatch) -> dict[str, Cells]:
        columns = COLUMNS[self.table]
        given = {name: self._given(batch, name) for name in columns if name in batch.schema.names}
        cells = {
            name: self._read(columns[name], column)
            for name, column in given.items()
            if columns[name].kind not in (Kind.TIME, Kind.CONTRACT)
        }
        if parts := {name: column for name, column in given.items() if columns[name].kind is Kind.CONTRACT}:
            cells["spelling"] = read_contracts(parts, self.style)
        days = next((cells[name].values for name in ("date", "trade_date") if name in cells), None)
        wall = None if days is None else pc.multiply(days.cast(pa.int32()).cast(pa.int64()), DAY)
        for name in (name for name in given if columns[name].kind is Kind.TIME):
            anchor = None if wall is None else Anchor(wall, _LEAN.get(name, 0))
            times = read_times(given[name], ZoneInfo(self.zones[name]), self._order, anchor)
            cells[name] = times.cells
            if name not in _LEAN:
                wall = times.wall
                cells[_WALL] = Cells(wall)
        return cells

    @property
    def _order(self) -> DateOrder:
        return self.style.date_order or DateOrder.MONTH_FIRST

    def _given(self, batch: pa.RecordBatch, name: str) -> pa.Array:
        column = batch[name]
        text = column.dictionary if pa.types.is_dictionary(column.type) else column
        if pa.types.is_string(text.type) and (pc.max(pc.binary_length(text)).as_py() or 0) > size_caps.CELL_BYTES:
            place = pc.index(pc.greater(pc.binary_length(decoded(column)), size_caps.CELL_BYTES), True).as_py()
            raise size_caps.long_cell(self.headings.get(name, name), self.file, batch[LINE][place].as_py())
        return translated(as_text(column), self.values[name]) if name in self.values else column

    def _read(self, column: Column, given: pa.Array) -> Cells:
        if column.kind is Kind.NUMBER:
            measure = Measure(
                column.type.precision,
                column.type.scale,
                column.type == QUANTITY,
                _PERCENT_SIGN.get(column.name),
                column.name in ("long", "short", "bought", "sold"),
            )
            return read_numbers(given, measure, self.style.decimal_mark or DecimalMark.POINT)
        if column.kind is Kind.DAY:
            return read_days(given, self._order, open_ended=column.name in ("from", "until"))
        if column.kind is Kind.CHOICE:
            return read_choices(as_text(given), column.choices)
        if column.kind is Kind.FLAG:
            return read_flags(as_text(given))
        return (read_repeated_names if column.repeats else read_names)(as_text(given))

    def _sift(self, cells: Mapping[str, Cells], batch: pa.RecordBatch, sieve: Rejects) -> None:
        for name, own in cells.items():
            if own.faults is not None:
                blamed = ("expiry" if "expiry" in self.present else "symbol") if name == "spelling" else name
                sieve.reject(own.faults.is_valid(), blamed, own.faults)
        if CONTRACT in NEEDS[self.table] and cells["spelling"].values.null_count:
            blamed = "product" if is_met(CONTRACT[1:], batch.schema.names) else "symbol"
            sieve.reject(cells["spelling"].values.is_null(), blamed, "is blank; fill it in")

    def _without_asides(
        self, batch: pa.RecordBatch, values: Values, caught: pa.Array, set_aside: dict[SkipReason, int]
    ) -> pa.Array:
        left = pa.repeat(True, caught.true_count)
        for aside, rows in asides(batch.filter(caught), self.table, self.headings).items():
            set_aside[aside] = pc.and_(left, rows).true_count
            left = pc.and_not(left, rows)
        unreadable = pc.replace_with_mask(caught, caught, left)
        if unreadable.true_count == 1 and _is_bare_total(values, unreadable, pc.invert(caught)):
            set_aside[SkipReason.TOTAL] = set_aside.get(SkipReason.TOTAL, 0) + 1
            return pa.repeat(False, batch.num_rows)
        return unreadable

    def _rejected(self, values: Values, sieve: Rejects, rows: pa.Array) -> pa.RecordBatch:
        count = rows.true_count

        def known(kind: pa.DataType, *names: str) -> pa.Array:
            return next((decoded(values[name].filter(rows)) for name in names if name in values), pa.nulls(count, kind))

        written_day = pc.divide(known(pa.int64(), _WALL), DAY).cast(pa.int32()).cast(pa.date32())
        columns = [
            known(pa.int64(), "row_id"),
            known(pa.int64(), "ref"),
            pa.repeat(self.table, count),
            pc.coalesce(known(pa.date32(), "trade_date"), known(pa.date32(), "date"), written_day),
            known(pa.string(), "account"),
            known(pa.string(), "spelling", "product"),
            *sieve.explain(rows),
        ]
        return pa.record_batch(columns, schema=REJECTED)

    def _clues(self, cells: Mapping[str, Cells], batch: pa.RecordBatch, counted: pa.Array | None) -> Clues:
        clues: Clues = {}
        for name, own in cells.items():
            name = "expiry" if name == "spelling" else name
            for clue, rows in own.clues.items():
                rows = rows if counted is None else pc.and_(rows, counted)
                if some(rows):
                    place = pc.index(rows, True).as_py()
                    cell = shown(batch[name].slice(place, 1))[0].as_py()
                    varied = clue is Evidence.EXPIRY_ON_FIRST and len(decoded(batch[name].filter(rows)).unique()) > 1
                    line = batch[LINE][place].as_py()
                    seen = Sighting(rows.true_count, line, self.headings.get(name, name), cell, varied)
                    clues = pooled(clues, {clue: seen})
        return clues


def _marked(column: pa.Array, marks: frozenset[str]) -> pa.Array:
    return by_distinct(as_text(column), lambda cell: Reading(fold_text(cell) in marks), pa.bool_()).values


def _is_bare_total(values: Values, row: pa.Array, good: pa.Array) -> bool:
    """Whether the row has nothing but numbers, of which one is the sum of its column."""
    own = {name: column.filter(row)[0].as_py() for name, column in values.items()}
    if any(own.get(name) is not None for name in ("date", "time", "account", "spelling", "trade_id", "order_id")):
        return False
    sums = {name: pc.sum(values[name].filter(good)).as_py() for name in ("quantity", "long", "short") if name in values}
    return good.true_count > 1 and any(own[name] and own[name] == total for name, total in sums.items())
