"""The levels that hold for some contracts on a date and after it, as the position kind plans them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from checker._checks.context import ContractDay, RunContext
from checker._checks.position.plan import plan_tests
from checker._refdata.expiries import Contract
from checker._result.coverage import GapCode
from checker._services.explain.levels import Level, applies_to, level_for

_HORIZON = timedelta(days=800)
_ZERO = Decimal(0)


@dataclass(frozen=True)
class Holding:
    """Longs and shorts, added up apart. An account that is not carried gross has only one of the two."""

    long: Decimal = _ZERO
    short: Decimal = _ZERO

    @property
    def net(self) -> Decimal:
        return self.long - self.short

    def on_side(self, sign: int) -> Decimal:
        return self.long if sign > 0 else self.short


Book = Mapping[Contract, Holding]


@dataclass(frozen=True)
class LimitUsage:
    """One level for one person and side, with the weight of each contract that it counts."""

    number: int
    level: Level
    sign: int
    weights: Mapping[Contract, Decimal]

    def held(self, book: Book) -> Decimal:
        """In the direction of the side, so below zero for a net position on the other one."""
        counted = ((weight, book[contract]) for contract, weight in self.weights.items() if contract in book)
        net = self.level.net
        return sum((w * (self.sign * held.net if net else held.on_side(self.sign)) for w, held in counted), _ZERO)

    def room(self, book: Book, contract: Contract, closable: Decimal = _ZERO) -> int:
        """Whole contracts that can be added. `closable` is the account's opposite position, which is used up first."""
        held = self.held(book)
        if self.level.passed_by(held):
            return 0
        exactly = (self.level.ceiling - held) / self.weights[contract] + (_ZERO if self.level.net else closable)
        if self.level.inclusive:
            return int(exactly.to_integral_value(ROUND_CEILING)) - 1
        return int(exactly.to_integral_value(ROUND_FLOOR))

    def shed(self, book: Book, contract: Contract) -> int:
        """Whole contracts that must go to be within the level."""
        held = self.held(book)
        if not self.level.passed_by(held):
            return 0
        exactly = (held - self.level.ceiling) / self.weights[contract]
        if self.level.inclusive:
            return int(exactly.to_integral_value(ROUND_FLOOR)) + 1
        return int(exactly.to_integral_value(ROUND_CEILING))


class Outlook:
    def __init__(self, run: RunContext, contracts: Collection[Contract], day: date) -> None:
        self._run, self.day = run, day
        slots: list[ContractDay] = []
        self._days: dict[Contract, list[date]] = defaultdict(list)
        for contract in contracts:
            calendar, product = run.contracts.calendar(contract.product, day), run.rulebook.products[contract.product]
            last = min(contract.last_trading_day, day + _HORIZON, calendar.terms.last_day - timedelta(days=60))
            for later in (day, *calendar.between(day + timedelta(days=1), max(last, day))):
                if terms := product.on(later):
                    slots.append(
                        ContractDay(len(slots), later, contract, terms, True, has_close=False, has_opening=False)
                    )
                    self._days[contract].append(later)
        versions = {version for slot in slots for version in run.in_force(slot) if version.kind == "position"}
        self._plan = plan_tests(replace(run, slots=slots), list(versions))
        self._weights: dict[int, dict[Contract, Decimal]] = defaultdict(dict)
        self._tests: dict[tuple[Contract, date], list[int]] = defaultdict(list)
        for row in run.db.rows("SELECT * FROM position_scopes ORDER BY test, slot"):
            slot = slots[row["slot"]]
            self._weights[row["test"]][slot.contract] = row["weight"]
            self._tests[slot.contract, slot.day].append(row["test"])

    def later_days(self, contract: Contract) -> list[date]:
        return self._days[contract][1:]

    def gauges(self, person: str, contract: Contract, sign: int, day: date | None = None) -> Iterator[LimitUsage]:
        for number in self._tests.get((contract, day or self.day), ()):
            if applies_to(self._plan, number, person) and not self._plan.tests[number].version.unknown:
                yield LimitUsage(
                    number, level_for(self._run, self._plan, number, person, sign), sign, self._weights[number]
                )

    def vouches_for(self, contract: Contract) -> bool:
        """Whether every level that the contract comes under is known. If not, a gap says so."""
        run, product = self._run, contract.product
        tests = (self._plan.tests[number] for number in self._tests.get((contract, self.day), ()))
        unknown: list[str | None] = [test.version.rule for test in tests if test.version.unknown]
        unknown += [
            rule.id
            for rule in run.rulebook.rules_of.get(product, ())
            if rule.replaces
            and (shipped := rule.replaces.on(product, self.day))
            and shipped.kind == "position"
            and not any(v.first_day <= self.day and product in v.products for v in rule.versions)
        ]
        general = all(version.general for version in run.rulebook.in_force(product, self.day))
        if general or run.contracts.terms(product, self.day).rules_unknown:
            unknown.append(None)
        for rule in unknown:
            message = (
                f"The packs do not know {rule or 'the limits'} for {product} on {self.day}, so its room is unknown."
            )
            run.gap(GapCode.NO_RULES, f"{message} Add a pack that gives the figure.", rule)
        return not unknown
