"""The shipped packs and a firm's own, read with the kinds that this engine has."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from checker._checks.registry import kind_formats
from checker._core.folders import RULES
from checker._packs.loader import pack_files, read_packs
from checker._packs.model import Pack
from checker._packs.rulebook import Rulebook, assemble

_MOST_CACHED = 8
_recorded: dict[object, Rulebook] = {}


@cache
def shipped_packs() -> tuple[Pack, ...]:
    """Returns the packs of this installation. The tests and `rules lint` validate them, so a run need not."""
    return tuple(read_packs([RULES], kind_formats(), shipped=True, validate=False))


def load_rulebook(paths: Sequence[Path] = ()) -> Rulebook:
    """Returns the rulebook of the shipped packs and those at `paths`."""
    return assemble([*shipped_packs(), *read_packs(paths, kind_formats())])


def load_recorded_rulebook(own: Sequence[Path], shipped: Sequence[Path]) -> Rulebook:
    """Returns the rulebook of a past run: the firm's packs, and those that its release shipped.

    The same contents are read once. A year of runs mostly had the same packs, and validating them for each run would
    make a bundle about a third slower.
    """
    key = tuple(tuple((name, file.read_bytes()) for file, name in pack_files(paths)) for paths in (own, shipped))
    if (rulebook := _recorded.get(key)) is None:
        if len(_recorded) >= _MOST_CACHED:
            _recorded.clear()
        kinds = kind_formats()
        rulebook = _recorded[key] = assemble([*read_packs(shipped, kinds, shipped=True), *read_packs(own, kinds)])
    return rulebook
