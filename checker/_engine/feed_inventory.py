"""Whose rows each feed held, for a ledger to tell a corrected file from another desk's."""

import pyarrow as pa

from checker._core.tables import FEED_SHIFT
from checker._prepare.run import ResolvedRun
from checker._result.coverage import GapCode
from checker._result.feed_inventory import FEED_INVENTORY

_NONE = "CAST(NULL AS VARCHAR)"
_COLUMNS = {
    "positions": ("t.account", _NONE),
    "trades": ("t.account", "t.trade_id"),
    "orders": ("t.account", "t.order_id"),
    "prices": (_NONE, _NONE),
    "quotes": (_NONE, "CAST(t.instant AS VARCHAR)"),
}


def take_inventory(run: ResolvedRun) -> pa.Table:
    """Returns the `FEED_INVENTORY` of the run."""
    rows = [
        f"""
        SELECT t.row_id, t.day, {account} AS account, coalesce(s.product, f.product) AS product, {name} AS name,
               t.slot IS NULL AS rejected
        FROM {run.resolved[table]} t
        LEFT JOIN {run.slots} s ON s.slot = t.slot
        LEFT JOIN {run.causes} f ON f.cause = t.cause
        WHERE t.slot IS NOT NULL OR f.code = '{GapCode.REJECTED_ROW}'
        """
        for table, (account, name) in _COLUMNS.items()
    ]
    rows.append(f"SELECT row_id, day, account, {_NONE}, {_NONE}, FALSE FROM {run.staged['balances']} AS b")
    rows.append(f"SELECT ref, day, account, product, {_NONE}, TRUE FROM {run.rejected} AS r")
    query = f"""
        SELECT feed, day, account, product, min(name) AS first_id, max(name) AS last_id, rejected
        FROM (SELECT *, CAST(row_id // {1 << FEED_SHIFT} AS INT) AS feed FROM ({" UNION ALL ".join(rows)}) AS r) AS fed
        GROUP BY feed, day, account, product, rejected
    """
    return pa.Table.from_batches([batch.cast(FEED_INVENTORY) for batch in run.db.batches(query)], FEED_INVENTORY)
