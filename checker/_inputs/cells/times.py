"""Times, however they are written, as nanoseconds since 1970 in UTC."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker._inputs.cells.dates import EARLIEST, LATEST, SERIAL_ZERO, read_day
from checker._inputs.cells.distinct import (
    CACHE_SIZE,
    Cells,
    Reading,
    any_true,
    decode_column,
    encode_column,
    patch_rows,
    read_distinct,
    to_bools,
)
from checker._inputs.cells.text import NOTHING, UNKNOWN, as_text, fold_text
from checker._inputs.cells.zones import DAY, HOUR, MINUTE, SECOND, Nanos, to_utc, zone_after_time
from checker._inputs.locale_inference import DateOrder

_ERRORS = pa.array(
    [
        None,
        "is not a date and time; write it as YYYY-MM-DD HH:MM:SS",
        "has a date but no time of day; write it as YYYY-MM-DD HH:MM:SS",
        "has a time of day but no date; write it as YYYY-MM-DD HH:MM:SS, or supply a date column",
        "falls in the hour that the clocks skip or repeat; add its offset from UTC, such as -05:00",
    ]
)
_UNREADABLE, _NO_CLOCK, _NO_DAY, _CLOCK_CHANGE = 1, 2, 3, 4
_END = ((LATEST - EARLIEST).days + 1) * DAY
_PER_TICK = {"s": SECOND, "ms": 1_000_000, "us": 1_000, "ns": 1}
_BLANKS = pa.array([*NOTHING, *UNKNOWN, "NA"])

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d[\d:.]*(Z|[+-][\d:]+)?")
_FIX = re.compile(r"\d{8}-\d\d:.*")
_DAY_AND_HOUR = re.compile(r"(?:(.*?)(?:[t;_:-]|[,;]? | at )|(\d{8}))?(\d\d?)", re.ASCII)
_AFTER_HOUR = r"^(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,:](?P<fraction>\d{1,12}))?)?(?P<suffix>[^\d:.,].*)?$"
_SUFFIX = re.compile(r"(?:([ap])\.?m\b\.?)? ?(.*)")
_WITHOUT_COLONS = (
    (r"^((?:19|20|21)\d{6})(\d\d)(\d\d)(\d\d)([.,]\d+)?$", r"\1 \2:\3:\4\5"),
    (r"^(.{6,}?[ Tt;,-])(\d\d)(\d\d)(\d\d)([.,]\d+)?( ?[A-Za-z+-].*)?$", r"\1\2:\3:\4\5\6"),
    (r"^(.{6,}?[ Tt-])(\d\d?)\.(\d\d)\.(\d\d)([.,]\d+)?$", r"\1\2:\3:\4\5"),
)
_BARE_CLOCKS = ((r"^(\d\d?)\.?(\d\d)\.?(\d\d)([.,]\d+)?$", r"\1:\2:\3\4"),)


@dataclass(frozen=True)
class Anchor:
    """The source of a date for a time of day that has none."""

    wall: pa.Array
    """Nanoseconds on the wall clock, null where there is nothing to go by."""
    direction: int = 0
    """1 for a time that comes after the anchor, -1 for one before: either may lie across midnight."""


@dataclass(frozen=True)
class Times:
    """A column of times once it is read."""

    cells: Cells
    wall: pa.Array
    """As written, before any zone is applied."""
    zones: frozenset[str]
    """Those in which a time with no offset was read."""


@dataclass
class _Clocks:
    """A column part-way read."""

    wall: Nanos
    filled: NDArray[np.bool_]
    errors: NDArray[np.int8]
    zones: list[tuple[tzinfo, NDArray[np.bool_]]]
    """The rows that name a zone of their own."""

    def fail(self, rows: NDArray[np.bool_], error: int) -> None:
        self.errors[rows & self.filled & (self.errors == 0)] = error


def _to_ints(column: pa.Array) -> Nanos:
    numbers: Nanos = column.cast(pa.int64()).fill_null(0).to_numpy()
    return numbers


def read_times(
    column: pa.Array, zones: Mapping[str, NDArray[np.bool_] | None], order: DateOrder, anchor: Anchor | None = None
) -> Times:
    """Returns the column as instants. For cells with no offset, `zones` has each zone's rows, or None for all."""
    column = decode_column(column)
    if not pa.types.is_timestamp(column.type):
        column = as_text(column)
        stamped = _cast(column)
        column = _clean(column) if stamped is None else stamped
    if pa.types.is_timestamp(column.type):
        clocks, heads = _from_timestamps(column), None
        zones = {} if column.type.tz else zones
    else:
        clocks, heads = _parse_text(column, order, anchor)
    clocks.fail((clocks.wall < 0) | (clocks.wall >= _END), _UNREADABLE)
    good = clocks.filled & (clocks.errors == 0)
    whole = bool(good.all())
    wall = clocks.wall if whole else np.where(good, clocks.wall, clocks.wall[good.argmax()] if good.any() else 0)
    sole = next((ZoneInfo(zone) for zone, rows in zones.items() if rows is None), UTC)
    instants, unclear = to_utc(wall, sole)
    by_product = [(ZoneInfo(zone), rows) for zone, rows in zones.items() if rows is not None]
    for row_zone, rows in (*by_product, *clocks.zones):
        instants[rows], unclear[rows] = to_utc(wall[rows], row_zone)
    zoneless = np.logical_and.reduce([good, *(~rows for _, rows in clocks.zones)])
    used = frozenset(zone for zone, rows in zones.items() if (zoneless if rows is None else zoneless & rows).any())
    clocks.fail(unclear, _CLOCK_CHANGE)
    has_errors = bool(clocks.errors.any())
    gaps = None if whole and not has_errors else ~good | unclear
    cells = Cells(
        pa.array(instants, mask=gaps),
        _ERRORS.take(pa.array(clocks.errors)) if has_errors else None,
        heads.evidence if heads else {},
    )
    return Times(cells, pa.array(wall, mask=None if whole else ~good), used)


