"""Prices in fractions of a point, such as 440'2 and 112-16+."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from checker._inputs.cells.distinct import (
    CACHE_SIZE,
    Cells,
    Reading,
    any_true,
    decode_column,
    encode_column,
    patch_rows,
    read_distinct,
)
from checker._inputs.cells.numbers import STORED, Measure, read_number, read_numbers
from checker._inputs.cells.text import fold_text
from checker._inputs.locale_inference import DecimalMark

NO_FRACTION, UNKNOWN_PRODUCT = 0, -1
"""In place of a denominator."""

_SHAPE = "[0-9]['\u2018\u2019\u2013-][0-9]"
_FRACTION = re.compile(r"([-+]?)(\d{1,9})['-](\d{1,3})(\+|[.,]\d{1,4})?\*?", re.ASCII)
_EIGHTHS = "01235678"
"""A last digit is the first decimal of so many eighths: 2 is 0.25, 5 is 0.5 and 7 is 0.75."""
_NOT_IN_FRACTIONS = (
    "is written as a fraction, which this product's prices are not; "
    "write a decimal, or set price_fraction in the product's terms"
)


def read_prices(column: pa.Array, measure: Measure, mark: DecimalMark, denominators: Callable[[], pa.Array]) -> Cells:
    """Returns the column as exact decimals. `denominators` gives each row's, and is called only for a fraction."""
    column = encode_column(column)
    worded = pa.types.is_string(column.dictionary.type)
    if not worded or not any_true(shaped := pc.match_substring_regex(column.dictionary, _SHAPE)):
        return read_numbers(column, measure, mark)
    rows, text = shaped.take(column.indices).fill_null(False), decode_column(column)
    pairs = pc.binary_join_element_wise(denominators().filter(rows).cast(pa.string()), text.filter(rows), " ")
    rewritten = patch_rows(text, rows, read_distinct(pairs, lambda pair: _as_decimal(pair, measure, mark), pa.string()))
    cells = read_numbers(rewritten.values, measure, mark)
    errors = [decode_column(found) for found in (rewritten.errors, cells.errors) if found is not None]
    return Cells(cells.values, pc.coalesce(*errors) if errors else None, cells.evidence)


@lru_cache(CACHE_SIZE)
def _as_decimal(pair: str, measure: Measure, mark: DecimalMark) -> Reading:
    """Returns a cell for `read_numbers`, from a denominator, a space and the cell as written."""
    word, _, cell = pair.partition(" ")
    denominator, found = int(word), _FRACTION.fullmatch(re.sub(r"^\((.*)\)$", r"-\1", fold_text(cell)))
    if not found:
        return Reading(cell)
    sign, whole, digits, rest = found.groups("")
    if denominator > 0 and (parts := _count_parts(digits, rest, denominator)) is not None:
        return Reading(f"{STORED}{sign}{int(whole) + parts / denominator:f}")
    # The Swiss write 38'165 for thousands. No price in eighths looks like that, but one in 32nds does.
    number = read_number(cell, measure, mark)
    if denominator < 10 and (number.value is not None or number.evidence):
        return Reading(cell)
    if denominator == UNKNOWN_PRODUCT:
        return Reading(f"{sign}{whole}")  # No rule will see it: the row's gap is its product.
    if denominator == NO_FRACTION:
        return Reading(error=_NOT_IN_FRACTIONS)
    return Reading(error=f"is not a price in this product's fractions, of 1/{denominator}; write it as a decimal")


def _count_parts(digits: str, rest: str, denominator: int) -> Decimal | None:
    """Returns how many eighths, 32nds or 64ths follow the whole points, or None if that cannot be what they are."""
    width = len(str(denominator - 1))
    count, last = digits[:width], digits[width:]
    if len(count) < width or int(count) >= denominator or (last and (rest or width == 1 or last not in _EIGHTHS)):
        return None
    part = Decimal(_EIGHTHS.index(last)) / 8 if last else Decimal("0.5" if rest == "+" else f"0.{rest[1:]}")
    return int(count) + part
