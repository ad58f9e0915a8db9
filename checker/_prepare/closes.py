"""A market that has no row in a close which others have: flat, or missing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from checker._core.formatting import join_words, pluralize
from checker._prepare.live_rows import LiveRows
from checker._prepare.markets import Market, market_of
from checker._prepare.run import JUDGED_TABLES, ResolvedRun
from checker._refdata.contract_day import ContractDay
from checker._result.coverage import Gap, GapCode, GapScope
from checker._sql.database import number_list
from checker._sql.relation import Relation


def find_flat_closes(run: ResolvedRun, totals: Relation) -> ResolvedRun:
    """Returns the run with a close of zero for each such market in which the trades lead to zero."""
    absent = [each for each in run.contract_days if each.judged and _is_absent(run, each) and not each.idle]
    if not (absent and run.has("trades")):
        return run
    # A contract leaves the books with no trade when it settles.
    lasting = [each.slot for each in absent if each.day < each.contract.final_settlement]
    query = f"""
        SELECT DISTINCT slot FROM {totals}
        WHERE slot IN {number_list([-1, *lasting])} AND (earlier + bought - sold <> 0 OR unconverted > 0)
    """
    left = {_market_day(run, run.contract_days[slot]) for slot in run.db.column(query)}
    flat = {_market_day(run, each) for each in absent} - left

    def close(each: ContractDay) -> ContractDay:
        market, day = _market_day(run, each)
        opened = (market, market.calendar.add(day, -1)) in flat
        return replace(each, has_close=each.has_close or (market, day) in flat, has_opening=each.has_opening or opened)

    return replace(run, contract_days=tuple(map(close, run.contract_days))) if flat else run


def find_missing_days(run: ResolvedRun, ranged: bool) -> list[date]:
    """Returns the dates, among those asked for, that have no positions though one of the run's markets was open.

    Unless `ranged`, one date was asked for, and if it has no rows at all, empty-input says enough.
    """
    calendars = [market.calendar for market in run.markets.seen] or [run.contracts.home]
    days = (day for table in JUDGED_TABLES for day in run.days[table] if run.judges(day))
    seen = sorted(day for day in days if any(calendar.covers(day) for calendar in calendars))
    bounded = (run.first_day or run.last_day) and (seen or (ranged and run.first_day and run.last_day))
    if not (run.has("positions") and bounded):
        return []
    first, last = run.first_day or seen[0], run.last_day or seen[-1]
    return sorted({day for calendar in calendars for day in calendar.between(first, last)} - run.days["positions"])


def find_missing_markets(run: ResolvedRun, rows: LiveRows) -> Iterator[Gap]:
    """Yields a gap for each market that is absent from a close, though the firm held or traded something in it."""
    days = sorted(filter(run.judges, run.days["positions"]))
    absent = {m: found for m in run.markets.seen if (found := [day for day in days if _lacks(run, m, day)])}
    if not absent:
        return
    held: dict[tuple[Market, date], list[ContractDay]] = defaultdict(list)
    for slot in run.db.column(f"SELECT DISTINCT slot FROM {rows.closes} WHERE longs <> 0 OR shorts <> 0"):
        held[_market_day(run, run.contract_days[slot])].append(run.contract_days[slot])
    flat = {_market_day(run, each) for each in run.contract_days if each.has_close and _is_absent(run, each)}
    for market, lacking in absent.items():
        known = run.markets.closes(market) | {day for each, day in flat if each == market}
        missing = []
        for day in (day for day in lacking if day not in known):
            before = held[market, max((close for close in known if close < day), default=day)]
            if run.markets.has_trades(market, day) or any(day < each.contract.final_settlement for each in before):
                missing.append(day)
        if missing:
            yield _missing_market_gap(run, market, missing)


def _missing_market_gap(run: ResolvedRun, market: Market, days: list[date]) -> Gap:
    message = (
        f"The positions table has other rows, but none for {market}, on {pluralize(len(days), 'business day')} "
        f"({join_words(days, most=10)}). The firm held or traded contracts there. Supply the missing file, or a row "
        "of zero if it was flat."
    )
    products = sorted({each.product for each in run.contract_days if _market_day(run, each)[0] == market})
    scope = (GapScope(table="positions", first_day=day, last_day=day, product=p) for day in days for p in products)
    return Gap(GapCode.MISSING_DAY, message, scope=tuple(scope))


def _market_day(run: ResolvedRun, each: ContractDay) -> tuple[Market, date]:
    return market_of(run.contracts, each.product, each.day), each.day


def _is_absent(run: ResolvedRun, each: ContractDay) -> bool:
    return each.day in run.days["positions"] and not run.markets.has_close(*_market_day(run, each))


def _lacks(run: ResolvedRun, market: Market, day: date) -> bool:
    return market.calendar.covers(day) and market.calendar.is_open(day) and not run.markets.has_close(market, day)
