"""Stubs: the odd variance units, worth less than a lot of vega, that have a market and rules of their own."""

from collections.abc import Iterator, Sequence
from datetime import time
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from typing import Any

import pyarrow as pa

from checker._checks.context import RunContext
from checker._checks.kind import SHAPES, TRADE_TYPES, TYPE_WORDS, Kind
from checker._checks.variance_data import INDEX_CALENDAR, VarianceContracts, work_out
from checker._checks.verdicts import flag_rows, row_finding
from checker._core.formatting import format_number, join_words
from checker._core.tables import CHOICES, QUANTITY
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._result.finding import Finding
from checker._sql.database import BIG, INT, SECOND, STRING, Row
from checker._yaml.schemas import CLOCK, POSITIVE, described, list_of, one_of, record
from checker.variance import Worked

_NEEDS = "trades.stub|orders.stub"
_NO_PRICE = "a stub order has no price to value it at. For a market order, give the price that it was filled at."
_LIFETIMES = {
    "day": "good for the day",
    "ioc": "immediate or cancel",
    "fok": "fill or kill",
    "gtc": "good till cancelled",
    "gtd": "good till a date",
}


def _tables(run: RunContext) -> list[str]:
    return [table for table in ("trades", "orders") if run.has(f"{table}.stub")]


