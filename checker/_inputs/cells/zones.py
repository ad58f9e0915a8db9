"""Converts wall-clock times to UTC. Python's zone database is used, since Arrow has none on Windows."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import NDArray

from checker._inputs.cells.distinct import CACHE_SIZE

Nanos = NDArray[np.int64]

SECOND = 1_000_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_EPOCH = datetime(1970, 1, 1)
_OFFSET = re.compile(r"(?:utc|gmt)?([+-])(\d\d?)(?::?([0-5]\d))?", re.ASCII)
_FIXED_HOURS = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "est": -5,
    "edt": -4,
    "cst": -6,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
    "bst": 1,
    "cet": 1,
    "cest": 2,
    "jst": 9,
    "hkt": 8,
    "sgt": 8,
}
_REGIONS = {
    **dict.fromkeys(("et", "eastern", "ny", "new york"), "America/New_York"),
    **dict.fromkeys(("ct", "central", "chicago"), "America/Chicago"),
    **dict.fromkeys(("pt", "pacific"), "America/Los_Angeles"),
    "london": "Europe/London",
}
IN_HEADINGS = {
    **_REGIONS,
    **dict.fromkeys(("utc", "gmt"), "UTC"),
    **dict.fromkeys(("est", "edt"), "America/New_York"),
    **dict.fromkeys(("cst", "cdt"), "America/Chicago"),
    "cet": "Europe/Paris",
}
"""Over a whole column, EST means New York's clock all the year round."""


@lru_cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


def zone_after_time(word: str) -> tzinfo | None:
    """Returns the zone that a word in lower case names, if it names one."""
    if word in _FIXED_HOURS:
        return timezone(timedelta(hours=_FIXED_HOURS[word]))
    if (found := _OFFSET.fullmatch(word)) and int(found[2]) <= 14:
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset)
    name = _REGIONS.get(word) or (_zone_names().get(word) if "/" in word else None)
    return ZoneInfo(name) if name else None


@lru_cache(CACHE_SIZE)
def _offsets(zone: tzinfo, minute: int) -> tuple[int, int]:
    """Returns the two offsets of a minute on the wall clock. They differ only while the clocks change."""
    wall = _EPOCH + timedelta(minutes=minute)
    before, after = (zone.utcoffset(wall.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return int(before.total_seconds()) * SECOND, int(after.total_seconds()) * SECOND


def _steady_offset(zone: tzinfo, day: int) -> int | None:
    offsets = {*_offsets(zone, day * 1440), *_offsets(zone, day * 1440 + 1439)}
    return offsets.pop() if len(offsets) == 1 else None


def to_utc(wall: Nanos, zone: tzinfo) -> tuple[Nanos, NDArray[np.bool_]]:
    """Returns the instants, and which of the times the zone's clocks skip or show twice."""
    unclear = np.zeros(len(wall), np.bool_)
    if not len(wall):
        return wall, unclear
    first, last = int(wall.min()) // DAY, int(wall.max()) // DAY
    if last - first < 250:
        steady = {_steady_offset(zone, day) for day in range(first, last + 1)}
        if len(steady) == 1 and (offset := steady.pop()) is not None:
            return wall - offset, unclear
    days = wall // DAY - first
    by_day, changing = np.zeros(last - first + 1, np.int64), np.zeros(last - first + 1, np.bool_)
    for day in np.flatnonzero(np.bincount(days)).tolist():
        offset = _steady_offset(zone, first + day)
        by_day[day], changing[day] = offset or 0, offset is None
    offsets, rows = by_day[days], changing[days]
    if rows.any():
        minutes, indexes = np.unique(wall[rows] // MINUTE, return_inverse=True)
        both = np.array([_offsets(zone, minute) for minute in minutes.tolist()])[indexes]
        offsets[rows], unclear[rows] = both[:, 0], both[:, 0] != both[:, 1]
    return wall - offsets, unclear