def _cast(text: pa.Array) -> pa.Array | None:
    """Returns the column as timestamps if it is all in one standard form, else None. This is the quick way."""
    lengths = pc.binary_length(text)
    shortest = pc.min(lengths).as_py()
    if shortest == 0:
        text = pc.if_else(pc.equal(lengths, 0), None, text)
        shortest = pc.min(pc.binary_length(text)).as_py()
    if shortest is None:
        return pa.nulls(len(text), pa.timestamp("ns"))
    first = text[pc.index(text.is_valid(), True).as_py() if text.null_count else 0].as_py()
    if _FIX.fullmatch(first) and pc.all(pc.match_substring_regex(text, r"^\d{8}-")).as_py():
        for start, stop, mark in ((8, 9, " "), (6, 6, "-"), (4, 4, "-")):
            text = pc.binary_replace_slice(text, start, stop, mark)
        first = f"{first[:4]}-{first[4:6]}-{first[6:8]} {first[9:]}"
    iso = _ISO.fullmatch(first)
    if not iso or shortest < len("2005-02-01 10:00"):
        return None
    try:
        return text.cast(pa.timestamp("ns", "UTC" if iso[1] else None))
    except pa.ArrowInvalid:
        return None


def _clean(text: pa.Array) -> pa.Array:
    odd = pc.or_(pc.invert(pc.string_is_ascii(text)), pc.starts_with(text, "=")).fill_null(False)
    if any_true(odd):
        text = patch_rows(
            text, odd, read_distinct(text.filter(odd), lambda c: Reading(fold_text(c)), pa.string())
        ).values
    text = pc.ascii_trim(text, " \t\n\0")
    return pc.if_else(pc.is_in(text, _BLANKS), None, text)


