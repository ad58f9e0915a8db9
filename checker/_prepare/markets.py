"""Which closes were supplied, market by market. One exchange's rows say nothing of what was held on another."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

from checker._core.spelling import Spelling
from checker._refdata.calendar import Calendar
from checker._refdata.contract_day import ContractDay
from checker._refdata.expiries import Contracts

EVERY_MARKET = "(OTHER ACCOUNTS)"
"""The name of a row that stands for a whole close, in a bundle that does not tell its markets apart."""


class Market(NamedTuple):
    """The products of one exchange that keep one calendar. Their closes come, or are missed, together."""

    exchange: str | None
    calendar: Calendar

    def __str__(self) -> str:
        return self.exchange or f"the firm's own products on the calendar {self.calendar.terms.id}"


def market_of(contracts: Contracts, product: str, day: date) -> Market:
    return Market(contracts.rulebook.products[product].exchange, contracts.calendar(product, day))


class Markets:
    """The dates on which each market has rows of positions and of trades."""

    def __init__(self, contracts: Contracts, rows: Iterable[tuple[str, str, str | None, date]]) -> None:
        """Takes the table, spelling, product and date of each distinct row."""
        self._contracts = contracts
        self._days: Mapping[str, dict[Market | None, set[date]]] = defaultdict(lambda: defaultdict(set))
        for table, product, day in {(table, product or spelling, day) for table, spelling, product, day in rows}:
            if product in contracts.rulebook.products:
                self._days[table][market_of(contracts, product, day)].add(day)
            elif Spelling.parse(product).name == EVERY_MARKET:
                self._days[table][None].add(day)

    @property
    def seen(self) -> list[Market]:
        """The markets that have rows of either table."""
        found = {market for table in ("positions", "trades") for market in self._days[table] if market}
        return sorted(found, key=lambda market: (str(market), market.calendar.terms.id))

    def closes(self, market: Market) -> set[date]:
        return self._days["positions"].get(market, set()) | self._days["positions"].get(None, set())

    def known_closes(self, contract_days: Iterable[ContractDay]) -> set[tuple[Market, date]]:
        """Returns each market and date that has rows of positions, or that these show to have closed flat."""
        flat = {(market_of(self._contracts, e.product, e.day), e.day) for e in contract_days if e.has_close}
        return flat | {(market, day) for market in self.seen for day in self.closes(market)}

    def has_close(self, market: Market, day: date) -> bool:
        return any(day in self._days["positions"].get(key, ()) for key in (market, None))

    def has_trades(self, market: Market, day: date) -> bool:
        return day in self._days["trades"].get(market, ())

    def is_idle(self, market: Market, day: date) -> bool:
        """Returns whether the market was closed on a day, and has no rows dated on it."""
        dated = self.has_close(market, day) or self.has_trades(market, day)
        return not dated and market.calendar.is_known_closed(day)
