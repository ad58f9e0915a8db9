"""Decides which rows count: repeats once, busted trades not at all, and of two that disagree, the last."""

from checker._checks.context import RunContext
from checker._checks.verdicts import report_gap
from checker._core.tables import FEED_SHIFT, SCHEMAS
from checker._result.coverage import GapCode
from checker._sql.database import BIG, INT
from checker._sql.parallel import together

_NEW = "slot IS NOT NULL AND coalesce(status, 'new') = 'new'"
_NO_DOUBTS = "SELECT account, CAST(NULL AS VARCHAR) AS product FROM positions_in WHERE FALSE"

_KIN = """
    SELECT t.row_id, t.ref, t.day, t.judged, t.trade_id, t.account, t.side, s.product, s.expiry,
           coalesce(t.status, 'new') AS status
    FROM trades_placed t
    JOIN slots s ON s.slot = t.slot
    SEMI JOIN amended a ON a.trade_id = t.trade_id AND a.account = t.account
"""

# A bust or correction belongs with the latest date, not after its own, that has the trade. A correction that finds
# none is itself the trade. The side tells rows apart only where one id both bought and sold the contract.
_CHAINS = """
    WITH homes AS (
        SELECT k.*, coalesce(max(CASE WHEN status = 'new' THEN day END) OVER so_far,
                           min(CASE WHEN status = 'correct' THEN day END) OVER so_far) AS home
        FROM kin k ANTI JOIN repeated_trades r ON r.row_id = k.row_id
        WINDOW so_far AS (PARTITION BY trade_id, account, product, expiry ORDER BY day)
    ), lanes AS (
        SELECT *, CASE WHEN min(CASE WHEN status = 'new' THEN side END) OVER one_id
                         <> max(CASE WHEN status = 'new' THEN side END) OVER one_id THEN side ELSE '' END AS lane
        FROM homes WINDOW one_id AS (PARTITION BY trade_id, account, product, expiry, home)
    )
    SELECT row_id, ref, judged, account, product, home IS NULL OR lane IS NULL AS unmatched,
           bool_or(status = 'bust') OVER (PARTITION BY trade_id, account, product, expiry, home, lane)
           OR row_number() OVER (
               PARTITION BY trade_id, account, product, expiry, home, lane
               ORDER BY CASE WHEN status = 'correct' THEN 0 ELSE 1 END, day DESC, row_id DESC
           ) > 1 AS replaced
    FROM lanes
"""


def settle_rows(run: RunContext) -> dict[str, str]:
    """Stores `doubled` (account, product). Gives, by table, a join that leaves out the rows of `t` that don't count."""
    doubts: list[str] = []
    voided = {
        "positions": _positions(run, doubts),
        "trades": _trades(run, doubts),
        "orders": _plain_repeats(run, "orders"),
        "quotes": _plain_repeats(run, "quotes"),
    }
    run.db.store("doubled", " UNION ".join(doubts) or _NO_DOUBTS)
    joins = dict.fromkeys(voided, "")
    for table, queries in voided.items():
        if queries:
            run.db.store(f"void_{table}", " UNION ALL ".join(queries))
            if run.db.has_rows(f"void_{table}"):
                joins[table] = f"ANTI JOIN void_{table} v ON v.row_id = t.row_id"
    return joins


def _positions(run: RunContext, doubts: list[str]) -> list[str]:
    feeds = [feed for feed in run.feeds if feed.table == "positions"]
    if len({feed.origin for feed in feeds}) < 2:
        return []
    last = {feed.origin: feed.number for feed in feeds}
    run.db.put("origins", ((feed.number, last[feed.origin]) for feed in feeds), feed=BIG, origin=INT)
    rows = f"""
        SELECT t.row_id, t.ref, t.slot, t.account, o.origin
        FROM positions_placed t JOIN origins o ON o.feed = t.row_id // {1 << FEED_SHIFT} WHERE t.slot IS NOT NULL
    """
    run.db.store(
        "twice_given",
        f"""
        SELECT r.*, r.origin < d.last_origin AS replaced, s.product,
               s.judged OR s.slot IN (SELECT earlier_slot FROM openings) AS used
        FROM ({rows}) AS r
        JOIN (
            SELECT slot, account, max(origin) AS last_origin FROM ({rows}) AS r
            GROUP BY slot, account HAVING min(origin) <> max(origin)
        ) AS d ON d.slot = r.slot AND d.account = r.account
        JOIN slots s ON s.slot = r.slot
        """,
    )
    message = (
        "Two different files give a position for one date, account and contract. The last file by name was counted. "
        "Remove the one that is out of date."
    )
    report_gap(run, GapCode.DUPLICATE, message, "SELECT ref FROM twice_given WHERE used")
    doubts.append("SELECT DISTINCT account, product FROM twice_given WHERE used")
    return ["SELECT row_id FROM twice_given WHERE replaced"]


