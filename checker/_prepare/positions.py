"""Each account's position in each contract on each judged date: its opening, its trades and its close."""

from dataclasses import dataclass

from checker._prepare.account_aggregation import Aggregation
from checker._prepare.deltas import DELTA_COLUMNS, NO_DELTAS, Deltas
from checker._prepare.live_rows import LiveRows
from checker._prepare.run import NO_STRIKE, ResolvedRun
from checker._sql.database import BOOL, INT
from checker._sql.relation import Relation, declare

_ROOMY = 10**11
"""While all quantities together are less, every account's sums fit in 18 digits, which are far quicker than 28."""
_TOTALS = (
    "slot strike_key account longs shorts earlier bought sold assigned volume close_rows trade_rows market_rows "
    "unconverted"
)


@dataclass(frozen=True)
class Positions:
    """One row for each account, instrument and date that has a close, an opening or a trade."""

    deltas: Deltas | None
    """None in a run with no options."""
    totals: Relation = declare(_TOTALS)
    """The rows added up. `earlier` is the net close before, `assigned` the net of assignments, or null with none, and
    `unconverted` counts trades of unknown size."""
    holdings: Relation = declare(f"{_TOTALS} {DELTA_COLUMNS} day opening closing gross omnibus reconcilable broken")
    """The same with the net opening and closing, either of which is worked out from the other if it was not supplied.
    `broken` is a close that the opening and the trades do not explain."""


def add_up_accounts(run: ResolvedRun, rows: LiveRows) -> Relation:
    """Creates the `totals` of `Positions`."""
    db = run.db
    in_vega = any(each.terms.vega_per_lot for each in run.contract_days)
    # In a run with no options the strike is always zero, and grouping by it would cost a twentieth of a large day.
    key = ("slot", "strike_key", "account") if run.has_options else ("slot", "account")
    keys = ", ".join(key)

    def same(left: str, right: str) -> str:
        return " AND ".join(f"{left}.{name} = {right}.{name}" for name in key)

    traded = db.store(
        "traded",
        f"""
        SELECT {keys}, sum(size) FILTER (WHERE side = 'buy') AS bought, sum(size) AS turnover,
               count(*) AS trade_rows, {"count(size)" if in_vega else "count(*)"} AS converted
        FROM {rows.trades} GROUP BY {keys}
        """,
    )
    (everything,) = db.column(f"""
        SELECT coalesce((SELECT sum(longs) + sum(shorts) FROM {run.staged["positions"]} AS p), 0)
               + coalesce((SELECT sum(turnover) FROM {traded}), 0) AS total
    """)
    exact = f"DECIMAL({18 if everything < _ROOMY else 28}, 6)"
    totals = db.store(
        "account_totals",
        f"""
        SELECT b.slot, {"b.strike_key" if run.has_options else NO_STRIKE} AS strike_key, b.account,
               CAST(coalesce(b.longs, 0) AS {exact}) AS longs, CAST(coalesce(b.shorts, 0) AS {exact}) AS shorts,
               CAST(coalesce(b.earlier, 0) AS {exact}) AS earlier, CAST(coalesce(b.bought, 0) AS {exact}) AS bought,
               CAST(coalesce(b.turnover, 0) - coalesce(b.bought, 0) AS {exact}) AS sold,
               CAST(m.assigned AS {exact}) AS assigned,
               CAST(coalesce(b.turnover, 0) - coalesce(m.moved, 0) AS {exact}) AS volume,
               CAST(coalesce(b.close_rows, 0) AS INT) AS close_rows,
               CAST(coalesce(b.trade_rows, 0) AS INT) AS trade_rows,
               CAST(coalesce(b.trade_rows, 0) - coalesce(m.moves, 0) AS INT) AS market_rows,
               CAST(coalesce(b.trade_rows - b.converted, 0) AS INT) AS unconverted
        FROM (
            SELECT {", ".join(f"coalesce(c.{name}, t.{name}) AS {name}" for name in key)},
                   c.longs, c.shorts, c.earlier, c.close_rows, t.bought, t.turnover, t.trade_rows, t.converted
            FROM (
                SELECT {keys}, sum(longs) AS longs, sum(shorts) AS shorts, sum(earlier) AS earlier,
                       count(longs) AS close_rows
                FROM (
                    SELECT slot, strike_key, account, longs, shorts, NULL AS earlier FROM {rows.closes} WHERE judged
                    UNION ALL
                    SELECT o.slot, c.strike_key, c.account, NULL, NULL, c.longs - c.shorts
                    FROM {rows.closes} c JOIN {run.openings} o ON o.earlier_slot = c.slot
                ) AS entries
                GROUP BY {keys}
            ) AS c
            FULL JOIN {traded} t ON {same("t", "c")}
        ) AS b
        LEFT JOIN (
            SELECT {keys}, sum(size) AS moved, count(*) AS moves,
                   sum(CASE WHEN trade_type = 'assignment' THEN units END) AS assigned
            FROM {rows.irregular_trades} AS t WHERE NOT on_market GROUP BY {keys}
        ) AS m ON {same("m", "b")}
        """,
    )
    db.drop(traded)
    return totals


def reconcile_positions(
    run: ResolvedRun, totals: Relation, aggregation: Aggregation, deltas: Deltas | None
) -> Positions:
    """Creates the `holdings` of `Positions` from its totals."""
    gross = run.db.store(
        "gross_accounts", f"SELECT day, account, basis FROM {aggregation.account_terms} WHERE basis <> 'net'"
    )
    known = run.db.load_columns(
        "known_closes",
        run.contract_days,
        slot=(INT, lambda each: each.slot),
        has_close=(BOOL, lambda each: each.has_close),
        has_opening=(BOOL, lambda each: each.has_opening),
    )
    if deltas:
        delta_columns = ", ".join(f"d.{name}" for name in DELTA_COLUMNS.split())
        with_deltas = (
            f"LEFT JOIN {deltas.held} d ON d.slot = b.slot AND d.strike_key = b.strike_key AND d.account = b.account"
        )
    else:
        delta_columns, with_deltas = NO_DELTAS, ""
    # On its settlement date a contract leaves the books with no trade, which is no break.
    holdings = run.db.shared_view(
        "holdings",
        f"""
        SELECT *, reconcilable AND unconverted = 0 AND opening + bought - sold <> closing AS broken
        FROM (
            SELECT b.*, {delta_columns}, s.day,
                   CASE WHEN s.has_opening THEN b.earlier
                        WHEN s.has_close THEN b.longs - b.shorts - b.bought + b.sold ELSE b.earlier END AS opening,
                   CASE WHEN s.has_close THEN b.longs - b.shorts ELSE b.earlier + b.bought - b.sold END AS closing,
                   g.account IS NOT NULL AS gross, coalesce(g.basis = 'omnibus', FALSE) AS omnibus,
                   s.has_opening AND s.has_close AND s.trading AND NOT (s.settles AND b.longs = b.shorts)
                     AS reconcilable
            FROM {totals} b
            JOIN (SELECT * FROM {run.slots} JOIN {known} USING (slot)) AS s ON s.slot = b.slot
            {with_deltas}
            LEFT JOIN {gross} g ON g.day = s.day AND g.account = b.account
        ) AS holdings
        """,
    )
    return Positions(deltas, totals, holdings)
