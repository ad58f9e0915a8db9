"""Calendar dates, however they are written."""

import re
from datetime import date, timedelta
from functools import lru_cache

import pyarrow as pa

from checker._inputs.cells.distinct import BLANK, CACHE_SIZE, Cells, Reading, encode_column, read_distinct
from checker._inputs.cells.text import as_text, fold_text, is_blank
from checker._inputs.locale_inference import DateOrder, Evidence

EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)
SERIAL_ZERO = date(1899, 12, 30)
"""A spreadsheet stores a date as the days since this one."""

_NAMES = (
    "january januar",
    "february februar",
    "march mär märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september sept",
    "october okt oktober",
    "november",
    "december dez dezember",
)
MONTHS = {word: number for number, names in enumerate(_NAMES, 1) for word in (*names.split(), names[:3])}

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(r"(?:[t;_-]|,? )\d{1,2}:\d\d[\d:.,]* ?(?:[ap]m)? ?(?:[a-z]{1,4}|[+-][\d:]{2,5})?$|[t; ]\d{6}$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. 年]+(\d\d?)[-/. 月]+(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)(?:\.0+)?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?", re.ASCII)
_GAP, _MONTH, _DAY, _YEAR = "[-/., ]*", "(?P<month>[a-zä]+)", r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_WORDED = [
    re.compile(form, re.ASCII)
    for form in (
        _DAY + _GAP + _MONTH + _GAP + _YEAR,
        _MONTH + _GAP + _DAY + "[-/., ]+" + _YEAR,
        r"(?P<year>\d{4})" + _GAP + _MONTH + _GAP + _DAY,
    )
]
_NOT_A_DATE = Reading(error="is not a date; write it as YYYY-MM-DD")


def full_year(digits: str) -> int:
    """Returns the year in full. Two digits stand for 1980 to 2079."""
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 80 else 1900)


def _day(year: str, month: str | int, day: str) -> date | None:
    try:
        return date(full_year(year), int(month), int(day))
    except ValueError:
        return None


def read_days(column: pa.Array, order: DateOrder, open_ended: bool = False) -> Cells:
    """Returns the column as dates."""
    column = encode_column(column)
    cells = read_distinct(as_text(column.dictionary), lambda cell: read_day(cell, order, open_ended), pa.date32())
    return cells.spread(column.indices)


@lru_cache(CACHE_SIZE)
def read_day(cell: str, order: DateOrder, open_ended: bool = False) -> Reading:
    """Returns the cell's date, dropping any time. With `open_ended`, 9999-12-31 and its like are a blank."""
    text = fold_text(cell)
    if is_blank(text):
        return BLANK
    reading = _parse_date(_CLOCK.sub("", _WEEKDAY.sub("", text)), order)
    if reading.value is None or EARLIEST <= reading.value <= LATEST:
        return reading
    if open_ended:
        return BLANK
    return Reading(error=f"is not between {EARLIEST.year} and {LATEST.year}; check the year")


def _parse_date(text: str, order: DateOrder) -> Reading:
    day = None
    if found := _YEAR_FIRST.fullmatch(text):
        day = _day(*filter(None, found.groups()))
    elif found := _YEAR_LAST.fullmatch(text):
        return _parse_ordered(found[1], found[3], found[4], found[2] == ".", order)
    elif found := _SERIAL.fullmatch(text):
        day = SERIAL_ZERO + timedelta(int(found[1]))
    elif found := next(filter(None, (form.fullmatch(text) for form in _WORDED)), None):
        day = _day(found["year"], MONTHS.get(found["month"], 0), found["day"])
    return Reading(day) if day else _NOT_A_DATE


def _parse_ordered(first: str, second: str, last: str, dotted: bool, order: DateOrder) -> Reading:
    month_first, day_first = _day(last, first, second), _day(last, second, first)
    evidence: tuple[Evidence, ...] = ()
    if month_first and day_first:
        evidence = () if month_first == day_first else (Evidence.DOTTED_DATE if dotted else Evidence.EITHER_DATE,)
    elif month_first or day_first:
        evidence = (Evidence.MONTH_FIRST if month_first else Evidence.DAY_FIRST,)
    if order is DateOrder.YEAR_FIRST:
        day = _day(first, second, last)
    else:
        day = month_first if order is DateOrder.MONTH_FIRST else day_first
    if day or not evidence:
        return Reading(day, None, evidence) if day else _NOT_A_DATE
    return Reading(None, f"is not a date written {order.replace('-', ' ')}; write it as YYYY-MM-DD", evidence)
