"""Sorts the trades once for all the kinds: into groups, into deals, and into patterns of trades that are alike."""

import pyarrow as pa

from checker._checks.context import PATTERN, RunContext, clocked
from checker._checks.kind import MARKET_TYPES
from checker._core.tables import SCHEMAS
from checker._prepare.positions import IRREGULAR, TRADE_DEFAULTS
from checker._sql.backend import select_list

_GROUPS = """
    SELECT day, account, group_id, min(instant) AS moment, min(instant) < max(instant) AS staggered,
           CASE WHEN count(*) = 1 OR min(slot) FILTER (WHERE on_market) = max(slot) FILTER (WHERE on_market)
                    THEN 'outright'
                WHEN bool_or(on_market AND side = 'buy') <> bool_or(on_market AND side = 'sell') THEN 'strip'
                ELSE 'spread' END AS shape
    FROM live_trades WHERE group_id IS NOT NULL GROUP BY day, account, group_id
"""


def sort_trades(run: RunContext) -> None:
    """Stores deals and trade_patterns. Needs the groups."""
    if run.has("trades.trade_type"):
        run.db.store("deals", _deals(run))
    if run.has("trades"):
        run.db.store("trade_patterns", _patterns(run))


def find_groups(run: RunContext) -> None:
    """Readies `Run.shaped`. Most of a firm's groups have one shape and one time, and only the others are looked up."""
    if not run.has("trades.group_id"):
        return
    db = run.db
    db.store("trade_groups", _GROUPS)
    counts = list(db.rows("SELECT shape, staggered, count(*) AS n FROM trade_groups GROUP BY shape, staggered"))
    if counts:
        run.usual_shape = max(counts, key=lambda row: (row["n"], row["shape"]))["shape"]
    run.unusual_groups = any(row["staggered"] or row["shape"] != run.usual_shape for row in counts)
    if run.unusual_groups:
        db.store("unusual_groups", f"SELECT * FROM trade_groups WHERE staggered OR shape <> '{run.usual_shape}'")
    db.drop("trade_groups")


def _deals(run: RunContext) -> str:
    return f"""
        SELECT t.*, s.product, coalesce(t.group_id, t.trade_id) AS deal,
               CASE WHEN t.group_id IS NULL THEN t.row_id + 1 ELSE 0 END AS lone_row,
               t.group_id IS NULL
               AND min(CASE WHEN t.group_id IS NULL THEN s.expiry END) OVER together
                <> max(CASE WHEN t.group_id IS NULL THEN s.expiry END) OVER together AS maybe_leg
        FROM {clocked(run.shaped(IRREGULAR))} AS t JOIN slots s ON s.slot = t.slot
        WHERE t.trade_type IN ('block', 'ecrp')
        WINDOW together AS (PARTITION BY t.account, s.product, t.trade_type, t.instant)
    """


def _patterns(run: RunContext) -> str:
    """Rows are first counted by their cells as staged, so that few need their defaults."""
    cells = pa.schema(field for field in SCHEMAS["trades"] if field.name in PATTERN)
    given = ["slot", "tas", "in_vega", *(name for name in cells.names if run.has(f"trades.{name}"))]
    if run.unusual_groups:
        rows, key, shape = run.shaped("standing_trades"), "shape", "mark"
    else:
        rows, key = "standing_trades", "group_id IS NULL"
        shape = f"CASE WHEN mark THEN 'outright' ELSE '{run.usual_shape}' END"
    columns = ", ".join(f"{TRADE_DEFAULTS.get(name, name)} AS {name}" for name in PATTERN)
    return f"""
        SELECT *, number AS row_id, number AS ref
        FROM (
            SELECT {", ".join(PATTERN)}, CAST(sum(n) AS BIGINT) AS n, row_number() OVER (ORDER BY slot) AS number
            FROM (
                SELECT {columns}, n
                FROM (
                    SELECT slot, tas, in_vega, {select_list(cells, given)}, {shape} AS shape, n
                    FROM (
                        SELECT {", ".join(given)}, {key} AS mark, count(*) AS n FROM {rows} AS t
                        GROUP BY {", ".join(given)}, {key}
                    ) AS staged
                ) AS t
            ) AS alike
            GROUP BY {", ".join(PATTERN)}
        ) AS numbered
        WHERE trade_type IN {MARKET_TYPES}
    """
