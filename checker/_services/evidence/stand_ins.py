"""Rows that stand for the other customers', so that a replay knows which markets had a close and which had none."""

from collections.abc import Collection, Iterator
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pyarrow as pa

from checker._checks.context import RunContext
from checker._core.spelling import Spelling
from checker._core.tables import FEED_SHIFT, SCHEMAS
from checker._limits.limit import KIND
from checker._limits.plan import plan_tests
from checker._prepare.markets import EVERY_MARKET, market_of
from checker._refdata.contract_day import ContractDay
from checker._refdata.instruments import Contract, instrument_order
from checker._services.evidence.manifest import MarketClose, Part
from checker._sql.database import SECOND

OTHERS = "(OTHER ACCOUNTS)"


def find_market_closes(context: RunContext, slots: Collection[int], days: Collection[date]) -> Iterator[MarketClose]:
    """Yields how the markets that bear on the subject's slots closed on these dates."""
    known = context.markets.known_closes(context.contract_days)
    for future in sorted(_futures_bearing_on(context, slots), key=instrument_order):
        product = context.rulebook.products[future.product]
        for day in sorted(context.days["positions"].intersection(days)):
            market = market_of(context.contracts, product.key, day)
            if (market, day) in known or not context.markets.is_idle(market, day):
                yield MarketClose(
                    day=day,
                    exchange=product.exchange or "",
                    product=product.symbol,
                    expiry=future.expiry,
                    time_zone=market.calendar.terms.time_zone,
                    known=(market, day) in known,
                )


def _futures_bearing_on(context: RunContext, slots: Collection[int]) -> set[Contract]:
    """Returns the last future of each of the subject's products, and one of each other market that shares a limit.

    A limit that spans markets is tested when any of them has a close, even one in which the subject holds nothing.
    """

    def market(each: ContractDay) -> object:
        return market_of(context.contracts, each.product, each.day)

    own = sorted((context.contract_days[slot].contract.future for slot in slots), key=instrument_order)
    futures = set({future.product: future for future in own}.values())
    days = {context.contract_days[slot].day for slot in slots}
    limits = [version for version in context.versions if version.kind == KIND]
    for test in plan_tests(context.contracts, (each for each in context.contract_days if each.day in days), limits):
        if ours := {market(each) for each in test.counted if each.slot in slots}:
            futures |= {
                *{market(each): each.contract.future for each in test.counted if market(each) not in ours}.values()
            }
    return futures


def stand_in_rows(part: Part, table: str) -> pa.Table:
    """Returns a position of zero for each known close, or a transfer for each missing one.

    Without the transfer, a market would pass for flat whenever the subject's own trades lead to zero.
    """
    rows: list[dict[str, object]] = []
    if table == "positions":
        named = [(day, Spelling(EVERY_MARKET, f"{day:%Y-%m}").staged) for day in part.closes]
        named += [(close.day, _spelling(close)) for close in part.market_closes if close.known]
        rows = [{"day": day, "spelling": spelling, "longs": 0, "shorts": 0} for day, spelling in named]
    elif table == "trades":
        transfer = {"trade_id": OTHERS, "trade_type": "transfer", "side": "buy", "quantity": 1, "price": 0}
        for close in (close for close in part.market_closes if not close.known):
            noon = int(datetime.combine(close.day, time(12), ZoneInfo(close.time_zone)).timestamp())
            rows.append(transfer | {"instant": noon * SECOND, "spelling": _spelling(close)})
    feed = len(part.originals) << FEED_SHIFT
    numbered = [row | {"row_id": feed | n, "ref": feed | n, "account": OTHERS} for n, row in enumerate(rows, 1)]
    return pa.Table.from_pylist(numbered, SCHEMAS.get(table))


def _spelling(close: MarketClose) -> str:
    return Spelling(close.product, close.expiry, close.exchange).staged
