"""A margin schedule: what a contract pays alone, what a spread pays, and what one product earns against another."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import inf


@dataclass(frozen=True, order=True)
class Month:
    """One contract, as a schedule sees it on one day."""

    product: str
    expiry: str
    """YYYY-MM, or the final settlement date of a weekly."""
    number: int | None
    """1 for the front month. A weekly has none."""
    value: Decimal | None = None
    """Settlement price times multiplier, where both are known."""

    def __str__(self) -> str:
        return f"{self.product} {self.expiry}"


@dataclass(frozen=True)
class Months:
    """The contracts that a rate is for: one by name, a run by number, the weeklies, or with nothing given, all."""

    expiry: str | None = None
    first: int | None = None
    last: int | None = None
    weekly: bool = False

    def __contains__(self, month: Month) -> bool:
        if self.expiry is not None:
            return month.expiry == self.expiry
        if self.first is not None:
            return month.number is not None and self.first <= month.number <= (self.last or inf)
        return month.number is None or not self.weekly

    @property
    def breadth(self) -> int:
        """A measure of how many contracts these are. Of two rates that fit a contract, the narrower one applies."""
        if self.expiry is not None:
            return 0
        if self.first is not None:
            return (self.last or 1_000) - self.first + 1
        return 1_000 if self.weekly else 10_000


@dataclass(frozen=True)
class Rate:
    """An initial and a maintenance requirement."""

    initial: Decimal
    maintenance: Decimal
    percent: bool = False
    """Of a contract's value. Otherwise the two are amounts of money."""


@dataclass(frozen=True)
class Outright:
    """The rate for one contract held alone."""

    product: str
    months: Months
    rate: Rate


@dataclass(frozen=True)
class Spread:
    """The rate for one whole spread: `ratio[0]` of one of `months` against `ratio[1]` of one of `against`."""

    product: str
    months: Months
    against: Months
    ratio: tuple[int, int]
    rate: Rate


@dataclass(frozen=True)
class Credit:
    """A share off the outright amounts of opposite leftovers in two products."""

    product: str
    against: str
    ratio: tuple[int, int]
    percent: Decimal


@dataclass(frozen=True)
class Schedule:
    """A set of outright rates, spread rates and credits."""

    outrights: tuple[Outright, ...]
    spreads: tuple[Spread, ...] = ()
    credits: tuple[Credit, ...] = ()

    def outright(self, month: Month) -> Rate | None:
        """Returns the narrowest outright rate that fits the month, if any does."""
        fits = [each for each in self.outrights if each.product == month.product and month in each.months]
        return min(fits, key=lambda each: each.months.breadth).rate if fits else None

    def spread(self, one: Month, other: Month) -> tuple[Rate, int, int] | None:
        """Returns the rate of a spread between two months of a product, and how many of each it takes."""
        if one.expiry > other.expiry:
            # Where a ratio fits either way round, its first figure is the earlier month's.
            found = self.spread(other, one)
            return found and (found[0], found[2], found[1])
        fits = [
            (each, *lots)
            for each in self.spreads
            if each.product == one.product
            for first, second, lots in ((one, other, each.ratio), (other, one, each.ratio[::-1]))
            if first in each.months and second in each.against
        ]
        if not fits:
            return None
        spread, ones, others = min(fits, key=lambda fit: fit[0].months.breadth + fit[0].against.breadth)
        return spread.rate, ones, others

    def credit(self, one: str, other: str) -> tuple[Decimal, int, int] | None:
        """Returns the percentage off for two products, and how many of each earn it."""
        for each in self.credits:
            if (each.product, each.against) == (one, other):
                return each.percent, *each.ratio
            if (each.product, each.against) == (other, one):
                return each.percent, each.ratio[1], each.ratio[0]
        return None

    def family(self, product: str) -> str:
        """Returns one name for all the products that credits tie together, which must be paired as one."""
        return self._families.get(product, product)

    @cached_property
    def _families(self) -> dict[str, str]:
        names = {product: product for each in self.credits for product in (each.product, each.against)}
        for each in self.credits:
            kept, dropped = sorted((names[each.product], names[each.against]))
            names = {product: kept if name == dropped else name for product, name in names.items()}
        return names
