"""The pair that every method of pairing counts, and the error for a pairing that could not be solved."""

from collections.abc import Hashable
from dataclasses import dataclass, field

_RADIX = 1 << 400
"""Far above any total of one aim's gains, so that a single integer can rank all the aims in their order."""


@dataclass(frozen=True, slots=True)
class Pair:
    """A way to set one long position against one short one."""

    long: Hashable
    short: Hashable
    long_lot: int
    short_lot: int
    gains: tuple[int, ...]
    """What one such pair adds to each aim. A later aim only settles the ties of those before it."""
    weight: int = field(init=False)

    def __post_init__(self) -> None:
        weight = 0
        for gain in self.gains:
            weight = (weight + gain) * _RADIX
        object.__setattr__(self, "weight", weight)


class Unsolved(Exception):
    """The solver's answer did not hold in exact arithmetic."""
