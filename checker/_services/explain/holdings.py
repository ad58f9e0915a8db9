"""Reads some accounts' positions and trades out of the database, into the model of `_limits`."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from checker._checks.context import RunContext
from checker._limits.assessment import Trade, TradingDay
from checker._limits.book import Book, Sides
from checker._refdata.instruments import Delta, Instrument, Series
from checker._services.explain.snapshot import Snapshot
from checker._sql.database import Row
from checker._sql.relation import Relation, subquery


def read_holdings(snapshot: Snapshot, accounts: Relation) -> list[Row]:
    """Returns the day's rows of `holdings` for the accounts in a relation, in order of account and instrument."""
    query = f"""
        SELECT h.* FROM {snapshot.context.positions.holdings} h SEMI JOIN {accounts} a ON a.account = h.account
        WHERE h.day = DATE '{snapshot.day}' ORDER BY h.account, h.slot, h.strike_key
    """
    return list(snapshot.context.db.rows(query))


def instrument_of(context: RunContext, row: Row) -> Instrument:
    """Returns the instrument of a row of `holdings`, an option with its deltas."""
    each = context.contract_days[row["slot"]]
    if not each.contract.option:
        return each.contract
    prior_day = context.contracts.calendar(each.product, each.day).add(each.day, -1)
    deltas = (
        None if value is None else Delta(value, day, context.source_row(ref))
        for value, ref, day in (
            (row["delta"], row["delta_ref"], each.day),
            (row["prior_delta"], row["prior_ref"], prior_day),
        )
    )
    return Series(each.contract, row["strike_key"], *deltas)


def find_listed_delta(snapshot: Snapshot, series: Series) -> Delta | None:
    """Returns an option's delta in the deltas table: that of the snapshot's date, else of the business day before."""
    context, option = snapshot.context, series.contract.option
    if not (option and context.positions.deltas):
        return None
    prior_day = context.contracts.calendar(series.product, snapshot.day).add(snapshot.day, -1)
    days = {each.day: each.slot for each in context.contract_days if each.contract == series.contract}
    for day in filter(days.__contains__, (snapshot.day, prior_day)):
        for row in context.db.rows(f"SELECT * FROM {context.positions.deltas.listed} WHERE slot = {days[day]}"):
            if row["strike_key"] == series.strike:
                return Delta(option.sign * row["delta"], day, context.source_row(row["ref"]))
    return None


def closing_book(context: RunContext, holdings: Sequence[Row], gross_accounts: Iterable[str] = ()) -> Book:
    """Returns the book at the close, from rows of `holdings` that are all of one date."""
    book = Book({*gross_accounts, *(row["account"] for row in holdings if row["gross"])})
    for row in holdings:
        each = context.contract_days[row["slot"]]
        # With no close, only the net is known.
        sides = Sides(row["longs"], row["shorts"]) if each.has_close else Sides.from_net(row["closing"])
        book.add(row["account"], instrument_of(context, row), sides)
    return book


def read_trading_day(snapshot: Snapshot, accounts: Relation, holdings: Sequence[Row]) -> TradingDay:
    """Returns the opening, the trades and the close of the accounts in a relation, given their `holdings`."""
    context, opening = snapshot.context, Book()
    instruments = {(row["slot"], row["strike_key"], row["account"]): instrument_of(context, row) for row in holdings}
    for row, instrument in zip(holdings, instruments.values(), strict=True):
        opening.add(row["account"], instrument, Sides.from_net(row["opening"]))
    own = subquery(f"""
        SELECT t.* FROM {context.rows.trades} t SEMI JOIN {accounts} a ON a.account = t.account
        WHERE t.day = DATE '{snapshot.day}'
    """)
    rows = context.db.rows(f"""
        SELECT moment, slot, strike_key, account, trade_type = 'assignment' AS assignment, sum(units) AS units
        FROM {context.groups.shapes.add_to(own)} AS t GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5
    """)
    trades = [
        Trade(
            row["moment"],
            instruments[row["slot"], row["strike_key"], row["account"]],
            row["units"] or Decimal(0),
            row["assignment"],
        )
        for row in rows
    ]
    return TradingDay(opening, closing_book(context, holdings), trades)
