"""The comparison of a position with a level, and the distance between the two."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from checker._core.tables import EXACT

TOTAL_PLACES = 4
_ZERO = Decimal(0)


@dataclass(frozen=True)
class Threshold:
    """A level, and the side of it on which the level itself lies."""

    level: Decimal
    inclusive: bool = False
    """Whether a position of exactly the level is past it, as under `at_least`."""


def round_total(total: Decimal) -> Decimal:
    """Returns a total of futures equivalents as it is compared."""
    return EXACT.quantize(total, Decimal(1).scaleb(-TOTAL_PLACES))


def exceeds(held: Decimal, threshold: Threshold) -> bool:
    """Returns whether a position is past the threshold."""
    return held > threshold.level or (threshold.inclusive and held == threshold.level)


def excess(held: Decimal, threshold: Threshold) -> Decimal:
    """Returns what a position past the threshold must be reduced by, in the rule's own units."""
    return held - threshold.level + (1 if threshold.inclusive else 0)


def room(held: Decimal, threshold: Threshold, weight: Decimal, closable: Decimal = _ZERO) -> int:
    """Returns the whole contracts that can be added, each counting as `weight`.

    The first `closable` of them only close an opposite position, and add nothing.
    """
    if exceeds(held, threshold):
        return 0
    exactly = (_edge(threshold) - held) / weight + closable
    return int(exactly.to_integral_value(ROUND_CEILING)) - 1


def reduction(held: Decimal, threshold: Threshold, weight: Decimal) -> int:
    """Returns the whole contracts, each counting as `weight`, that must go to be within the threshold."""
    if not exceeds(held, threshold):
        return 0
    return int(((held - _edge(threshold)) / weight).to_integral_value(ROUND_FLOOR)) + 1


def _edge(threshold: Threshold) -> Decimal:
    """Returns the least total that is past the threshold once it is rounded."""
    half = Decimal(5).scaleb(-TOTAL_PLACES - 1)
    return threshold.level + (-half if threshold.inclusive else half)