def _from_timestamps(column: pa.Array) -> _Clocks:
    ticks, per_tick = _to_ints(column), _PER_TICK[column.type.unit]
    wall = ticks if per_tick == 1 else np.clip(ticks, -1, _END // per_tick) * per_tick
    return _Clocks(wall, to_bools(column.is_valid()), np.zeros(len(wall), np.int8), [])


def _parse_text(text: pa.Array, order: DateOrder, anchor: Anchor | None) -> tuple[_Clocks, Cells]:
    """Returns the wall-clock times, and the dates and hours as read.

    Cells are cut at the first colon: what comes before it, the date and the hour, has few distinct values.
    """
    filled = to_bools(text.is_valid())
    text = text.fill_null("")
    bare = pc.and_not(pa.array(filled), pc.match_substring(text, ":"))
    if any_true(bare):
        text = pc.replace_with_mask(text, bare, _with_colons(text.filter(bare), anchor is not None))
        bare = pc.invert(pc.match_substring(text, ":"))
    halves = pc.split_pattern(text, ":", max_splits=1)
    starts = halves.offsets.to_numpy()
    heads = read_distinct(halves.values.take(starts[:-1]), lambda head: _day_and_hour(head, order), pa.int64())
    past_hour, suffix = _past_hour(halves.values.take(starts[1:] - 1))
    days, hours = np.divmod(_to_ints(heads.values), 100)
    clocks = _Clocks(np.zeros(len(text), np.int64), filled, np.zeros(len(text), np.int8), [])
    if any_true(bare):
        dated = read_distinct(pc.if_else(bare, text, ""), lambda cell: read_day(cell, order), pa.date32())
        clocks.fail(to_bools(dated.values.is_valid()), _NO_CLOCK)
    clocks.fail(to_bools(pc.or_(bare, pc.or_(heads.values.is_null(), past_hour.is_null()))), _UNREADABLE)
    hours = hours if suffix is None else _apply_suffixes(encode_column(suffix), hours, clocks)
    of_day = hours * HOUR + _to_ints(past_hour)
    clocks.wall = days * DAY + of_day
    undated = days < 0
    if anchor is not None:
        near = _to_ints(anchor.wall)
        guess = near - near % DAY + of_day
        guess += np.where((near - guess) * anchor.direction > DAY // 2, anchor.direction * DAY, 0)
        clocks.wall = np.where(undated, guess, clocks.wall)
        undated &= to_bools(anchor.wall.is_null())
    clocks.fail(undated, _NO_DAY)
    return clocks, heads


def _past_hour(tails: pa.Array) -> tuple[pa.Array, pa.Array | None]:
    """Returns the nanoseconds past the hour and whatever follows them, from text such as 05:30.25 PM."""
    if re.fullmatch(r"\d\d(:\d\d(\.\d{1,9})?)?", tails[0].as_py()):
        with suppress(pa.ArrowInvalid):
            return pc.binary_join_element_wise("1970-01-01 00", tails, ":").cast(pa.timestamp("ns")), None
    found = pc.extract_regex(tails, _AFTER_HOUR)
    minute, second, fraction, suffix = (part.fill_null("") for part in found.flatten())
    minutes, seconds = (_to_ints(pc.ascii_lpad(part, 1, "0")) for part in (minute, second))
    nanos = _to_ints(pc.binary_slice(pc.ascii_rpad(fraction, 9, "0").view(pa.binary()), 0, 9))
    return pa.array(minutes * MINUTE + seconds * SECOND + nanos, mask=to_bools(found.is_null())), suffix


@lru_cache(CACHE_SIZE)
def _day_and_hour(head: str, order: DateOrder) -> Reading:
    """Returns the days since 1970, times 100, plus the hour. The day is -1 where none is written."""
    found = _DAY_AND_HOUR.fullmatch(fold_text(head))
    if not found or int(found[3]) > 23:
        return Reading()
    if not (written := found[1] or found[2]):
        return Reading(int(found[3]) - 100)
    day = read_day(written, order)
    return Reading(day.value and (day.value - EARLIEST).days * 100 + int(found[3]), None, day.evidence)


def _apply_suffixes(suffixes: pa.DictionaryArray, hours: Nanos, clocks: _Clocks) -> Nanos:
    """Returns the hours with AM and PM applied, and notes each zone in `clocks`."""
    indexes = suffixes.indices.to_numpy()
    meanings = [_read_suffix(suffix) for suffix in suffixes.dictionary.to_pylist()]
    clocks.fail(np.array([meaning is None for meaning in meanings], np.bool_)[indexes], _UNREADABLE)
    for zone in {meaning[1] for meaning in meanings if meaning and meaning[1]}:
        clocks.zones.append((zone, np.array([bool(m and m[1] == zone) for m in meanings])[indexes]))
    halves = np.array([meaning[0] if meaning else -1 for meaning in meanings], np.int64)[indexes]
    clocks.fail((halves == 0) & (hours > 12), _UNREADABLE)
    return np.where(halves < 0, hours, hours % 12 + 12 * halves)


@lru_cache(CACHE_SIZE)
def _read_suffix(suffix: str) -> tuple[int, tzinfo | None] | None:
    """Returns 0 for AM, 1 for PM or -1 for neither, and the zone; or None if it cannot be read."""
    found = _SUFFIX.fullmatch(fold_text(suffix))
    zone = zone_after_time(found[2]) if found and found[2] else None
    if not found or (found[2] and not zone):
        return None
    return "ap".find(found[1] or "?"), zone


def _with_colons(text: pa.Array, anchored: bool) -> pa.Array:
    """Returns the times rewritten with colons, from packed digits, Unix time or a spreadsheet's serial numbers."""
    # Five digits and a long fraction are a serial number, even beside a date column.
    serial = pc.match_substring_regex(text, r"^[2-7]\d{4}[.,]\d+$|^0[.,]\d+$")
    if any_true(serial):
        days = pc.replace_substring(text.filter(serial), ",", ".").cast(pa.float64()).to_numpy()
        since = np.where(days < 1, days, days - (EARLIEST - SERIAL_ZERO).days)
        moments = pa.array(np.rint(since * 86_400_000).astype(np.int64)).cast(pa.timestamp("ms")).cast(pa.string())
        moments = pc.if_else(pa.array(days < 1), pc.utf8_slice_codeunits(moments, 11), moments)
        text = pc.replace_with_mask(text, serial, moments)
    unix = pc.match_substring_regex(text, r"^[12]\d{9}(\.\d{1,9}|\d{3}|\d{6}|\d{9})?$")
    if any_true(unix):
        nanos = pc.ascii_rpad(pc.replace_substring(text.filter(unix), ".", ""), 19, "0").cast(pa.int64())
        moments = pc.binary_join_element_wise(nanos.cast(pa.timestamp("ns")).cast(pa.string()), "Z", "")
        text = pc.replace_with_mask(text, unix, moments)
    for form, replacement in _WITHOUT_COLONS + (_BARE_CLOCKS if anchored else ()):
        text = pc.replace_substring_regex(text, form, replacement)
    return text
