"""Whose rows each feed held. It lets a ledger tell a corrected file from another desk's file."""

import pyarrow as pa

FEED_INVENTORY = pa.schema(
    {
        "feed": pa.int32(), "day": pa.date32(), "account": pa.string(), "product": pa.string(),
        "first_id": pa.string(), "last_id": pa.string(), "rejected": pa.bool_(),
    }
)  # fmt: skip
"""One row for each feed, date, account and product among the positions, trades, orders, balances, prices and quotes
that were supplied, on every date and not only those judged.

`first_id` and `last_id` are the least and greatest trade or order id, or the time of a quote as text; otherwise null.
Rows that were rejected are listed apart, with `rejected` true and null for whatever could not be read.
"""
