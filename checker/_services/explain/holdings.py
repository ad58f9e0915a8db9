"""Reads some accounts' positions and trades out of the database, into the model of `_limits`."""

from collections.abc import Iterable, Sequence

from checker._checks.context import RunContext
from checker._limits.assessment import Trade, TradingDay
from checker._limits.book import Book, Sides
from checker._services.explain.snapshot import Snapshot
from checker._sql.database import Row
from checker._sql.relation import Relation, subquery


def read_holdings(snapshot: Snapshot, accounts: Relation) -> list[Row]:
    """Returns the day's rows of `holdings` for the accounts in a relation, in order of account and slot."""
    query = f"""
        SELECT h.* FROM {snapshot.context.positions.holdings} h SEMI JOIN {accounts} a ON a.account = h.account
        WHERE h.day = DATE '{snapshot.day}' ORDER BY h.account, h.slot
    """
    return list(snapshot.context.db.rows(query))


def closing_book(context: RunContext, holdings: Sequence[Row], gross_accounts: Iterable[str] = ()) -> Book:
    """Returns the book at the close, from rows of `holdings` that are all of one date."""
    book = Book({*gross_accounts, *(row["account"] for row in holdings if row["gross"])})
    for row in holdings:
        each = context.contract_days[row["slot"]]
        # With no close, only the net is known.
        sides = Sides(row["longs"], row["shorts"]) if each.has_close else Sides.from_net(row["closing"])
        book.add(row["account"], each.contract, sides)
    return book


def read_trading_day(snapshot: Snapshot, accounts: Relation, holdings: Sequence[Row]) -> TradingDay:
    """Returns the opening, the trades and the close of the accounts in a relation, given their `holdings`."""
    context, opening = snapshot.context, Book()
    for row in holdings:
        opening.add(row["account"], context.contract_days[row["slot"]].contract, Sides.from_net(row["opening"]))
    own = subquery(f"""
        SELECT t.* FROM {context.rows.trades} t SEMI JOIN {accounts} a ON a.account = t.account
        WHERE t.day = DATE '{snapshot.day}'
    """)
    rows = context.db.rows(f"""
        SELECT moment, slot, coalesce(sum(units), 0) AS units FROM {context.groups.shapes.add_to(own)} AS t
        GROUP BY moment, slot ORDER BY moment, slot
    """)
    trades = [Trade(row["moment"], context.contract_days[row["slot"]].contract, row["units"]) for row in rows]
    return TradingDay(opening, closing_book(context, holdings), trades)
