"""One person's day against one level, with the working."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from checker._limits.book import Book
from checker._limits.plan import LimitTest
from checker._limits.threshold import exceeds
from checker._refdata.expiries import Contract


class LimitStatus(StrEnum):
    """Where a position stands against a level. Of two tests of one rule, the earlier status here is reported."""

    OVER = "over"
    AHEAD = "ahead"
    """Past a level that is about to start."""
    EXEMPT = "exempt"
    """Past the rule's level, but within an exemption."""
    NEAR = "near"
    WITHIN = "within"


class Trade(NamedTuple):
    """A change in a person's position. Those at one moment apply together."""

    moment: int
    contract: Contract
    quantity: Decimal
    """Negative for a sale, and zero for a trade whose size is not known."""


@dataclass(frozen=True)
class TradingDay:
    """The positions and trades of all the accounts that count as one person's."""

    opening: Book
    closing: Book
    trades: Sequence[Trade]
    """In order of moment."""


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """One side of a person's position under one test. Amounts are counted in the direction of that side."""

    status: LimitStatus | None
    """None if the position could not be tested."""
    opening: Decimal | None
    """None where only the close was tested."""
    closing: Decimal
    peak: Decimal | None
    """The amount that was tested."""
    peak_moment: int | None
    """None for a peak at the opening, or one that only the close shows."""


def assess(test: LimitTest, person: str, sign: int, day: TradingDay, warn_at: Decimal) -> Assessment:
    """Returns how one side of a person's position stood under a test, at its peak if the whole day is tested."""
    closing = test.held(day.closing.totals(), sign)
    opening = peak = peak_moment = None
    if test.testable and test.intraday and any(trade.contract.product in test.products for trade in day.trades):
        opening = test.held(day.opening.totals(), sign)
        peak, peak_moment = _replay(test, sign, opening, day.trades)
        if closing > peak:
            peak, peak_moment = closing, None
    elif test.testable and test.has_close:
        peak = closing
    status = None if peak is None else status_of(test, person, sign, peak, warn_at)
    return Assessment(status=status, opening=opening, closing=closing, peak=peak, peak_moment=peak_moment)


def status_of(test: LimitTest, person: str, sign: int, held: Decimal, warn_at: Decimal) -> LimitStatus:
    """Returns where a position stands under a test, given the person's exemption if it has one."""
    threshold = test.threshold_for(person, sign)
    if exceeds(held, threshold):
        return LimitStatus.AHEAD if test.starts else LimitStatus.OVER
    if not test.starts and exceeds(held, test.limit.threshold):
        return LimitStatus.EXEMPT
    warning = test.warning_level(threshold, warn_at)
    return LimitStatus.NEAR if warning is not None and held >= warning and held > 0 else LimitStatus.WITHIN


def _replay(test: LimitTest, sign: int, opening: Decimal, trades: Sequence[Trade]) -> tuple[Decimal, int | None]:
    """Returns the greatest position of the day and the first moment at which it was reached."""
    held, peak, peak_moment, weights = opening, opening, None, test.weights
    for moment, together in groupby(trades, attrgetter("moment")):
        held += sign * sum(weights.get(trade.contract, 0) * trade.quantity for trade in together)
        if held > peak:
            peak, peak_moment = held, moment
    return peak, peak_moment
