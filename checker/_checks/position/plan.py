"""The plan of `_limits` as tables, and the two pieces of its arithmetic that SQL must repeat."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import pyarrow as pa

from checker._checks.context import RunContext
from checker._core.formatting import join_words
from checker._limits.exemptions import Exemption
from checker._limits.plan import LimitTest, unknown_names
from checker._limits.threshold import Threshold
from checker._result.finding import Outcome
from checker._sql.database import BOOL, DATE, INT, STRING
from checker._sql.relation import Relation, declare

_LEVEL = pa.decimal128(38, 12)
_WEIGHT = pa.decimal128(9, 6)

# As `book.carried`: a holding `h` is netted unless it is carried gross.
LONGS = "CASE WHEN h.gross THEN h.longs ELSE greatest(h.closing, 0) END"
SHORTS = "CASE WHEN h.gross THEN h.shorts ELSE greatest(-h.closing, 0) END"


def exceeds_sql(held: str, level: str, inclusive: str) -> str:
    """Returns `threshold.exceeds` as an SQL test."""
    return f"({held} > {level} OR ({inclusive} AND {held} = {level}))"


def weighted(quantity: str, weight: str = "s.weight") -> str:
    """Returns the SQL for a quantity times its weight, in a decimal wide enough for both engines."""
    return f"{weight} * CAST({quantity} AS DECIMAL(28, 6))"


@dataclass(frozen=True, kw_only=True)
class PlanTables:
    """Some `LimitTest`s in the database. `test` is a test's number, and `sgn` a sign."""

    source: Sequence[LimitTest]
    tests: Relation = declare(
        "test matter day rule_level inclusive warn_level warns each_side intraday ahead testable has_close selective "
        "accuses"
    )
    """Tests of one `matter` are of one rule, date and contract, and give a person one finding for each side."""
    scopes: Relation = declare("slot test weight")
    products: Relation = declare("test product")
    persons: Relation = declare("test person")
    """Those whom a `selective` test is for."""
    exemptions: Relation = declare("test person sgn exempt_level warn_level")


def read_exemptions(context: RunContext) -> list[Exemption]:
    """Returns the rows of the exemptions table, in order."""
    if not context.has("exemptions"):
        return []
    return [
        Exemption(
            person=row["person"],
            product=row["product"],
            side=row["side"],
            level=row["ceiling"],
            first_day=row["first_day"],
            last_day=row["last_day"],
            rule=row["rule"] and row["rule"].lower(),
            reference=row["reference"],
            place=context.source_row(row["ref"]),
        )
        for row in context.db.rows(f"SELECT * FROM {context.staged['exemptions']} AS e ORDER BY ref, row_id")
    ]


def exemption_notices(context: RunContext, exemptions: Sequence[Exemption]) -> list[str]:
    """Returns the notice for exemptions whose product or rule no pack has."""
    names = join_words(unknown_names(context.contracts, exemptions), most=5)
    return [f"Exemptions that name {names} were not applied: no pack knows them."] if names else []


def load_plan(context: RunContext, tests: Sequence[LimitTest]) -> PlanTables:
    """Creates the tables of these tests."""
    db, matters = context.db, dict[object, int]()

    def warn_level(test: LimitTest, threshold: Threshold) -> Decimal:
        return test.warning_level(threshold, context.config.warn_at) or threshold.level

    def matter(test: LimitTest) -> int:
        return matters.setdefault((test.version.rule, test.day, test.product, test.expiry), len(matters))

    scopes = ((each.slot, test.number, test.weights[each.contract]) for test in tests for each in test.counted)
    products = ((test.number, product) for test in tests for product in test.products)
    persons = {(test.number, person) for test in tests for person in test.limit.persons}
    exemptions = (
        (test.number, person, sign, threshold.level, warn_level(test, threshold))
        for test in tests
        for person, sign in test.grants
        for threshold in [test.threshold_for(person, sign)]
    )
    return PlanTables(
        source=tests,
        tests=db.load_columns(
            "limit_tests",
            tests,
            test=(INT, lambda test: test.number),
            matter=(INT, matter),
            day=(DATE, lambda test: test.day),
            rule_level=(_LEVEL, lambda test: test.limit.threshold.level),
            inclusive=(BOOL, lambda test: test.limit.threshold.inclusive),
            warn_level=(_LEVEL, lambda test: warn_level(test, test.limit.threshold)),
            warns=(BOOL, lambda test: test.limit.is_ceiling),
            each_side=(BOOL, lambda test: test.limit.each_side),
            intraday=(BOOL, lambda test: test.intraday),
            ahead=(BOOL, lambda test: test.starts is not None),
            testable=(BOOL, lambda test: test.testable),
            has_close=(BOOL, lambda test: test.has_close),
            selective=(BOOL, lambda test: bool(test.limit.persons)),
            accuses=(BOOL, lambda test: test.version.outcome is Outcome.VIOLATION),
        ),
        scopes=db.load("limit_scopes", scopes, slot=INT, test=INT, weight=_WEIGHT),
        products=db.load("limit_products", products, test=INT, product=STRING),
        persons=db.load("limit_persons", persons, test=INT, person=STRING),
        exemptions=db.load(
            "limit_exemptions", exemptions, test=INT, person=STRING, sgn=INT, exempt_level=_LEVEL, warn_level=_LEVEL
        ),
    )
