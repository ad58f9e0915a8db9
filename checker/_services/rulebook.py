"""The shipped packs and a firm's own, read with the kinds that this engine has."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from checker._checks.registry import all_kinds
from checker._core.folders import RULES
from checker._packs.loader import read_packs
from checker._packs.model import Pack
from checker._packs.rulebook import Rulebook, assemble


@cache
def shipped_packs() -> tuple[Pack, ...]:
    """Returns the packs of this installation. The tests and `rules lint` validate them, so a run need not."""
    return tuple(read_packs([RULES], all_kinds(), shipped=True, validate=False))


def load_rulebook(paths: Sequence[Path] = (), shipped: Sequence[Path] | None = None) -> Rulebook:
    """Returns the rulebook of the shipped packs and those at `paths`.

    `shipped` stands in for the packs that come with pitcheck, as when a past run is replayed.
    """
    base = shipped_packs() if shipped is None else read_packs(shipped, all_kinds(), shipped=True)
    return assemble([*base, *read_packs(paths, all_kinds())])
