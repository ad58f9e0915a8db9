"""Whose rows each feed held, for a ledger to tell a corrected file from another desk's."""

import pyarrow as pa

from checker._checks.context import RunContext
from checker._core.tables import FEED_SHIFT
from checker._result.feed_inventory import FEED_INVENTORY
from checker._sql.database import STRING

_NONE = "CAST(NULL AS VARCHAR)"
_COLUMNS = {
    "positions": ("t.account", _NONE),
    "trades": ("t.account", "t.trade_id"),
    "orders": ("t.account", "t.order_id"),
    "prices": (_NONE, _NONE),
    "quotes": (_NONE, "CAST(t.instant AS VARCHAR)"),
}


def presence(run: RunContext) -> pa.Table:
    rows = [
        f"""
        SELECT t.row_id, t.day, {account} AS account, coalesce(s.product, f.product) AS product, {name} AS name,
               t.slot IS NULL AS rejected
        FROM {table}_placed t LEFT JOIN slots s ON s.slot = t.slot LEFT JOIN faults f ON f.fault = t.fault
        WHERE t.slot IS NOT NULL OR f.code = 'rejected-row'
        """
        for table, (account, name) in _COLUMNS.items()
    ]
    rows.append(f"SELECT row_id, day, account, {_NONE}, {_NONE}, FALSE FROM balances_in")
    spellings = [row["spelling"] for row in run.db.rows("SELECT DISTINCT spelling FROM rejected_in") if row["spelling"]]
    products = [getattr(run.contracts.symbols.read(spelling), "product", None) for spelling in spellings]
    run.db.put("unread_products", zip(spellings, products, strict=True), spelling=STRING, product=STRING)
    rows.append(
        f"SELECT r.ref, r.day, r.account, p.product, {_NONE}, TRUE "
        "FROM rejected_in r LEFT JOIN unread_products p ON p.spelling = r.spelling"
    )
    query = f"""
        SELECT feed, day, account, product, min(name) AS first_id, max(name) AS last_id, rejected
        FROM (SELECT *, CAST(row_id // {1 << FEED_SHIFT} AS INT) AS feed FROM ({" UNION ALL ".join(rows)}) AS r) AS fed
        GROUP BY feed, day, account, product, rejected
    """
    return pa.Table.from_batches([batch.cast(FEED_INVENTORY) for batch in run.db.batches(query)], FEED_INVENTORY)
