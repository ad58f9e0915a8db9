"""A column once it is read, and the way to read one by its distinct values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker._inputs.locale_inference import Evidence

LABELS = pa.dictionary(pa.int32(), pa.string())
"""Text with few distinct values."""

CACHE_SIZE = 1 << 16
"""How many distinct cells each parser keeps the answer for."""


class Reading(NamedTuple):
    """The meaning of one cell. With neither a value nor an error, it is blank."""

    value: Any = None
    error: str | None = None
    """Follows the column's name and ends with the fix: "is not a number; write it in digits"."""
    evidence: tuple[Evidence, ...] = ()


BLANK = Reading()


@dataclass(frozen=True)
class Cells:
    """A column once it is read: its values, its errors and its evidence of the locale."""

    values: pa.Array
    errors: pa.Array | None = None
    """For each row its error, or null. None where no row has one."""
    evidence: Mapping[Evidence, pa.Array] = field(default_factory=dict)
    """For each kind of evidence, the rows that give it."""

    def spread(self, indices: pa.Array) -> "Cells":
        """Returns these distinct values expanded to the rows that hold them."""

        def marked(rows: pa.Array) -> pa.Array:
            return indices.is_valid() if rows.true_count == len(rows) and not indices.null_count else rows.take(indices)

        errors = None if self.errors is None else self.errors.take(indices)
        return Cells(
            self.values.take(indices), errors, {signal: marked(rows) for signal, rows in self.evidence.items()}
        )


def encode_column(column: pa.Array) -> pa.DictionaryArray:
    """Returns the column as a dictionary, with null as one of its values, so that every row has an index."""
    if not pa.types.is_dictionary(column.type):
        return column.dictionary_encode(null_encoding="encode")
    if not column.indices.null_count:
        return column
    values = pa.concat_arrays([column.dictionary, pa.nulls(1, column.dictionary.type)])
    return pa.DictionaryArray.from_arrays(column.indices.cast(pa.int32()).fill_null(len(values) - 1), values)


def decode_column(column: pa.Array) -> pa.Array:
    """Returns the column without any dictionary encoding."""
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column


def collect_cells(readings: Sequence[Reading], kind: pa.DataType) -> Cells:
    """Returns the readings as a column of this type."""
    values = [reading.value for reading in readings]
    errors = [reading.error for reading in readings]
    evidence = {signal for reading in readings for signal in reading.evidence}
    return Cells(
        pa.array(values, pa.string()).dictionary_encode() if kind == LABELS else pa.array(values, kind),
        pa.array(errors, pa.string()).dictionary_encode() if any(errors) else None,
        {signal: pa.array([signal in reading.evidence for reading in readings]) for signal in evidence},
    )


def read_distinct(column: pa.Array, read: Callable[[str], Reading], kind: pa.DataType) -> Cells:
    """Returns a column of text as read by `read`, which is called once for each distinct cell."""
    column = encode_column(column)
    return collect_cells([read(cell or "") for cell in column.dictionary.to_pylist()], kind).spread(column.indices)


def patch_rows(plain: pa.Array, odd: pa.Array, readings: Cells) -> Cells:
    """Returns `plain`, with the rows that `odd` marks taken from `readings`, which has only those rows."""
    indexes = pc.if_else(odd, pc.subtract(pc.cumulative_sum(odd.cast(pa.int32())), 1), None)
    spread = readings.spread(indexes)
    return Cells(pc.if_else(odd, spread.values, plain), spread.errors, spread.evidence)


def any_true(mask: pa.Array) -> bool:
    return bool(mask.true_count)


def to_bools(mask: pa.Array) -> NDArray[np.bool_]:
    """Returns the mask for NumPy, with null as false."""
    bools: NDArray[np.bool_] = mask.fill_null(False).to_numpy(zero_copy_only=False)
    return bools


def among(labels: pa.DictionaryArray, *choices: str) -> pa.Array:
    """Returns a mask of the rows that hold one of the choices."""
    return pc.is_in(labels.dictionary, pa.array(choices)).take(labels.indices).fill_null(False)
