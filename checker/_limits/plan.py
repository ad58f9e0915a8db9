"""Which level holds for whom on a day: the rules, laid over some contracts and dates, with the exemptions."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from checker._limits.book import SIDES, Sides
from checker._limits.exemptions import Exemption
from checker._limits.limit import KIND, Limit
from checker._limits.threshold import Threshold
from checker._packs.model import RuleVersion
from checker._refdata.contract_day import ContractDay
from checker._refdata.expiries import Contract, Contracts

LOOK_AHEAD = 5
"""Business days of notice before a lower level starts."""


class Grant(NamedTuple):
    """The exemption that covers one person and side under one test."""

    exemption: Exemption
    lapses: date | None
    """The first day without it, if that is within the look ahead and no renewal follows."""


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitTest:
    """One level, over one set of contracts, on one date."""

    number: int
    limit: Limit
    day: date
    product: str
    expiry: str | None
    """None where all months are added together."""
    starts: date | None
    """For a look ahead, the day on which the level will begin to hold."""
    from_close: bool
    """Whether the level begins to hold only at the close."""
    unit: str
    has_close: bool
    has_opening: bool
    counted: Sequence[ContractDay]
    grants: Mapping[tuple[str, int], Grant]
    """By person and sign, the largest exemption."""

    @property
    def version(self) -> RuleVersion:
        return self.limit.version

    @property
    def products(self) -> tuple[str, ...]:
        """The products that the rule adds together."""
        return self.version.products if self.limit.counts_as else (self.product,)

    @cached_property
    def weights(self) -> Mapping[Contract, Decimal]:
        return {each.contract: self.limit.weight(each.product) for each in self.counted}

    @property
    def intraday(self) -> bool:
        """Whether every moment of the day is tested, and not only the close."""
        return self.starts is None and not (self.limit.close_only or self.from_close)

    @property
    def testable(self) -> bool:
        """Whether the level is known, and so is a position to test against it."""
        return not self.version.unknown and (self.has_close or (self.has_opening and self.intraday))

    def threshold_for(self, person: str, sign: int) -> Threshold:
        """Returns the level that holds for a person's side. An exemption may be used in full."""
        grant = self.grants.get((person, sign))
        return Threshold(grant.exemption.level) if grant else self.limit.threshold

    def warning_level(self, threshold: Threshold, warn_at: Decimal) -> Decimal | None:
        """Returns the position from which a warning is due, or None if this test gives none."""
        return threshold.level * warn_at if self.limit.is_ceiling and not self.starts else None

    def measure(self, sides: Sides, sign: int) -> Decimal:
        """Returns a position as the rule counts it on one side, before its weight. Net the other way is negative."""
        return sides.on_side(sign) if self.limit.each_side else sign * sides.net

    def held(self, totals: Mapping[Contract, Sides], sign: int) -> Decimal:
        """Returns a person's whole position under this test, on one side."""
        parts = (weight * self.measure(totals[key], sign) for key, weight in self.weights.items() if key in totals)
        return sum(parts, Decimal(0))


class _TestKey(NamedTuple):
    """What the contracts of one test have in common."""

    limit: Limit
    day: date
    product: str
    expiry: str | None
    starts: date | None
    from_close: bool
    unit: str
    has_close: bool
    has_opening: bool


def plan_tests(
    contracts: Contracts,
    contract_days: Iterable[ContractDay],
    versions: Collection[RuleVersion],
    exemptions: Iterable[Exemption] = (),
    *,
    look_ahead: bool = True,
) -> list[LimitTest]:
    """Returns the tests that `versions` set on the judged contracts and dates, each at the index of its `number`.

    With `look_ahead`, a close is also tested against any lower level that is about to start, of whichever rule.
    """
    planner = _Planner(contracts, frozenset(versions), exemptions)
    counted: dict[_TestKey, list[ContractDay]] = defaultdict(list)
    for each in contract_days:
        if each.judged and each.day <= max(each.contract.last_trading_day, each.contract.final_settlement):
            for limit, starts in planner.limits_for(each, LOOK_AHEAD if look_ahead and each.has_close else 0):
                counted[planner.key(limit, each, starts)].append(each)
    return [
        LimitTest(number=number, counted=days, grants=planner.grants(key), **key._asdict())
        for number, (key, days) in enumerate(counted.items())
    ]


