"""What a file's name says about the table in it."""

import re
from dataclasses import dataclass

from checker._inputs.columns import COLUMNS

_WORDS = {
    **{word: table for table in COLUMNS for word in (table, table.removesuffix("s"))},
    **dict.fromkeys(("holdings", "pos"), "positions"),
    **dict.fromkeys(("fills", "executions", "blotter"), "trades"),
    **dict.fromkeys(("settlements", "settlement", "settles"), "prices"),
}
_FILLER = frozenset(("copy", "of", "daily", "eod", "export", "final", "new", "all", "open", "v", "futures", "today"))
_NOTE_WORDS = frozenset(("readme", "notes", "note", "instructions", "license", "licence", "changelog", "todo", "memo"))


@dataclass(frozen=True)
class NameHints:
    """The tables that a name mentions, and whether it looks like a note's."""

    tables: tuple[str, ...] = ()
    """Those that it mentions."""
    plain: bool = False
    """Whether it says nothing else: `Trades 2026-10-28.xlsx`, but not `Trade policy.pdf`."""
    note: bool = False


def parse_name(name: str) -> NameHints:
    """Returns the hints in the name of a folder, a sheet, or a file without its extension."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower().replace("read me", "readme"))
    tables = tuple(dict.fromkeys(_WORDS[word] for word in words if word in _WORDS))
    plain = len(tables) == 1 and all(word in _WORDS or word in _FILLER for word in words)
    return NameHints(tables, plain, not _NOTE_WORDS.isdisjoint(words))
