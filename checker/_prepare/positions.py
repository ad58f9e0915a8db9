"""Each account's position in each contract on each judged date: its opening, its trades and its close."""

from dataclasses import dataclass

from checker._prepare.account_aggregation import Aggregation
from checker._prepare.live_rows import LiveRows
from checker._prepare.run import ResolvedRun
from checker._sql.relation import Relation, declare

_ROOMY = 10**11
"""While all quantities together are less, every account's sums fit in 18 digits, which are far quicker than 28."""
_TOTALS = "slot account longs shorts earlier bought sold volume close_rows trade_rows market_rows unconverted"


@dataclass(frozen=True)
class Positions:
    """One row for each account and slot that has a close, an opening or a trade."""

    totals: Relation = declare(_TOTALS)
    """The rows added up. `earlier` is the net close before, and `unconverted` counts trades of unknown size."""
    holdings: Relation = declare(f"{_TOTALS} day opening closing gross omnibus reconcilable broken")
    """The same with the net opening and closing, either of which is worked out from the other if it was not supplied.
    `broken` is a close that the opening and the trades do not explain."""


def add_up_accounts(run: ResolvedRun, rows: LiveRows) -> Relation:
    """Creates the `totals` of `Positions`."""
    db = run.db
    in_vega = any(each.terms.vega_per_lot for each in run.contract_days)
    traded = db.store(
        "traded",
        f"""
        SELECT slot, account, sum(size) FILTER (WHERE side = 'buy') AS bought, sum(size) AS turnover,
               count(*) AS trade_rows, {"count(size)" if in_vega else "count(*)"} AS converted
        FROM {rows.trades} GROUP BY slot, account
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
        SELECT b.slot, b.account,
               CAST(coalesce(b.longs, 0) AS {exact}) AS longs, CAST(coalesce(b.shorts, 0) AS {exact}) AS shorts,
               CAST(coalesce(b.earlier, 0) AS {exact}) AS earlier, CAST(coalesce(b.bought, 0) AS {exact}) AS bought,
               CAST(coalesce(b.turnover, 0) - coalesce(b.bought, 0) AS {exact}) AS sold,
               CAST(coalesce(b.turnover, 0) - coalesce(m.moved, 0) AS {exact}) AS volume,
               CAST(coalesce(b.close_rows, 0) AS INT) AS close_rows,
               CAST(coalesce(b.trade_rows, 0) AS INT) AS trade_rows,
               CAST(coalesce(b.trade_rows, 0) - coalesce(m.moves, 0) AS INT) AS market_rows,
               CAST(coalesce(b.trade_rows - b.converted, 0) AS INT) AS unconverted
        FROM (
            SELECT coalesce(c.slot, t.slot) AS slot, coalesce(c.account, t.account) AS account,
                   c.longs, c.shorts, c.earlier, c.close_rows, t.bought, t.turnover, t.trade_rows, t.converted
            FROM (
                SELECT slot, account, sum(longs) AS longs, sum(shorts) AS shorts, sum(earlier) AS earlier,
                       count(longs) AS close_rows
                FROM (
                    SELECT slot, account, longs, shorts, NULL AS earlier FROM {rows.closes} WHERE judged
                    UNION ALL
                    SELECT o.slot, c.account, NULL, NULL, c.longs - c.shorts
                    FROM {rows.closes} c JOIN {run.openings} o ON o.earlier_slot = c.slot
                ) AS entries
                GROUP BY slot, account
            ) AS c
            FULL JOIN {traded} t ON t.slot = c.slot AND t.account = c.account
        ) AS b
        LEFT JOIN (
            SELECT slot, account, sum(size) AS moved, count(*) AS moves FROM {rows.irregular_trades} AS t
            WHERE NOT on_market GROUP BY slot, account
        ) AS m ON m.slot = b.slot AND m.account = b.account
        """,
    )
    db.drop(traded)
    return totals


def reconcile_positions(run: ResolvedRun, totals: Relation, aggregation: Aggregation) -> Positions:
    """Creates the `holdings` of `Positions` from its totals."""
    gross = run.db.store(
        "gross_accounts", f"SELECT day, account, basis FROM {aggregation.account_terms} WHERE basis <> 'net'"
    )
    # On its settlement date a contract leaves the books with no trade, which is no break.
    holdings = run.db.shared_view(
        "holdings",
        f"""
        SELECT *, reconcilable AND unconverted = 0 AND opening + bought - sold <> closing AS broken
        FROM (
            SELECT b.*, s.day,
                   CASE WHEN s.has_opening THEN b.earlier ELSE b.longs - b.shorts - b.bought + b.sold END AS opening,
                   CASE WHEN s.has_close THEN b.longs - b.shorts ELSE b.earlier + b.bought - b.sold END AS closing,
                   g.account IS NOT NULL AS gross, coalesce(g.basis = 'omnibus', FALSE) AS omnibus,
                   s.has_opening AND s.has_close AND s.trading AND NOT (s.settles AND b.longs = b.shorts)
                     AS reconcilable
            FROM {totals} b
            JOIN {run.slots} s ON s.slot = b.slot
            LEFT JOIN {gross} g ON g.day = s.day AND g.account = b.account
        ) AS holdings
        """,
    )
    return Positions(totals, holdings)
