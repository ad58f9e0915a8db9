"""The pair that every method of pairing counts, and the error for a pairing that could not be solved."""

from collections.abc import Hashable
from dataclasses import dataclass, field

_RADIX = 1 << 400
"""Far above any total of one objective's gains, so that a single integer can rank all the objectives in order."""


@dataclass(frozen=True, slots=True)
class Pair:
    """A way to set one long position against one short one."""

    long: Hashable
    short: Hashable
    long_lot: int
    short_lot: int
    gains: tuple[int, ...]
    """What one such pair adds to each objective. A later one only breaks the ties of those before it."""
    weight: int = field(init=False)

    def __post_init__(self) -> None:
        weight = 0
        for gain in self.gains:
            weight = (weight + gain) * _RADIX
        object.__setattr__(self, "weight", weight)


class Unsolved(Exception):
    """The error for a pairing that the solver did not find, or that did not hold in exact arithmetic."""
