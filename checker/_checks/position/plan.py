"""Works out, from the few distinct contracts and dates, which totals must be tested against which levels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import pyarrow as pa

from checker._checks.context import ContractDay, RunContext
from checker._core.formatting import join_words
from checker._packs.builder import parse_date_rule
from checker._packs.model import RuleVersion
from checker._refdata.expiries import Contract
from checker._result.finding import Outcome
from checker._sql.database import BOOL, DATE, INT, STRING, Row

LOOK_AHEAD = 5
"""Business days of notice before a lower level starts."""

LEVEL = pa.decimal128(38, 12)
_WEIGHT = pa.decimal128(9, 6)


@dataclass(frozen=True)
class LimitTest:
    """One level, over one set of contracts, on one date."""

    version: RuleVersion
    day: date
    product: str
    expiry: str | None
    starts: date | None
    """For a look ahead, the day on which the level will begin to hold."""
    unit: str
    has_close: bool
    has_opening: bool
    from_close: bool
    """Whether the level begins to hold only at this day's close."""

    @property
    def intraday(self) -> bool:
        parameters = self.version.parameters
        return self.starts is None and parameters.get("when") != "close" and not (self.sided or self.from_close)

    @property
    def sided(self) -> bool:
        return self.version.parameters.get("measure") == "each-side"

    @property
    def testable(self) -> bool:
        return not self.version.unknown and (self.has_close or (self.has_opening and self.intraday))


@dataclass
class Plan:
    tests: list[LimitTest] = field(default_factory=list)
    exemptions: dict[tuple[int, str, int], Row] = field(default_factory=dict)
    """By test, person and sign, the largest exemption that covers it."""
    lapses: dict[tuple[int, str, int], date] = field(default_factory=dict)
    """For those that are about to end, the first day on which the level holds again."""


def level_of(version: RuleVersion) -> Decimal:
    return Decimal(version.parameters.get("more_than", version.parameters.get("at_least", 0)))


def is_ceiling(version: RuleVersion) -> bool:
    """Whether one is meant to stay under the level, so that warnings and exemptions make sense."""
    return version.outcome in (Outcome.VIOLATION, Outcome.ACCOUNTABILITY, Outcome.REVIEW) and not version.unknown


def plan_tests(run: RunContext, versions: Sequence[RuleVersion]) -> Plan:
    """Puts position_tests, position_scopes, position_products, position_persons and position_exemptions."""
    runnable, numbers, scopes = set(versions), dict[LimitTest, int](), []
    for slot in run.slots:
        if slot.judged and slot.day <= max(slot.contract.last_trading_day, slot.contract.final_settlement):
            for version, starts in _levels_for(run, slot, runnable):
                counts_as = version.parameters.get("counts_as", {})
                product = counts_as.get("product", slot.product)
                expiry = None if version.parameters.get("months", "all") == "all" else slot.contract.expiry
                unit = run.contracts.terms(product if product in version.products else slot.product, slot.day).unit
                late = _opens_at_close(run, version, slot.contract, starts or slot.day)
                test = LimitTest(
                    version, slot.day, product, expiry, starts, unit, slot.has_close, slot.has_opening, late
                )
                weight = counts_as.get("weights", {}).get(slot.product, 1)
                scopes.append((slot.number, numbers.setdefault(test, len(numbers)), Decimal(weight)))
    plan = Plan(list(numbers))
    _match_exemptions(run, plan)
    run.db.put("position_scopes", scopes, slot=INT, test=INT, weight=_WEIGHT)
    _put_tests(run, plan)
    return plan


def _levels_for(
    run: RunContext, slot: ContractDay, runnable: set[RuleVersion]
) -> Iterator[tuple[RuleVersion, date | None]]:
    """The versions that hold for a contract today, and those that will set a lower level within days."""
    calendar = run.contracts.calendar(slot.product, slot.day)
    coming = [calendar.add(slot.day, n + 1) for n in range(LOOK_AHEAD)] if slot.has_close else []
    for rule in run.rulebook.rules_of.get(slot.product, ()):
        lowest = None
        today = rule.on(slot.product, slot.day)
        if today in runnable and today is not None and applies(run, today, slot.contract, slot.day):
            lowest = level_of(today)
            yield today, None
        for day in coming:
            version = rule.on(slot.product, day)
            if version is None or version.kind != "position" or not is_ceiling(version):
                continue
            if version in run.numbers and version not in runnable:
                continue
            if (lowest is None or level_of(version) < lowest) and applies(run, version, slot.contract, day):
                lowest = level_of(version)
                yield version, day


