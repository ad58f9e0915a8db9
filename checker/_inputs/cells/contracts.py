"""The spelling of a contract, from a symbol or from a product and its expiry, with its exchange and option."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from checker._core.spelling import Spelling
from checker._inputs.cells.dates import EARLIEST, LATEST, MONTHS, full_year, read_day
from checker._inputs.cells.distinct import BLANK, CACHE_SIZE, LABELS, Cells, Reading, collect_cells, encode_column
from checker._inputs.cells.text import as_text, fold_text, is_blank, tidy
from checker._inputs.locale_inference import DateOrder, Evidence, FirstOfMonth, Locale

_PARTS = ("symbol", "product", "expiry", "year", "exchange", "underlying", "put_call", "note")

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
# VXF7, S X7 or ZC 12-26, with whatever a platform puts around it: @VXF27, F.US.ZCEZ26, /ZCZ26:XCBT, C Z6 Comdty.
_WHOLE_SYMBOL = re.compile(
    rf"(?:[/@]|[a-z]+:|f\.[a-z]+\.)?(?:[a-z0-9]{{2,}}[/ ]?|[a-z] )[{_CODES}]\d{{1,4}}(?:[ .:_][a-z_]+)?"
    r"|[a-z0-9]{1,4} \d\d-\d\d"
)
OPTION_SYMBOL = "|".join(
    (
        rf"[{_CODES}]\d{{1,4}}[ _.]?[cp][ _]?\d",  # OZCH7 C0450
        r"\d{6}[cp]\d|\d [cp] ?\d|^[cp]\.us\.",  # ZC 270219C450, ZC Mar27 C 450, C.US.ZCEH274500
        rf"(\d[ |_][\d.]{{1,12}} ?|[{_CODES}]\d{{3,5}})[cp]\b",  # ZC 19FEB27 4.5 C, ZCH450C
        r"\d ?(call|put)s?\b|\b(call|put)s? .{0,20}\d",  # CORN Mar27 450 CALL
    )
)
"""Is found in an option's symbol, in lower case. It only keeps one from passing for a future: the packs read it."""
_WORDED_SYMBOL = re.compile(r".+ \S*\d\d")
_ISO_DAY = re.compile(r"\d{4}-?\d\d-?\d\d")


def is_whole_symbol(cell: str) -> bool:
    """Returns whether the cell names a month as well as a product."""
    text = fold_text(cell)
    return bool(_WHOLE_SYMBOL.fullmatch(text) or _WORDED_SYMBOL.fullmatch(text) or re.search(OPTION_SYMBOL, text))


def read_contracts(columns: Mapping[str, pa.Array], locale: Locale) -> Cells:
    """Returns each row's staged spelling.

    Where the expiry cannot be read, the spelling lacks it, and the error starts with a column's name.
    """
    rows = np.zeros(len(next(iter(columns.values()))), np.int64)
    spellings: list[tuple[str, ...]] = [()]
    for part in map(encode_column, columns.values()):
        cells = as_text(part.dictionary).fill_null("").to_pylist()
        rows, pairs = _number_keys(rows * len(cells) + part.indices.to_numpy(), len(spellings) * len(cells))
        spellings = [(*spellings[pair // len(cells)], cells[pair % len(cells)]) for pair in pairs]
    names = tuple(columns)
    return collect_cells([_read_spelling(names, cells, locale) for cells in spellings], LABELS).spread(pa.array(rows))


def _number_keys(keys: NDArray[np.int64], bound: int) -> tuple[NDArray[np.int64], list[int]]:
    """Returns each key's index among the distinct keys, and those keys. All are below `bound`."""
    if bound > len(keys):
        coded = pa.array(keys).dictionary_encode()
        return coded.indices.to_numpy().astype(np.int64), coded.dictionary.to_pylist()
    seen = np.bincount(keys) > 0
    return (np.cumsum(seen) - 1).take(keys), np.flatnonzero(seen).tolist()


@lru_cache(CACHE_SIZE)
def _read_spelling(names: tuple[str, ...], cells: tuple[str, ...], locale: Locale) -> Reading:
    filled = {name: tidy(cell) for name, cell in zip(names, cells, strict=True) if not is_blank(fold_text(cell))}
    symbol, product, expiry, year, exchange, underlying, put_call, note = (filled.get(name, "") for name in _PARTS)
    option_symbol = next((cell for cell in (symbol, product) if re.search(OPTION_SYMBOL, fold_text(cell))), "")
    contract = _read_contract(symbol, product, expiry, year, locale)
    complete = bool(put_call and not note)
    if option_symbol and not (complete and contract.value.expiry and contract.value.name != option_symbol):
        contract = Reading(Spelling(option_symbol))
    elif complete and contract.value and not contract.value.expiry:
        # Beside the symbol of the future that it exercises into, only its date tells one option from another.
        day = read_expiry(expiry, locale)
        contract = day._replace(value=Spelling(contract.value.name, day.value)) if _is_day(day) else contract
    if contract.value is None:
        return contract
    if underlying and (put_call or note or option_symbol):
        month = read_expiry(underlying, replace(locale, first_of_month=FirstOfMonth.MONTH))
        underlying = month.value if month.value and not _is_day(month) else underlying
    else:
        underlying = ""
    spelling = Spelling(contract.value.name, contract.value.expiry, exchange, put_call, underlying, note)
    return contract._replace(value=spelling.staged)


def _is_day(expiry: Reading) -> bool:
    return len(expiry.value or "") == len("YYYY-MM-DD")


def _read_contract(symbol: str, product: str, expiry: str, year: str, locale: Locale) -> Reading:
    """Returns a spelling of only a name and an expiry. A product and its expiry beat a symbol."""
    if _WHOLE_SYMBOL.fullmatch(fold_text(product)) or (not expiry and is_whole_symbol(product)):
        symbol, product = symbol or product, ""
    whole = is_whole_symbol(symbol)
    root = product or ("" if whole else symbol)
    if not root:
        return Reading(Spelling(symbol)) if symbol else BLANK
    month = read_expiry(expiry, locale)
    if month.error and fold_text(year):
        month = read_expiry(f"{fold_text(expiry)} {fold_text(year)}", locale)
    if month.value:
        return Reading(Spelling(root, month.value), None, month.evidence)
    if _CODE_AND_DIGIT.fullmatch(fold_text(expiry)):
        # Which decade a one-digit year means depends on the row's date, as it does in a symbol.
        return Reading(Spelling(f"{root}{fold_text(expiry).upper()}"))
    if symbol and (whole or not month.error):
        return Reading(Spelling(symbol))
    return Reading(Spelling(root), month.error or "is blank; fill it in", month.evidence)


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
