"""Stubs: the odd variance units, worth less than a lot of vega, that have a market and rules of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import time
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import pyarrow as pa

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation, combine
from checker._checks.findings import row_finding
from checker._checks.kind import TRADE_TYPES, TYPE_WORDS, Kind, load_parameters
from checker._checks.trading_hours import DAY, since_midnight
from checker._checks.variance_formula import INDEX_CALENDAR
from checker._checks.verdicts import RowTable, evaluate_rows
from checker._core.formatting import format_number, join_words
from checker._core.tables import CHOICES, QUANTITY
from checker._packs.model import ParameterProblem, Parameters
from checker._packs.parameters import optional, required, schema_of
from checker._prepare.trade_groups import SHAPES
from checker._prepare.variance_data import VarianceContracts, tabulate_formula
from checker._result.finding import Finding
from checker._sql.database import BIG, INT, STRING, Row
from checker._sql.relation import Relation, subquery
from checker._yaml.schemas import CLOCK, POSITIVE, list_of, one_of
from checker.variance import Worked

_NEEDS = "trades.stub|orders.stub"
_NO_PRICE = "a stub order has no price to value it at. For a market order, give the price that it was filled at."
_LIFETIMES = {
    "day": "good for the day",
    "ioc": "immediate or cancel",
    "fok": "fill or kill",
    "gtc": "good till canceled",
    "gtd": "good till a date",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class StubSize(Kind):
    """What a stub trade or order, sized in variance units, is worth in vega at its own price."""

    name = "stub-size"
    counts = "stub trades and orders"

    more_than: Decimal = required(POSITIVE, "Flag a stub worth more vega than this.")
    index_calendar: str | None = optional(INDEX_CALENDAR)

    def needs(self) -> Sequence[str]:
        return [_NEEDS, "contracts.listed"]

    def describe(self) -> str:
        return f"Flags a stub worth more than {format_number(self.more_than)} vega."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        variance = VarianceContracts(context, context.rows.prices, "contracts")
        limits = load_parameters(context, rules, lambda rule: [(rule.more_than,)], most=QUANTITY)

        def formula(case: Row) -> Decimal:
            return _round_up(_value_in_vega(context, variance, case))

        def judge(table: RowTable, rows: Relation) -> Evaluation:
            stubs = f"""
                SELECT t.row_id, t.ref, t.slot, t.quantity, t.price, r.version, r.not_known, r.most
                FROM {rows} t JOIN {limits} r ON r.slot = t.slot WHERE t.stub AND t.on_market
            """
            priced = f"{stubs} AND t.price IS NOT NULL"
            values, reasons = tabulate_formula(context, "stub_values", priced, formula, pa.decimal128(28, 6))
            query = f"""
                SELECT t.row_id, t.ref, t.version, 0 AS note,
                       CASE WHEN t.not_known THEN 'unknown' WHEN t.price IS NULL THEN 'price'
                            WHEN w.missing IS NOT NULL THEN w.missing WHEN w.answer > t.most THEN 'flagged'
                            ELSE 'passed' END AS verdict
                FROM ({stubs}) AS t LEFT JOIN {values} w
                  ON w.slot = t.slot AND w.version = t.version AND w.quantity = t.quantity AND w.price = t.price
            """
            explain = partial(cls._explain, variance=variance)
            return evaluate_rows(context, rules, table, query, explain, {**reasons, "price": _NO_PRICE})

        tables: dict[RowTable, Relation] = {"trades": context.rows.trades, "orders": context.rows.orders}
        return combine(judge(table, rows) for table, rows in tables.items() if context.has(f"{table}.stub"))

    def _explain(self, context: RunContext, row: Row, variance: VarianceContracts) -> Finding:
        each, worked = context.contract_days[row["slot"]], _value_in_vega(context, variance, row)
        vega = _round_up(worked)
        if (in_cents := vega.quantize(Decimal("0.01"), ROUND_HALF_UP)) > self.more_than:
            vega = in_cents
        return row_finding(
            context,
            self.version,
            row,
            f"is a stub worth {format_number(vega)} vega at {format_number(row['price'])}; the most allowed is "
            f"{format_number(self.more_than)}.",
            observed=vega,
            threshold=self.more_than,
            excess=vega - self.more_than,
            unit="vega",
            refs=[row["ref"], *variance.of(each, self.version).refs(each.day)],
            working=worked.working,
        )


def _value_in_vega(context: RunContext, variance: VarianceContracts, row: Row) -> Worked:
    each = context.contract_days[row["slot"]]
    return variance.of(each, context.versions[row["version"]]).vega(each.day, row["quantity"], row["price"])


def _round_up(worked: Worked) -> Decimal:
    """Returns the value to as many places as a limit can have, so that comparing the two is still exact."""
    return worked.value.scaleb(QUANTITY.scale).to_integral_value(ROUND_CEILING).scaleb(-QUANTITY.scale)


@dataclass(frozen=True, kw_only=True)
class MarketHours:
    """The hours of one day."""

    opens: time = required(CLOCK, placeholder=time())
    closes: time = required(CLOCK, placeholder=time())


class _Ban(NamedTuple):
    column: str
    value: str
    words: str


@dataclass(frozen=True, kw_only=True, eq=False)
class StubRestrictions(Kind):
    """The ways in which a stub may not be traded."""

    name = "stub-restrictions"
    counts = "stub trades and orders"

    trade_types: tuple[str, ...] = optional(TRADE_TYPES, "The types of trade that a stub may not be.", ())
    shapes: tuple[str, ...] = optional(list_of(one_of(SHAPES[1:])), "The groups that a stub may not be part of.", ())
    time_in_force: tuple[str, ...] = optional(
        list_of(one_of(CHOICES["orders", "time_in_force"])), "The lifetimes that a stub order may not have.", ()
    )
    market_order_hours: MarketHours | None = optional(
        schema_of(MarketHours), "A stub market order is allowed only between these times, on a business day."
    )

    @staticmethod
    def parameter_problems(parameters: Parameters) -> Iterator[ParameterProblem]:
        if not parameters:
            yield "kind", "the version forbids nothing", "give trade_types, shapes, time_in_force or market_order_hours"
        if (hours := parameters.get("market_order_hours")) and hours["closes"] < hours["opens"]:
            yield "market_order_hours", "the hours close before they open", "give the hours of one day"

    def needs(self) -> Sequence[str]:
        return [_NEEDS]

    def describe(self) -> str:
        return f"Flags a stub that is {join_words((ban.words for ban in self._bans), 'or')}."

    @cached_property
    def _bans(self) -> Sequence[_Ban]:
        """What is forbidden. A ban's index is its `note`."""
        bans = [_Ban("trade_type", name, f"a {TYPE_WORDS[name]}") for name in self.trade_types]
        bans += [_Ban("shape", shape, f"part of a {shape}") for shape in self.shapes]
        bans += [_Ban("time_in_force", life, _LIFETIMES[life]) for life in self.time_in_force]
        if hours := self.market_order_hours:
            words = f"a market order outside {hours.opens:%H:%M} to {hours.closes:%H:%M}"
            bans.append(_Ban("order_type", "market", words))
        return bans

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        bans = load_parameters(
            context, rules, cls._ban_rows, note=INT, field=STRING, banned=STRING, opens=BIG, closes=BIG
        )

        def judge(table: RowTable, stubs: Relation, breaks: str) -> Evaluation:
            query = f"""
                SELECT row_id, ref, version, min(note) AS note,
                       CASE WHEN bool_or(not_known) THEN 'unknown' WHEN min(note) IS NULL THEN 'passed'
                            ELSE 'flagged' END AS verdict
                FROM (
                    SELECT t.row_id, t.ref, b.version, b.not_known,
                           CASE WHEN (b.field = 'shape' AND b.banned = t.shape) OR ({breaks}) THEN b.note END AS note
                    FROM {stubs} AS t JOIN {bans} b ON b.slot = t.slot
                ) AS tested
                GROUP BY row_id, ref, version
            """
            return evaluate_rows(context, rules, table, query, cls._explain)

        parts = []
        if context.has("trades.stub"):
            stubs = subquery(f"SELECT * FROM {context.rows.trades} WHERE stub AND on_market")
            breaks = "b.field = 'trade_type' AND b.banned = t.trade_type"
            parts.append(judge("trades", context.groups.shapes.add_to(stubs), breaks))
        if context.has("orders.stub"):
            stubs = subquery(f"""
                SELECT * FROM (
                    SELECT *, CASE WHEN group_id IS NULL OR min(slot) OVER legs = max(slot) OVER legs THEN 'outright'
                                   WHEN min(side) OVER legs = max(side) OVER legs THEN 'strip'
                                   ELSE 'spread' END AS shape
                    FROM {context.rows.orders} WHERE in_vega WINDOW legs AS (PARTITION BY day, account, group_id)
                ) AS shaped WHERE stub
            """)
            breaks = f"""
                (b.field = 'time_in_force' AND b.banned = t.time_in_force)
                OR (b.field = 'order_type' AND b.banned = t.order_type
                    AND (t.closed_day OR (t.instant + t.utc_offset) % {DAY} NOT BETWEEN b.opens AND b.closes))
            """
            parts.append(judge("orders", stubs, breaks))
        return combine(parts)

    def _ban_rows(self) -> Iterator[Sequence[Any]]:
        hours = self.market_order_hours or MarketHours()
        # A version whose figures are unknown may ban nothing, and still needs a row for its stubs to meet.
        for note, ban in enumerate(self._bans or [_Ban("", "", "")]):
            yield note, ban.column, ban.value, since_midnight(hours.opens), since_midnight(hours.closes)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        return row_finding(context, self.version, row, f"is a stub, which may not be {self._bans[row['note']].words}.")
