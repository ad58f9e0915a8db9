"""Exemptions: the higher levels that persons have been granted."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from checker._limits.book import SIDES
from checker._result.finding import SourceRow


@dataclass(frozen=True, kw_only=True)
class Exemption:
    """One row of the exemptions table. Its fields are keys of the JSON that `explain` and `headroom` print."""

    person: str
    product: str
    """As the firm wrote it."""
    side: str
    """long, short or both."""
    level: Decimal
    first_day: date | None
    last_day: date | None
    rule: str | None
    """With none, it lifts the exchange's and the regulator's all-months levels."""
    reference: str | None
    place: SourceRow

    def in_force(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)

    def covers_side(self, sign: int) -> bool:
        return self.side in ("both", SIDES[sign])

    def is_renewed(self, others: Iterable["Exemption"], sign: int, day: date) -> bool:
        """Returns whether another exemption of the same person and rule covers this side on `day`."""
        same = (other for other in others if (other.person, other.rule) == (self.person, self.rule))
        return any(other.covers_side(sign) and other.in_force(day) for other in same)