def _sizes(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    variance = VarianceContracts(run, "contracts")

    def worth(row: Row) -> Worked:
        slot = run.slots[row["slot"]]
        return variance.of(slot, run.versions[row["version"]]).vega(slot.day, row["quantity"], row["price"])

    def rounded_up(case: Row) -> Decimal:
        # Up, to as many places as a limit can have, so that comparing the two is still exact.
        return worth(case).value.scaleb(6).to_integral_value(ROUND_CEILING).scaleb(-6)

    def explain(run: RunContext, version: RuleVersion, row: Row) -> Finding:
        slot, limit, vega = run.slots[row["slot"]], Decimal(version.parameters["more_than"]), rounded_up(row)
        short = vega.quantize(Decimal("0.01"), ROUND_HALF_UP)
        vega = short if short > limit else vega
        return row_finding(
            run,
            version,
            row,
            f"is a stub worth {format_number(vega)} vega at {format_number(row['price'])}; the most allowed is "
            f"{format_number(limit)}.",
            observed=vega,
            threshold=limit,
            excess=vega - limit,
            unit="vega",
            refs=[row["ref"], *variance.of(slot, version).refs(slot.day)],
            working=worth(row).working,
        )

    run.put_figures("stub_limits", versions, lambda v: [(v.parameters.get("more_than"),)], most=QUANTITY)
    for table in _tables(run):
        stubs = f"""
            SELECT t.row_id, t.ref, t.slot, t.quantity, t.price, r.version, r.not_known, r.most
            FROM {table} t JOIN stub_limits r ON r.slot = t.slot WHERE t.stub AND t.on_market
        """
        lacks = work_out(run, f"stub_{table}", f"{stubs} AND t.price IS NOT NULL", rounded_up, pa.decimal128(28, 6))
        query = f"""
            SELECT t.row_id, t.ref, t.version, 0 AS note,
                   CASE WHEN t.not_known THEN 'unknown' WHEN t.price IS NULL THEN 'price'
                        WHEN w.lack IS NOT NULL THEN w.lack WHEN w.answer > t.most THEN 'flagged'
                        ELSE 'passed' END AS verdict
            FROM ({stubs}) AS t LEFT JOIN stub_{table} w
              ON w.slot = t.slot AND w.version = t.version AND w.quantity = t.quantity AND w.price = t.price
        """
        flag_rows(run, table, query, explain, {**lacks, "price": _NO_PRICE})
    return ()


def _bans(parameters: Parameters) -> list[tuple[str, str, str]]:
    """Each as the column, its value and the words for it. A ban's place here is its `note`."""
    bans = [("trade_type", kind, f"a {TYPE_WORDS[kind]}") for kind in parameters.get("trade_types", ())]
    bans += [("shape", shape, f"part of a {shape}") for shape in parameters.get("shapes", ())]
    bans += [("time_in_force", life, _LIFETIMES[life]) for life in parameters.get("time_in_force", ())]
    if hours := parameters.get("market_order_hours"):
        bans.append(("order_type", "market", f"a market order outside {hours['opens']} to {hours['closes']}"))
    return bans


def _check_bans(parameters: Parameters) -> Iterator[ParameterProblem]:
    if not parameters:
        yield "kind", "the version forbids nothing", "give trade_types, shapes, time_in_force or market_order_hours"
    if (hours := parameters.get("market_order_hours")) and hours["closes"] < hours["opens"]:
        yield "market_order_hours", "the hours close before they open", "give the hours of one day"


_STUBS = {
    "trades": "SELECT * FROM trades WHERE stub AND on_market",
    "orders": """
        SELECT * FROM (
            SELECT *, CASE WHEN group_id IS NULL OR min(slot) OVER legs = max(slot) OVER legs THEN 'outright'
                           WHEN min(side) OVER legs = max(side) OVER legs THEN 'strip' ELSE 'spread' END AS shape
            FROM orders WHERE in_vega WINDOW legs AS (PARTITION BY day, account, group_id)
        ) AS shaped WHERE stub
    """,
}
_BREAKS = {
    "trades": "b.field = 'trade_type' AND b.banned = t.trade_type",
    "orders": f"""
        (b.field = 'time_in_force' AND b.banned = t.time_in_force)
        OR (b.field = 'order_type' AND b.banned = t.order_type
            AND (t.closed_day OR (t.instant + t.utc_offset) % {86_400 * SECOND} NOT BETWEEN b.opens AND b.closes))
    """,
}


def _restrictions(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        hours = version.parameters.get("market_order_hours", {})
        ends = [time.fromisoformat(hours.get(end, "00:00")) for end in ("opens", "closes")]
        for note, (field, banned, _) in enumerate(_bans(version.parameters) or [("", "", "")]):
            yield note, field, banned, *((end.hour * 60 + end.minute) * 60 * SECOND for end in ends)

    run.put_figures("stub_bans", versions, figures, note=INT, field=STRING, banned=STRING, opens=BIG, closes=BIG)
    for table in _tables(run):
        stubs = run.shaped(f"({_STUBS[table]})") if table == "trades" else f"({_STUBS[table]})"
        query = f"""
            SELECT row_id, ref, version, min(note) AS note,
                   CASE WHEN bool_or(not_known) THEN 'unknown' WHEN min(note) IS NULL THEN 'passed'
                        ELSE 'flagged' END AS verdict
            FROM (
                SELECT t.row_id, t.ref, b.version, b.not_known,
                       CASE WHEN (b.field = 'shape' AND b.banned = t.shape) OR ({_BREAKS[table]})
                            THEN b.note END AS note
                FROM {stubs} AS t JOIN stub_bans b ON b.slot = t.slot
            ) AS tested
            GROUP BY row_id, ref, version
        """
        flag_rows(run, table, query, _explain_ban)
    return ()


def _explain_ban(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    return row_finding(run, version, row, f"is a stub, which may not be {_bans(version.parameters)[row['note']][2]}.")


KINDS = [
    Kind(
        name="stub-size",
        about="What a stub trade or order, sized in variance units, is worth in vega at its own price.",
        parameters={
            "more_than": described(POSITIVE, "Flag a stub worth more vega than this."),
            "index_calendar": INDEX_CALENDAR,
        },
        required=("more_than",),
        counts="stub trades and orders",
        needs=lambda version: [_NEEDS, "contracts.listed"],
        words=lambda version: f"Flags a stub worth more than {format_number(version.parameters['more_than'])} vega.",
        judge=_sizes,
    ),
    Kind(
        name="stub-restrictions",
        about="The ways in which a stub may not be traded.",
        parameters={
            "trade_types": described(TRADE_TYPES, "The types of trade that a stub may not be."),
            "shapes": described(list_of(one_of(SHAPES[1:])), "The groups that a stub may not be part of."),
            "time_in_force": described(
                list_of(one_of(CHOICES["orders", "time_in_force"])), "The lifetimes that a stub order may not have."
            ),
            "market_order_hours": described(
                record({"opens": CLOCK, "closes": CLOCK}, "opens", "closes"),
                "A stub market order is allowed only between these times, on a business day.",
            ),
        },
        check=_check_bans,
        counts="stub trades and orders",
        needs=lambda version: [_NEEDS],
        words=lambda v: f"Flags a stub that is {join_words((words for _, _, words in _bans(v.parameters)), 'or')}.",
        judge=_restrictions,
    ),
]
