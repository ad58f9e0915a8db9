"""The little language in which packs write the patterns of contract symbols."""

import re
from functools import lru_cache

MONTH_CODES = "FGHJKMNQUVXZ"
MONTH_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

_PIECES = {
    "code": f"[{MONTH_CODES}]",
    "mon": "|".join(MONTH_NAMES),
    "mm": "0[1-9]|1[0-2]",
    "year": "[0-9]{4}|[0-9]{1,2}",
    "yy": "[0-9]{2}",
    "yyyy": "[0-9]{4}",
    "day": "[0-9]{1,2}",
    "week": "[0-9]{1,2}",
    "number": "[0-9]{1,2}",
}
_FIELD = re.compile(r"\{([^{}]*)\}")


def pattern_problem(pattern: str, rolling: bool) -> tuple[str, str] | None:
    """Returns the cause and the fix if the pattern is not valid."""
    fields = _FIELD.findall(pattern)
    for name in fields:
        if (name != "root" and name not in _PIECES) or fields.count(name) > 1:
            return f"{{{name}}} is unknown or repeated", f"use each of root, {', '.join(_PIECES)} at most once"
    complete = rolling or ({"code", "mon", "mm"} & set(fields) and {"year", "yy", "yyyy"} & set(fields))
    if "root" not in fields or not complete:
        return "the pattern lacks a root, a month or a year", "write it like {root}{code}{year}"
    return None


@lru_cache(maxsize=256)
def compile_pattern(pattern: str, root: str) -> re.Pattern[str]:
    """Returns the regular expression for a pattern, which matches symbols in capitals with single spaces.

    `root` is the expression for {root}.
    """
    pieces = {**_PIECES, "root": root}
    parts = _FIELD.split(pattern)
    return re.compile(
        "".join(f"(?P<{part}>{pieces[part]})" if n % 2 else re.escape(part.upper()) for n, part in enumerate(parts))
    )