def _trades(run: RunContext, doubts: list[str]) -> list[str]:
    if not run.has("trades"):
        return []
    db, key = run.db, "hash(trade_id, account, slot, side)"
    keys = f"SELECT {key} AS k FROM trades_placed WHERE {_NEW}"
    if amended := _find_amended(run):
        together(db, lambda: db.store_repeated("repeated_keys", keys), lambda: db.store("kin", _KIN))
    else:
        db.store_repeated("repeated_keys", keys)
    defaults = {"trade_type": "'regular'", "stub": "FALSE", "average_price": "FALSE"}
    same = {"row_id", "ref", "spelling", "status", "trade_date"}
    content = ", ".join(
        f"coalesce({name}, {defaults[name]})" if name in defaults else name
        for name in SCHEMAS["trades"].names
        if name not in same
    )
    if db.has_rows("repeated_keys"):
        db.store(
            "repeats",
            f"""
            SELECT row_id, ref, account, slot, judged, row_id < max(row_id) OVER one_trade AS replaced,
                   min(hash({content})) OVER one_trade <> max(hash({content})) OVER one_trade AS differs
            FROM trades_placed WHERE {_NEW} AND {key} IN (SELECT k FROM repeated_keys)
            WINDOW one_trade AS (PARTITION BY trade_id, account, slot, side)
            """,
        )
        message = (
            "Two trades share a date, id, account, contract and side, but differ otherwise. The last was counted. "
            "Give each its own trade_id, or set the later one's status to correct."
        )
        report_gap(run, GapCode.DUPLICATE, message, "SELECT ref FROM repeats WHERE differs AND judged")
        doubts.append(
            "SELECT DISTINCT account, product FROM repeats r JOIN slots s ON s.slot = r.slot WHERE differs AND r.judged"
        )
        db.view("repeated_trades", "SELECT row_id FROM repeats WHERE replaced")
    else:
        db.put("repeated_trades", [], row_id=BIG)
    voided = ["SELECT row_id FROM repeated_trades"]
    if amended:
        db.store("chains", _CHAINS)
        message = "A bust matches no trade. Supply the original, with the same trade_id, account and contract."
        report_gap(run, GapCode.DUPLICATE, message, "SELECT ref FROM chains WHERE unmatched AND judged")
        doubts.append("SELECT DISTINCT account, product FROM chains WHERE unmatched AND judged")
        voided.append("SELECT row_id FROM chains WHERE replaced")
    return voided


def _find_amended(run: RunContext) -> bool:
    """Stores `amended`, and says whether any trade is busted or corrected."""
    if not run.has("trades.status"):
        return False
    run.db.store("amended", "SELECT DISTINCT trade_id, account FROM trades_in WHERE status <> 'new'")
    return run.db.has_rows("amended")


def _plain_repeats(run: RunContext, table: str) -> list[str]:
    if not run.has(table):
        return []
    content = ", ".join(["slot", *sorted(run.supplied[table] - {"row_id", "ref", "spelling"})])
    return [
        f"""
        SELECT row_id FROM (
            SELECT row_id, max(row_id) OVER (PARTITION BY {content}) AS last_row FROM {table}_placed
            WHERE hash({content}) IN (
                SELECT k FROM (SELECT hash({content}) AS k FROM {table}_placed) AS t GROUP BY k HAVING count(*) > 1
            )
        ) AS repeats WHERE row_id < last_row
        """
    ]
