"""Each market's business day before a report, and which of its closes were supplied."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from checker._core.formatting import join_words
from checker._prepare.gaps import missing_days_gap
from checker._prepare.markets import Market, market_of
from checker._prepare.run import ResolvedRun
from checker._refdata.expiries import Contracts
from checker._result.coverage import Gap


def earliest_prior_day(contracts: Contracts, day: date) -> date:
    """Returns the earliest business day before `day` on any calendar. Until the rows are read, any may be needed."""
    calendars = (each for each in contracts.calendars.values() if each.covers(day) and each.covers(day - timedelta(7)))
    return min(calendar.add(day, -1) for calendar in (contracts.home, *calendars))


class ReportDays:
    """The dates of a report, market by market."""

    def __init__(self, run: ResolvedRun, days: Sequence[date]) -> None:
        self.days, self._run = days, run
        self._closes = run.markets.known_closes(run.contract_days)
        markets = run.markets.seen or [Market(None, run.contracts.home)]
        self._prior = {
            (market, day): market.calendar.add(day, -1)
            for market in markets
            for day in days
            if market.calendar.covers(day) and not run.markets.is_idle(market, day)
        }
        self.earliest = min([*self._prior.values(), *days])

    def has_close(self, product: str, day: date) -> bool:
        return (market_of(self._run.contracts, product, day), day) in self._closes

    def prior_close(self, product: str, day: date) -> date | None:
        """Returns the product's business day before, if its market's close was supplied both then and on `day`."""
        prior = self._prior.get((market_of(self._run.contracts, product, day), day))
        return prior if prior and self.has_close(product, prior) and self.has_close(product, day) else None

    def gaps(self) -> Iterator[Gap]:
        """Yields the gaps for the closes before that are missing: whole, or in a market that has rows the day after."""
        missing: dict[str, set[date]] = {}
        for (market, day), prior in self._prior.items():
            if prior not in self._run.days["positions"]:
                missing.setdefault("", set()).add(prior)
            elif (market, day) in self._closes and (market, prior) not in self._closes:
                missing.setdefault(f"{market} on ", set()).add(prior)
        for where, days in missing.items():
            message = (
                f"The positions table has no rows for {where}{join_words(sorted(days), most=5)}, so an account that "
                "fell below the level on the next business day cannot be found. Supply that close too"
            )
            yield missing_days_gap(message + (", or a row of zero if it was flat." if where else "."), days)
