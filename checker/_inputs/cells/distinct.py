"""A column once it is read, and the way to read one by its distinct values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from checker._inputs.locale_inference import Evidence

LABELS = pa.dictionary(pa.int32(), pa.string())
"""Text with few distinct values."""

REMEMBERED = 1 << 16
"""How many distinct cells each parser keeps the answer for."""


class Reading(NamedTuple):
    """What one cell says. With neither a value nor a fault, it is blank."""

    value: Any = None
    fault: str | None = None
    """Follows the column's name and ends with the fix: "is not a number; write it in digits"."""
    clues: tuple[Evidence, ...] = ()


BLANK = Reading()


@dataclass(frozen=True)
class Cells:
    values: pa.Array
    faults: pa.Array | None = None
    """For each row its fault, or null. None where no row has one."""
    clues: Mapping[Evidence, pa.Array] = field(default_factory=dict)
    """For each clue, the rows that give it."""

    def spread(self, indices: pa.Array) -> "Cells":
        """From distinct values to the rows that hold them."""

        def marked(rows: pa.Array) -> pa.Array:
            return indices.is_valid() if rows.true_count == len(rows) and not indices.null_count else rows.take(indices)

        faults = None if self.faults is None else self.faults.take(indices)
        return Cells(self.values.take(indices), faults, {clue: marked(rows) for clue, rows in self.clues.items()})


def encoded(column: pa.Array) -> pa.DictionaryArray:
    """With a null as one of the distinct values, so that every row has an index."""
    if not pa.types.is_dictionary(column.type):
        return column.dictionary_encode(null_encoding="encode")
    if not column.indices.null_count:
        return column
    values = pa.concat_arrays([column.dictionary, pa.nulls(1, column.dictionary.type)])
    return pa.DictionaryArray.from_arrays(column.indices.cast(pa.int32()).fill_null(len(values) - 1), values)


def decoded(column: pa.Array) -> pa.Array:
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column


def gathered(readings: Sequence[Reading], kind: pa.DataType) -> Cells:
    values = [reading.value for reading in readings]
    faults = [reading.fault for reading in readings]
    clues = {clue for reading in readings for clue in reading.clues}
    return Cells(
        pa.array(values, pa.string()).dictionary_encode() if kind == LABELS else pa.array(values, kind),
        pa.array(faults, pa.string()).dictionary_encode() if any(faults) else None,
        {clue: pa.array([clue in reading.clues for reading in readings]) for clue in clues},
    )


def by_distinct(column: pa.Array, read: Callable[[str], Reading], kind: pa.DataType) -> Cells:
    """Read a column of text."""
    column = encoded(column)
    return gathered([read(cell or "") for cell in column.dictionary.to_pylist()], kind).spread(column.indices)


def mended(plain: pa.Array, odd: pa.Array, readings: Cells) -> Cells:
    """`plain`, with the rows that `odd` marks taken from `readings`, which has only those rows."""
    places = pc.if_else(odd, pc.subtract(pc.cumulative_sum(odd.cast(pa.int32())), 1), None)
    spread = readings.spread(places)
    return Cells(pc.if_else(odd, spread.values, plain), spread.faults, spread.clues)


def some(mask: pa.Array) -> bool:
    return bool(mask.true_count)
