"""The relations that the kinds query, built from the placed rows. `Run` describes each."""

from collections.abc import Mapping

from checker._checks.context import RunContext, clocked
from checker._checks.kind import MARKET_TYPES
from checker._core.tables import CHOICES, SCHEMAS
from checker._prepare.amendments import settle_rows
from checker._prepare.vega_units import add_units

TRADE_DEFAULTS = {
    "trade_type": "CASE WHEN t.tas AND coalesce(t.trade_type, 'regular') = 'regular' THEN 'tas' "
    "ELSE coalesce(t.trade_type, 'regular') END",
    "stub": "t.in_vega AND coalesce(t.stub, FALSE)",
    "average_price": "coalesce(t.average_price, FALSE)",
}
_ORDER_DEFAULTS = {
    "stub": "t.in_vega AND coalesce(t.stub, FALSE)",
    "cross_type": "coalesce(t.cross_type, 'cross')",
    "order_type": "coalesce(t.order_type, 'limit')",
    "time_in_force": "coalesce(t.time_in_force, 'day')",
}

IRREGULAR = "(SELECT * FROM trades WHERE stated_type <> 'regular')"
"""An engine skips quickly over the rows that fail a plain test of a staged column, and most trades are regular."""

_TRADED = """
    SELECT slot, account, sum(size) FILTER (WHERE side = 'buy') AS bought, sum(size) AS turnover,
           count(*) AS trade_rows, {converted} AS converted
    FROM trades GROUP BY slot, account
"""
_LARGEST = """
    SELECT coalesce((SELECT sum(longs) + sum(shorts) FROM positions_in), 0)
           + coalesce((SELECT sum(turnover) FROM traded), 0) AS total
"""
_ROOMY = 10**11
"""While all quantities together are less, every account's sums fit in 18 digits, which are far quicker than 28."""

_BALANCES = f"""
    SELECT b.slot, b.account,
           CAST(coalesce(b.longs, 0) AS {{exact}}) AS longs, CAST(coalesce(b.shorts, 0) AS {{exact}}) AS shorts,
           CAST(coalesce(b.earlier, 0) AS {{exact}}) AS earlier, CAST(coalesce(b.bought, 0) AS {{exact}}) AS bought,
           CAST(coalesce(b.turnover, 0) - coalesce(b.bought, 0) AS {{exact}}) AS sold,
           CAST(coalesce(b.turnover, 0) - coalesce(m.moved, 0) AS {{exact}}) AS volume,
           CAST(coalesce(b.close_rows, 0) AS INT) AS close_rows, CAST(coalesce(b.trade_rows, 0) AS INT) AS trade_rows,
           CAST(coalesce(b.trade_rows, 0) - coalesce(m.moves, 0) AS INT) AS market_rows,
           CAST(coalesce(b.trade_rows - b.converted, 0) AS INT) AS unconverted
    FROM (
        SELECT coalesce(c.slot, t.slot) AS slot, coalesce(c.account, t.account) AS account,
               c.longs, c.shorts, c.earlier, c.close_rows, t.bought, t.turnover, t.trade_rows, t.converted
        FROM (
            SELECT slot, account, sum(longs) AS longs, sum(shorts) AS shorts, sum(earlier) AS earlier,
                   count(longs) AS close_rows
            FROM (
                SELECT slot, account, longs, shorts, NULL AS earlier FROM closes WHERE judged
                UNION ALL
                SELECT o.slot, c.account, NULL, NULL, c.longs - c.shorts
                FROM closes c JOIN openings o ON o.earlier_slot = c.slot
            ) AS entries
            GROUP BY slot, account
        ) AS c
        FULL JOIN traded t ON t.slot = c.slot AND t.account = c.account
    ) AS b
    LEFT JOIN (
        SELECT slot, account, sum(size) AS moved, count(*) AS moves FROM {IRREGULAR} AS t
        WHERE NOT on_market GROUP BY slot, account
    ) AS m ON m.slot = b.slot AND m.account = b.account
"""

# On its settlement date a contract leaves the books with no trade, which is no break.
_HOLDINGS = """
    SELECT *, reconcilable AND unconverted = 0 AND opening + bought - sold <> closing AS broken
    FROM (
        SELECT b.*, s.day,
               CASE WHEN s.has_opening THEN b.earlier ELSE b.longs - b.shorts - b.bought + b.sold END AS opening,
               CASE WHEN s.has_close THEN b.longs - b.shorts ELSE b.earlier + b.bought - b.sold END AS closing,
               g.account IS NOT NULL AS gross, coalesce(g.basis = 'omnibus', FALSE) AS omnibus,
               s.has_opening AND s.has_close AND s.trading AND NOT (s.settles AND b.longs = b.shorts) AS reconcilable
        FROM day_books b
        JOIN slots s ON s.slot = b.slot
        LEFT JOIN gross_accounts g ON g.day = s.day AND g.account = b.account
    ) AS holdings
"""


def open_books(run: RunContext) -> None:
    """Makes the relations of rows. `standing_trades` are the live ones before any default is applied."""
    db, void = run.db, settle_rows(run)
    db.name("closes", f"SELECT t.* FROM positions_placed t {void['positions']} WHERE t.slot IS NOT NULL")
    db.view("prices", "SELECT * FROM prices_placed WHERE slot IS NOT NULL")

    def standing(table: str) -> str:
        return f"SELECT t.* FROM {table}_placed t {void[table]} WHERE t.slot IS NOT NULL AND t.judged"

    def columns(table: str, defaults: Mapping[str, str]) -> str:
        own = (f"{defaults.get(name, f't.{name}')} AS {name}" for name in SCHEMAS[table].names)
        return f"{', '.join(own)}, t.day, t.slot, t.in_vega, t.market"

    for table, defaults in (("orders", _ORDER_DEFAULTS), ("quotes", {})):
        rows = f"(SELECT {columns(table, defaults)}, TRUE AS on_market FROM ({standing(table)}) AS t)"
        (db.name if run.has(table) else db.view)(table, f"SELECT * FROM {clocked(rows)} AS live")
    db.view("standing_trades", standing("trades"))
    more = f"t.trade_type AS stated_type, {_on_market(run)} AS on_market"
    db.view("live_trades", f"SELECT {columns('trades', TRADE_DEFAULTS)}, {more} FROM standing_trades t")
    add_units(run)


def _on_market(run: RunContext) -> str:
    """Most passes over the trades test this, so it names only the types that the files have."""
    if not run.has("trades.trade_type"):
        return "TRUE"
    stated = run.db.rows("SELECT DISTINCT trade_type FROM trades_in WHERE trade_type <> 'regular'")
    moves = {row["trade_type"] for row in stated} - set(MARKET_TYPES)
    tests = [f"t.trade_type IS DISTINCT FROM '{name}'" for name in CHOICES["trades", "trade_type"] if name in moves]
    return " AND ".join(tests) or "TRUE"


def add_up_accounts(run: RunContext) -> None:
    """Stores day_books."""
    db = run.db
    in_vega = any(slot.terms.vega_per_lot for slot in run.slots)
    db.store("traded", _TRADED.format(converted="count(size)" if in_vega else "count(*)"))
    (largest,) = db.rows(_LARGEST)
    db.store("day_books", _BALANCES.format(exact=f"DECIMAL({18 if largest['total'] < _ROOMY else 28}, 6)"))
    db.drop("traded")


def add_holdings(run: RunContext) -> None:
    """Needs account_terms."""
    run.db.store("gross_accounts", "SELECT day, account, basis FROM account_terms WHERE basis <> 'net'")
    run.db.name("holdings", _HOLDINGS)