def unknown_names(contracts: Contracts, exemptions: Iterable[Exemption]) -> list[str]:
    """Returns the products and rules, in order, that exemptions name and no pack has. Those are never applied."""
    names = set()
    for exemption in exemptions:
        if contracts.symbols.product(exemption.product) is None:
            names.add(exemption.product)
        elif exemption.rule and exemption.rule not in contracts.rulebook.rules:
            names.add(exemption.rule)
    return sorted(names)


class _Planner:
    def __init__(self, contracts: Contracts, versions: frozenset[RuleVersion], exemptions: Iterable[Exemption]) -> None:
        self._contracts, self._versions = contracts, versions
        self._limit = cache(Limit.of)
        self._exemptions: dict[str | None, list[Exemption]] = defaultdict(list)
        for exemption in sorted(exemptions, key=lambda exemption: exemption.level):
            self._exemptions[contracts.symbols.product(exemption.product)].append(exemption)

    def limits_for(self, each: ContractDay, days_ahead: int) -> Iterator[tuple[Limit, date | None]]:
        """Yields the limits that apply to a contract today, and each lower one to come with the day it starts."""
        contracts = self._contracts
        calendar = contracts.calendar(each.product, each.day)
        coming = [calendar.add(each.day, n + 1) for n in range(days_ahead)]
        for rule in contracts.rulebook.rules_of.get(each.product, ()):
            lowest = None
            if (version := rule.on(each.product, each.day)) and version in self._versions:
                limit = self._limit(version)
                if limit.applies(contracts, each.contract, each.day):
                    lowest = limit.threshold.level
                    yield limit, None
            for day in coming:
                if (version := rule.on(each.product, day)) and version.kind == KIND:
                    limit = self._limit(version)
                    lower = limit.is_ceiling and (lowest is None or limit.threshold.level < lowest)
                    if lower and limit.applies(contracts, each.contract, day):
                        lowest = limit.threshold.level
                        yield limit, day

    def key(self, limit: Limit, each: ContractDay, starts: date | None) -> _TestKey:
        product = limit.counts_as.product if limit.counts_as else each.product
        return _TestKey(
            limit=limit,
            day=each.day,
            product=product,
            expiry=None if limit.months == "all" else each.contract.expiry,
            starts=starts,
            from_close=limit.begins_at_close(self._contracts, each.contract, starts or each.day),
            unit=self._contracts.terms(product if product in limit.version.products else each.product, each.day).unit,
            has_close=each.has_close,
            has_opening=each.has_opening,
        )

    def grants(self, test: _TestKey) -> dict[tuple[str, int], Grant]:
        limit, grants = test.limit, {}
        # An exchange's exemption does not lift a limit that the firm set for itself.
        by_default = test.expiry is None and limit.version.authority != "house"
        for exemption in self._exemptions.get(test.product, ()) if limit.is_ceiling else ():
            covers = exemption.rule == limit.version.rule if exemption.rule else by_default
            if covers and exemption.in_force(test.starts or test.day) and exemption.level > limit.threshold.level:
                for sign in filter(exemption.covers_side, SIDES):
                    grants[exemption.person, sign] = Grant(exemption, self._lapse(test, exemption, sign))
        return grants

    def _lapse(self, test: _TestKey, exemption: Exemption, sign: int) -> date | None:
        calendar = self._contracts.calendar(test.product, test.day)
        if exemption.last_day is None or exemption.last_day >= calendar.add(test.day, LOOK_AHEAD):
            return None
        day = calendar.add(exemption.last_day, 1)
        return None if exemption.is_renewed(self._exemptions[test.product], sign, day) else day