def applies(run: RunContext, version: RuleVersion, contract: Contract, day: date) -> bool:
    """Whether the version counts this contract on this day."""
    to_settlement = version.parameters.get("counts_through") == "final-settlement"
    if day > (contract.final_settlement if to_settlement else contract.last_trading_day):
        return False
    if version.parameters.get("months") == "front" and contract != run.contracts.front_month(contract.product, day):
        return False
    window = version.parameters.get("window")
    if window is None or (contract.final_settlement - day).days > 800:
        return window is None or "until_month_start" in window
    calendar = run.contracts.calendar(contract.product, day)
    if "until_month_start" in window:
        return day <= calendar.follow(contract.month, parse_date_rule(window["until_month_start"]))
    if "last_trading_days" in window:
        return day >= calendar.add(contract.last_trading_day, 1 - window["last_trading_days"])
    if "from_final_settlement" in window:
        return day >= calendar.follow(contract.final_settlement, parse_date_rule(window["from_final_settlement"]))
    return day >= calendar.follow(contract.month, parse_date_rule(window["from_month_start"]))


def _opens_at_close(run: RunContext, version: RuleVersion, contract: Contract, day: date) -> bool:
    """Asked only of a day on which the version holds."""
    if version.parameters.get("window_opens") != "close":
        return False
    return not applies(run, version, contract, run.contracts.calendar(contract.product, day).add(day, -1))


def _match_exemptions(run: RunContext, plan: Plan) -> None:
    by_product: dict[str | None, list[Row]] = defaultdict(list)
    strays: set[str] = set()
    for row in run.db.rows("SELECT * FROM exemptions_in ORDER BY ceiling, ref") if run.has("exemptions") else ():
        row["rule"] = row["rule"] and row["rule"].lower()
        by_product[product := run.contracts.symbols.product(row["product"])].append(row)
        if product is None or (row["rule"] and row["rule"] not in run.rulebook.rules):
            strays.add(row["product"] if product is None else row["rule"])
    if strays:
        run.notices.append(
            f"Exemptions that name {join_words(sorted(strays), most=5)} were not applied: no pack knows them."
        )
    for number, test in enumerate(plan.tests):
        version, day = test.version, test.starts or test.day
        # An exchange's exemption does not lift a limit that the firm set for itself.
        by_default = test.expiry is None and version.authority != "house"
        for row in by_product.get(test.product, ()) if is_ceiling(version) else ():
            covers = row["rule"] == version.rule if row["rule"] else by_default
            current = (row["first_day"] or day) <= day <= (row["last_day"] or day)
            if covers and current and row["ceiling"] > level_of(version):
                for sign in {"long": [1], "short": [-1], "both": [1, -1]}[row["side"]]:
                    plan.exemptions[number, row["person"], sign] = row
                    plan.lapses.pop((number, row["person"], sign), None)
                    if lapse := _lapse(run, test, row, by_product[test.product], sign):
                        plan.lapses[number, row["person"], sign] = lapse


def _lapse(run: RunContext, test: LimitTest, exemption: Row, others: list[Row], sign: int) -> date | None:
    """The first day without the exemption, if that is within the look ahead and no renewal follows."""
    calendar = run.contracts.calendar(test.product, test.day)
    if exemption["last_day"] is None or exemption["last_day"] >= calendar.add(test.day, LOOK_AHEAD):
        return None
    day, sides = calendar.add(exemption["last_day"], 1), ("both", "long" if sign > 0 else "short")
    renewed = any(
        (row["person"], row["rule"]) == (exemption["person"], exemption["rule"])
        and row["side"] in sides
        and (row["first_day"] or day) <= day <= (row["last_day"] or day)
        for row in others
    )
    return None if renewed else day


def _put_tests(run: RunContext, plan: Plan) -> None:
    share, matters, tests = run.config.warn_at, dict[object, int](), []
    for number, test in enumerate(plan.tests):
        version, level = test.version, level_of(test.version)
        matter = matters.setdefault((version.rule, test.day, test.product, test.expiry), len(matters))
        warn_level = level * share if is_ceiling(version) and not test.starts else level
        tests.append(
            (number, matter, test.day, level, warn_level, "at_least" in version.parameters, is_ceiling(version),
             test.sided, test.intraday, test.starts is not None, test.testable, test.has_close,
             "persons" in version.parameters, version.outcome is Outcome.VIOLATION)
        )  # fmt: skip
    run.db.put(
        "position_tests", tests, test=INT, matter=INT, day=DATE, lvl=LEVEL, warn_level=LEVEL, inclusive=BOOL,
        warns=BOOL, sided=BOOL, intraday=BOOL, ahead=BOOL, testable=BOOL, has_close=BOOL, selective=BOOL, accuses=BOOL,
    )  # fmt: skip
    products = (
        (number, product)
        for number, test in enumerate(plan.tests)
        for product in (test.version.products if "counts_as" in test.version.parameters else [test.product])
    )
    run.db.put("position_products", products, test=INT, product=STRING)
    persons = {
        (n, str(name)) for n, test in enumerate(plan.tests) for name in test.version.parameters.get("persons", ())
    }
    run.db.put("position_persons", persons, test=INT, person=STRING)
    exemptions = ((*key, row["ceiling"], row["ceiling"] * share) for key, row in plan.exemptions.items())
    run.db.put("position_exemptions", exemptions, test=INT, person=STRING, sgn=INT, ceiling=LEVEL, warn_level=LEVEL)
