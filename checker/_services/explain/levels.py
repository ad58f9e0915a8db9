"""A rule's level as it holds for one person and side: the figure, any exemption, and how well it is sourced."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from checker._checks.context import RunContext
from checker._checks.position.plan import Plan, level_of
from checker._result.finding import Outcome, SourceRow
from checker._sql.database import Row

SIDES = {1: "long", -1: "short"}
_NAMES = {
    Outcome.VIOLATION: "limit",
    Outcome.ACCOUNTABILITY: "accountability level",
    Outcome.REPORTABLE: "reportable level",
}


@dataclass(frozen=True)
class Exemption:
    product: str
    side: str
    level: Decimal
    first_day: date | None
    last_day: date | None
    rule: str | None
    reference: str | None
    place: SourceRow


@dataclass(frozen=True)
class Level:
    rule: str
    title: str
    name: str
    """limit, house limit, accountability level, reportable level."""
    outcome: Outcome
    """Of going beyond it."""
    product: str
    expiry: str | None
    """None where the rule adds all months together."""
    side: str
    net: bool
    """False where longs and shorts are added up apart."""
    unit: str
    figure: Decimal
    at_least: bool
    """Whether the figure itself is beyond the level."""
    from_close: bool
    """Whether it begins to hold only at that day's close."""
    exemption: Exemption | None
    cite: str
    stale: bool
    unconfirmed: bool

    @property
    def ceiling(self) -> Decimal:
        return self.exemption.level if self.exemption else self.figure

    @property
    def inclusive(self) -> bool:
        """Whether the ceiling itself is beyond it. An exemption may be used in full."""
        return self.at_least and self.exemption is None

    def passed_by(self, held: Decimal) -> bool:
        """`held` is counted in the direction of the level's side."""
        return held > 0 and (held > self.ceiling or (self.inclusive and held == self.ceiling))


def level_for(run: RunContext, plan: Plan, number: int, person: str, sign: int) -> Level:
    test = plan.tests[number]
    version, row = test.version, plan.exemptions.get((number, person, sign))
    stale, unconfirmed, _ = run.standing(version, test.day)
    name = _NAMES.get(version.outcome, "level")
    return Level(
        version.rule,
        version.title,
        {"house": f"house {name}", "regulator": f"regulator's {name}"}.get(version.authority, name),
        version.outcome,
        test.product,
        test.expiry,
        SIDES[sign],
        not test.sided,
        test.unit,
        level_of(version),
        "at_least" in version.parameters,
        test.from_close,
        exemption_in(run, row) if row else None,
        version.cite,
        stale,
        unconfirmed,
    )


def exemption_in(run: RunContext, row: Row) -> Exemption:
    cells = (row[name] for name in ("product", "side", "ceiling", "first_day", "last_day", "rule", "reference"))
    product, side, level, first, last, rule, reference = cells
    return Exemption(product, side, level, first, last, rule, reference, run.place(row["ref"]))


def applies_to(plan: Plan, number: int, person: str) -> bool:
    named = plan.tests[number].version.parameters.get("persons")
    return named is None or person in map(str, named)
