"""One version of a position rule: its level, what it adds up, and when it applies."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from functools import cached_property

from checker._limits.threshold import Threshold
from checker._packs.builder import parse_date_rule
from checker._packs.model import DateRule
from checker._packs.parameters import TypedRule, optional, required, schema_of
from checker._packs.schema import DATE_RULE
from checker._refdata.calendar import Calendar
from checker._refdata.expiries import Contract, Contracts
from checker._result.finding import Outcome
from checker._yaml.schemas import AMOUNT, CLOCK, POSITIVE, PRODUCT, TEXT, integer, list_of, map_of, one_of

KIND = "position"
"""What a pack writes after `kind:` for a limit."""
FAR_DAYS = 800
"""A contract this far from settlement is in no window that runs up to its expiry, and its calendar may not reach."""
_LEVEL_NAMES = {Outcome.ACCOUNTABILITY: "accountability level", Outcome.REPORTABLE: "reportable level"}
_AUTHORITY_NAMES = {"house": "house ", "regulator": "regulator's "}


@dataclass(frozen=True, kw_only=True)
class Window:
    """A part of a contract's life. Exactly one field is given."""

    last_trading_days: int | None = optional(integer(1, 250), "This many trading days, ending on the last.")
    from_final_settlement: DateRule | None = optional(
        DATE_RULE, "From the date these steps reach from final settlement.", parse=parse_date_rule
    )
    from_month_start: DateRule | None = optional(
        DATE_RULE, "From the date these steps reach from the contract month's first day.", parse=parse_date_rule
    )
    until_month_start: DateRule | None = optional(
        DATE_RULE, "Through the date these steps reach from the month's first day.", parse=parse_date_rule
    )

    def contains(self, calendar: Calendar, contract: Contract, day: date) -> bool:
        far = (contract.final_settlement - day).days > FAR_DAYS
        if self.until_month_start is not None:
            return far or day <= calendar.follow(contract.month, self.until_month_start)
        if far:
            return False
        if self.last_trading_days is not None:
            return day >= calendar.add(contract.last_trading_day, 1 - self.last_trading_days)
        if self.from_final_settlement is not None:
            return day >= calendar.follow(contract.final_settlement, self.from_final_settlement)
        return day >= calendar.follow(contract.month, self.from_month_start or ())


@dataclass(frozen=True, kw_only=True)
class CountsAs:
    """The product as which several are added together."""

    product: str = required(PRODUCT)
    weights: Mapping[str, Decimal] | None = optional(map_of(PRODUCT, {**POSITIVE, "maximum": 999}))


@dataclass(frozen=True, kw_only=True)
class FilingDue:
    """The deadline of a report, counted from the day of the position."""

    business_days: int = required(integer(0, 30))
    at: time = required(CLOCK)


@dataclass(frozen=True, kw_only=True, eq=False)
class Limit(TypedRule):
    """A limit, an accountability level or a reportable level."""

    more_than: Decimal | None = optional(AMOUNT, "Flag a position above this.")
    at_least: Decimal | None = optional(POSITIVE, "Flag a position of this or more.")
    months: str = optional(
        one_of(["all", "each", "front"]), "All months combined (the default), each alone, or the front month.", "all"
    )
    window: Window | None = optional(
        {**schema_of(Window), "minProperties": 1, "maxProperties": 1}, "Only part of a contract's life."
    )
    window_opens: str = optional(
        one_of(["open", "close"]), "With close, only the close is tested on the window's first day.", "open"
    )
    counts_through: str = optional(
        one_of(["last-trading-day", "final-settlement"]),
        "The last day on which a contract counts. Default: last-trading-day.",
        "last-trading-day",
    )
    measure: str = optional(
        one_of(["net", "each-side"]),
        "Longs less shorts (the default), or longs and shorts added up apart, at the close.",
        "net",
    )
    when: str = optional(one_of(["any-moment", "close"]), "Default: any-moment.", "any-moment")
    counts_as: CountsAs | None = optional(
        schema_of(CountsAs), "Add the version's products together as this one, each by its weight (default 1)."
    )
    persons: tuple[str, ...] = optional(list_of({**TEXT, "type": ["string", "number"]}), "Only these persons.", ())
    filing_due: FilingDue | None = optional(
        schema_of(FilingDue), "When the report that a finding calls for is due, on the exchange's clock."
    )

    @cached_property
    def threshold(self) -> Threshold:
        """The rule's own level, before any exemption."""
        level = self.at_least if self.more_than is None else self.more_than
        return Threshold(level or Decimal(0), inclusive=self.at_least is not None)

    @property
    def level_name(self) -> str:
        """What users call the level: limit, house limit, accountability level, reportable level."""
        return _AUTHORITY_NAMES.get(self.version.authority, "") + _LEVEL_NAMES.get(self.version.outcome, "limit")

    @property
    def is_ceiling(self) -> bool:
        """Whether one is meant to stay under the level, so that warnings and exemptions make sense."""
        capping = self.version.outcome in (Outcome.VIOLATION, Outcome.ACCOUNTABILITY, Outcome.REVIEW)
        return capping and not self.version.unknown

    @property
    def each_side(self) -> bool:
        """Whether longs and shorts are added up apart, rather than netted."""
        return self.measure == "each-side"

    @property
    def close_only(self) -> bool:
        return self.when == "close" or self.each_side

    def binds(self, person: str) -> bool:
        return not self.persons or person in self.persons

    def weight(self, product: str) -> Decimal:
        """Returns what one contract of the product counts as."""
        return ((self.counts_as and self.counts_as.weights) or {}).get(product, Decimal(1))

    def applies(self, contracts: Contracts, contract: Contract, day: date) -> bool:
        """Returns whether the rule counts this contract on this day."""
        to_settlement = self.counts_through == "final-settlement"
        if day > (contract.final_settlement if to_settlement else contract.last_trading_day):
            return False
        if self.months == "front" and contract != contracts.front_month(contract.product, day):
            return False
        return self.window is None or self.window.contains(contracts.calendar(contract.product, day), contract, day)

    def begins_at_close(self, contracts: Contracts, contract: Contract, day: date) -> bool:
        """Returns whether, on a day when the rule applies, it does so only from that day's close."""
        if self.window_opens != "close":
            return False
        return not self.applies(contracts, contract, contracts.calendar(contract.product, day).add(day, -1))
