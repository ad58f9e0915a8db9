"""The spelling of a contract, from a symbol or from a product and its expiry."""

import re
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from checker._core.spelling import SPELLING_JOIN
from checker._inputs.cells.dates import EARLIEST, LATEST, MONTHS, full_year, read_day
from checker._inputs.cells.distinct import BLANK, CACHE_SIZE, LABELS, Cells, Reading, collect_cells, encode_column
from checker._inputs.cells.text import as_text, fold_text, is_blank, tidy
from checker._inputs.locale_inference import DateOrder, Evidence, FirstOfMonth, Locale

PARTS = ("symbol", "product", "expiry", "year")

_CODES = "fghjkmnquvxz"
"""The letters by which every futures exchange names the months."""
_MONTH_NUMBERS = {**MONTHS, **{code: number for number, code in enumerate(_CODES, 1)}}
_MONTH_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/. m](?P<month>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?:00|\.0+)?",
        r"(?P<month>\d\d?)[-/. ](?P<year>\d{4})",
        r"(?P<month>[a-zä]+)[-/.,' ]*(?P<year>\d{4}|\d\d)",
        r"(?P<year>\d{4}|\d\d)[-/. ]*(?P<month>[a-zä]{3,})",
        r"[a-z] \((?P<month>[a-z]+) (?P<year>\d{4}|\d\d)\)",
        # With two digits each, the year must be one that cannot be a month.
        r"(?P<month>\d\d?)[-/ ](?P<year>1[3-9]|[2-7]\d)",
        r"(?P<year>1[3-8]|2[1-9]|[3-7]\d)(?P<month>\d\d)",
    )
]
_CODE_AND_DIGIT = re.compile(rf"[{_CODES}]\d")
_WHOLE_SYMBOL = re.compile(rf"/?[a-z0-9]{{2,}}[/ ]?[{_CODES}]\d{{1,4}}( [a-z]+)?")
_WORDED_SYMBOL = re.compile(r".+ \S*\d\d")
_ISO_DAY = re.compile(r"\d{4}-?\d\d-?\d\d")


def is_whole_symbol(cell: str) -> bool:
    """Returns whether the cell names a month as well as a product."""
    text = fold_text(cell)
    return bool(_WHOLE_SYMBOL.fullmatch(text) or _WORDED_SYMBOL.fullmatch(text))


def read_contracts(columns: Mapping[str, pa.Array], locale: Locale) -> Cells:
    """Returns each row's contract.

    Where the expiry cannot be read, the value is the product alone, and the error starts with a column's name.
    """
    parts = {name: encode_column(column) for name, column in columns.items()}
    rows = np.zeros(len(next(iter(parts.values()))), np.int64)
    spellings: list[dict[str, str]] = [{}]
    for name, part in parts.items():
        cells = as_text(part.dictionary).fill_null("").to_pylist()
        rows, pairs = _number_keys(rows * len(cells) + part.indices.to_numpy(), len(spellings) * len(cells))
        spellings = [{**spellings[pair // len(cells)], name: cells[pair % len(cells)]} for pair in pairs]
    readings = [_read_contract(*(spelling.get(name, "") for name in PARTS), locale) for spelling in spellings]
    return collect_cells(readings, LABELS).spread(pa.array(rows))


def _number_keys(keys: NDArray[np.int64], bound: int) -> tuple[NDArray[np.int64], list[int]]:
    """Returns each key's index among the distinct keys, and those keys. All are below `bound`."""
    if bound > len(keys):
        coded = pa.array(keys).dictionary_encode()
        return coded.indices.to_numpy().astype(np.int64), coded.dictionary.to_pylist()
    seen = np.bincount(keys) > 0
    return (np.cumsum(seen) - 1).take(keys), np.flatnonzero(seen).tolist()


@lru_cache(CACHE_SIZE)
def _read_contract(symbol: str, product: str, expiry: str, year: str, locale: Locale) -> Reading:
    symbol, product = ("" if is_blank(fold_text(cell)) else tidy(cell) for cell in (symbol, product))
    if _WHOLE_SYMBOL.fullmatch(fold_text(product)):
        symbol, product = symbol or product, ""
    whole = is_whole_symbol(symbol)
    root = product or ("" if whole else symbol)
    if not root:
        return Reading(symbol) if symbol else BLANK
    month = read_expiry(expiry, locale)
    if month.error and fold_text(year):
        month = read_expiry(f"{fold_text(expiry)} {fold_text(year)}", locale)
    if month.value:
        return Reading(root + SPELLING_JOIN + month.value, None, month.evidence)
    if _CODE_AND_DIGIT.fullmatch(fold_text(expiry)):
        # Which decade a one-digit year means depends on the row's date, as it does in a symbol.
        return Reading(f"{root}{fold_text(expiry).upper()}")
    if symbol and (whole or not month.error):
        return Reading(symbol)
    return Reading(root, month.error or "is blank; fill it in", month.evidence)


@lru_cache(CACHE_SIZE)
def read_expiry(cell: str, locale: Locale) -> Reading:
    """Returns the cell's expiry as YYYY-MM, or YYYY-MM-DD."""
    text = fold_text(cell)
    if is_blank(text):
        return BLANK
    for form in _MONTH_FORMS:
        if found := form.fullmatch(text):
            year, word = full_year(found["year"]), found["month"]
            month = int(word) if word.isdigit() else _MONTH_NUMBERS.get(word, 0)
            if 1 <= month <= 12 and EARLIEST.year <= year <= LATEST.year:
                return Reading(f"{year}-{month:02}", None, (Evidence.EXPIRY_OTHER,))
    day = read_day(text, locale.date_order or DateOrder.MONTH_FIRST)
    if day.value is None:
        return Reading(None, "is neither a month nor a date; write it as YYYY-MM", day.evidence)
    if day.value.day != 1:
        return Reading(day.value.isoformat(), None, (*day.evidence, Evidence.EXPIRY_OTHER))
    signal = Evidence.EXPIRY_ON_FIRST if _ISO_DAY.match(text) else Evidence.EXPIRY_REFORMATTED
    as_month = locale.first_of_month is FirstOfMonth.MONTH
    return Reading(f"{day.value:%Y-%m}" if as_month else day.value.isoformat(), None, (*day.evidence, signal))
