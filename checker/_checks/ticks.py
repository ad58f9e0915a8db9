"""Prices and quantities that must fall on a grid."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import gcd
from typing import Any

from checker._checks.block_trades import MAYBE_LEG, deal_finding
from checker._checks.context import RunContext
from checker._checks.kind import MARKET_TYPES, SHAPES, TRADE_TYPES, TYPE_WORDS, Kind
from checker._checks.rejected_legs import lost_rows
from checker._checks.verdicts import evaluate_groups, flag_rows, lots, row_finding
from checker._core.formatting import format_number, join_words
from checker._core.tables import PRICE, QUANTITY
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._result.finding import Finding
from checker._sql.database import INT, STRING, Row
from checker._yaml.schemas import FLAG, POSITIVE, TEXT, described, list_of, one_of, record

_LEGS = "(SELECT * FROM trades WHERE group_id IS NOT NULL AND slot IN (SELECT slot FROM net_steps))"
_TICK = record(
    {
        "trade_types": TRADE_TYPES,
        "shapes": described(list_of(one_of(SHAPES)), "Default: all three."),
        "step": described(POSITIVE, "The price must be a multiple of this."),
        "unconfirmed": described(FLAG, "No source at hand shows this step."),
        "doubt": described(TEXT, "Why a price off this step is a review rather than a violation."),
    },
    "trade_types",
    "step",
)


def _covered(tick: Parameters) -> list[tuple[str, str]]:
    return [(trade_type, shape) for trade_type in tick["trade_types"] for shape in tick.get("shapes", SHAPES)]


def _check_ticks(parameters: Parameters) -> Iterator[ParameterProblem]:
    cases = [case for tick in parameters["ticks"] for case in _covered(tick)]
    for trade_type, shape in sorted({case for case in cases if cases.count(case) > 1}):
        yield "ticks", f"two steps cover a {trade_type} {shape}", "narrow one with shapes:"


def _tick_words(version: RuleVersion) -> str:
    parts = [
        (
            f"{format_number(tick['step'])} for {join_words(tick['trade_types'])} "
            f"{join_words(tick.get('shapes', ['trade']))} prices"
        )
        for tick in version.parameters["ticks"]
    ]
    return f"Flags a price that is not a multiple of its step: {'; '.join(parts)}."


def _ticks(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        for number, tick in enumerate(version.parameters.get("ticks", [{"trade_types": MARKET_TYPES[:3]}])):
            yield from ((*case, number, tick.get("step")) for case in _covered(tick))

    run.put_figures("ticks", versions, figures, trade_type=STRING, shape=STRING, note=INT, step=PRICE)
    query = """
        SELECT t.row_id, t.ref, r.version, r.note,
               CASE WHEN r.not_known THEN 'unknown' WHEN t.price % r.step = 0 THEN 'passed'
                    ELSE 'flagged' END AS verdict
        FROM trade_patterns t JOIN ticks r ON r.slot = t.slot AND r.trade_type = t.trade_type AND r.shape = t.shape
        WHERE NOT t.average_price
    """
    verdicts = flag_rows(run, "trade_patterns", query, _explain_tick)
    for row in run.db.rows(f"SELECT DISTINCT version, note FROM {verdicts}"):
        version = run.versions[row["version"]]
        if not version.unknown and version.parameters["ticks"][row["note"]].get("unconfirmed"):
            run.tallies[version].unconfirmed = True
    return ()


def _explain_tick(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    tick, price = version.parameters["ticks"][row["note"]], row["price"]
    step = Decimal(tick["step"])
    alone = row["group_id"] and row["shape"] == "outright" and "shapes" in tick
    lost = lost_rows(run, "trades", [row["account"]], run.slots[row["slot"]]) if alone else []
    below = (price / step).to_integral_value("ROUND_FLOOR") * step
    return row_finding(
        run,
        version,
        row,
        f"is priced at {format_number(price)}, which is not a multiple of {format_number(step)}, "
        f"the step for this {TYPE_WORDS[row['trade_type']]}.",
        observed=price,
        threshold=step,
        unit="points",
        unconfirmed=tick.get("unconfirmed", False),
        doubts=[doubt for doubt in (tick.get("doubt"), row["maybe_leg"] and MAYBE_LEG, *lost) if doubt],
        working=(("Nearest allowed prices", f"{format_number(below)} and {format_number(below + step)}"),),
    )


def _net_prices(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    run.put_figures("net_steps", versions, lambda version: [(version.parameters.get("step"),)], step=QUANTITY)
    run.db.store(
        "spreads",
        f"""
        SELECT version, not_known, step, account, deal, 0 AS lone_row, min(slot) AS slot, FALSE AS one_contract,
               'buy' AS side, FALSE AS one_side, sum(worth) AS worth, bool_or(mixed) AS mixed,
               list_sort(flatten(array_agg(refs))) AS refs,
               array_to_string(list_sort(array_agg(CAST(size AS VARCHAR))), ' ') AS sizes
        FROM (
            SELECT r.version, r.not_known, r.step, t.day, t.account, t.group_id AS deal, t.slot, t.side,
                   sum(t.quantity) AS size, min(t.price) <> max(t.price) AS mixed, array_agg(t.ref) AS refs,
                   bool_or(t.average_price) AS averaged,
                   sum(CASE WHEN t.side = 'buy' THEN t.quantity ELSE -t.quantity END * CAST(t.price AS DECIMAL(19, 9)))
                     AS worth
            FROM {run.shaped(_LEGS)} AS t JOIN net_steps r ON r.slot = t.slot
            WHERE t.shape = 'spread' AND t.trade_type = 'regular'
            GROUP BY r.version, r.not_known, r.step, t.day, t.account, t.group_id, t.slot, t.side
        ) AS legs
        GROUP BY version, not_known, step, day, account, deal
        HAVING NOT bool_or(averaged) AND min(slot) <> max(slot)
        """,
    )
    # The number of spreads in lowest terms is the greatest common divisor of the legs, which SQL lacks.
    patterns = [row["sizes"] for row in run.db.rows("SELECT DISTINCT sizes FROM spreads")]
    divisors = [Decimal(gcd(*(int(Decimal(size).scaleb(6)) for size in p.split()))).scaleb(-6) for p in patterns]
    run.db.put("spread_counts", zip(patterns, divisors, strict=True), sizes=STRING, spreads=QUANTITY)
    query = """
        SELECT s.*, c.spreads,
               CASE WHEN s.not_known THEN 'unknown'
                    WHEN s.worth % (CAST(c.spreads AS DECIMAL(20, 6)) * CAST(s.step AS DECIMAL(15, 6))) = 0
                        THEN 'passed'
                    ELSE 'flagged' END AS verdict
        FROM spreads s JOIN spread_counts c ON c.sizes = s.sizes
    """
    for version, row in evaluate_groups(run, "net_prices", query):
        lost = lost_rows(run, "trades", [row["account"]], run.slots[row["slot"]])
        net = round(row["worth"] / row["spreads"], 9)
        yield deal_finding(
            run,
            version,
            row,
            "spread",
            f"has a net price of {format_number(net)}, which is not a multiple of {format_number(row['step'])}.",
            observed=net,
            threshold=row["step"],
            unit="points",
            doubts=["A leg was filled at several prices, so this is an average."] if row["mixed"] else lost,
            working=(
                ("Quantity times price, buys less sells", format_number(row["worth"])),
                ("Spreads, with the legs in lowest terms", format_number(row["spreads"])),
                (
                    "Net price",
                    f"{format_number(row['worth'])} / {format_number(row['spreads'])} = {format_number(net)}",
                ),
            ),
        )


def _order_sizes(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    run.put_figures("lot_sizes", versions, lambda version: [(version.parameters.get("step"),)], step=QUANTITY)
    for table in [name for source, name in (("trades", "trade_patterns"), ("orders", "orders")) if run.has(source)]:
        query = f"""
            SELECT t.row_id, t.ref, r.version, 0 AS note,
                   CASE WHEN r.not_known THEN 'unknown' WHEN t.quantity % r.step = 0 THEN 'passed'
                        ELSE 'flagged' END AS verdict
            FROM {table} t JOIN lot_sizes r ON r.slot = t.slot
        """
        flag_rows(run, table, query, _explain_size)
    return ()


def _explain_size(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    step = Decimal(version.parameters["step"])
    words, unit = (format_number(step), "variance units") if row["stub"] else lots(run, row["slot"], step)
    what = f"is not for a whole multiple of {words}."
    return row_finding(run, version, row, what, observed=row["quantity"], threshold=step, unit=unit)


KINDS = [
    Kind(
        name="tick",
        about="A trade's price against the step for its type and shape. Average prices are not judged.",
        parameters={"ticks": described(list_of(_TICK), "The step for each type of trade.")},
        required=("ticks",),
        check=_check_ticks,
        counts="trades",
        needs=lambda version: ["trades"],
        words=_tick_words,
        judge=_ticks,
    ),
    Kind(
        name="net-price",
        about="A regular spread's net price: leg prices, buys positive, times each leg's ratio in lowest terms.",
        parameters={"step": described(POSITIVE, "The net price must be a multiple of this.")},
        required=("step",),
        counts="spreads",
        needs=lambda version: ["trades.group_id"],
        words=lambda v: (
            f"Flags a regular spread whose net price is not a multiple of {format_number(v.parameters['step'])}."
        ),
        judge=_net_prices,
    ),
    Kind(
        name="order-size",
        about="The quantity of a trade or an order.",
        parameters={"step": described(POSITIVE, "The quantity must be a multiple of this.")},
        required=("step",),
        counts="trades and orders",
        needs=lambda version: ["trades|orders"],
        words=lambda v: (
            f"Flags a trade or order whose quantity is not a multiple of {format_number(v.parameters['step'])}."
        ),
        judge=_order_sizes,
    ),
]
