"""Which contract a symbol means, and when it stops trading and settles."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from checker._packs.model import ContractSpec
from checker._packs.rulebook import Rulebook
from checker._packs.symbol_patterns import MONTH_CODES
from checker._refdata.calendar import Calendar, OutsideCalendar, add_months
from checker._refdata.symbols import Symbol, Symbols, UnknownProduct, UnreadableSymbol


@dataclass(frozen=True, kw_only=True)
class Contract:
    """One expiry of a product, monthly or weekly, with its dates."""

    product: str
    expiry: str
    """YYYY-MM, or the final settlement date for a weekly."""
    month: date
    """The first day of its month."""
    last_trading_day: date
    final_settlement: date
    scheduled_settlement: date
    """What the schedule gives, which differs from `final_settlement` when settlement was postponed."""
    week: int | None = None

    @property
    def symbol(self) -> str:
        week = f"{self.week:02}/" if self.week else ""
        return f"{self.product}{week}{MONTH_CODES[self.month.month - 1]}{self.month.year % 100:02}"


class Contracts:
    """The contracts of a rulebook's products, each worked out from its terms when first asked for."""

    def __init__(self, rulebook: Rulebook, aliases: Mapping[str, str] | None = None) -> None:
        self.rulebook = rulebook
        self.symbols = Symbols(rulebook, aliases or {})
        self.calendars = {name: Calendar(terms) for name, terms in rulebook.calendars.items()}
        self.home = self.calendars[rulebook.home.id]
        self._calendar_of: dict[tuple[str, date], Calendar] = {}
        self._settlement_overrides: dict[tuple[str, str], date] = {}
        self._cache: dict[tuple[str, date | tuple[int, int]], Contract] = {}

    def override_settlement(self, contract: Contract, day: date) -> None:
        """Records a final settlement date from the firm's contracts table, which overrides the schedule."""
        self._settlement_overrides[contract.product, contract.expiry] = day
        self._cache.clear()

    def terms(self, product: str, day: date) -> ContractSpec:
        """Returns the terms in force, or failing that the nearest: enough to name dates, not to judge."""
        return self.rulebook.products[product].nearest(day)

    def calendar(self, product: str, day: date) -> Calendar:
        """Returns the calendar that the product follows on that day."""
        if (calendar := self._calendar_of.get((product, day))) is None:
            calendar = self._calendar_of[product, day] = self.calendars[self.terms(product, day).calendar]
        return calendar

    def resolve(self, spelling: str, on: date) -> Contract | UnknownProduct | UnreadableSymbol:
        """Returns the contract that a symbol as written means on that date, or why it means none."""
        symbol = self.symbols.read(spelling)
        return self.of(symbol, on) if isinstance(symbol, Symbol) else symbol

    def of(self, symbol: Symbol, on: date) -> Contract | UnreadableSymbol:
        """Returns the contract that a parsed symbol means on that date, or why it means none."""
        product, year = symbol.product, symbol.year_seen_from(on)
        try:
            month = date(year, symbol.month, 1)
            if symbol.week is not None:
                return self._by_week(product, month, symbol.week)
            if symbol.day is not None:
                return self._by_date(product, month.replace(day=symbol.day))
            return self.monthly(product, month)
        except (OutsideCalendar, ValueError, OverflowError):
            return UnreadableSymbol(
                f"no {product} contract is known for that date in {year}", "check the expiry", product
            )

    def monthly(self, product: str, month: date) -> Contract:
        """Returns the monthly contract of the month that begins on `month`."""
        if (product, month) not in self._cache:
            terms, expiry = self.terms(product, add_months(month, 1) - timedelta(days=1)), f"{month:%Y-%m}"
            settles = terms.settles_on.get(expiry) or self.calendars[terms.calendar].follow(
                month, terms.final_settlement
            )
            self._cache[product, month] = self._contract(product, expiry, month, settles)
        return self._cache[product, month]

    def front_month(self, product: str, day: date) -> Contract:
        """Returns the nearest monthly contract whose last trading day is not past."""
        month = add_months(day, -1)
        while (contract := self.monthly(product, month)).last_trading_day < day:
            month = add_months(month, 1)
        return contract

    def trade_date(self, product: str, moment: datetime) -> date:
        """Returns the trade date of a moment that carries its offset."""
        terms = self.terms(product, moment.date())
        calendar = self.calendars[terms.calendar]
        local = moment.astimezone(calendar.zone)
        if terms.evening_from is None or not calendar.covers(local.date()):
            return local.date()
        return (
            calendar.add(local.date(), 1) if local.time() >= terms.evening_from else calendar.on_or_after(local.date())
        )

    def _contract(self, product: str, expiry: str, month: date, scheduled: date, week: int | None = None) -> Contract:
        terms = self.terms(product, scheduled)
        settles = self._settlement_overrides.get((product, expiry), scheduled)
        last = self.calendars[terms.calendar].follow(settles, terms.last_trading_day)
        return Contract(
            product=product,
            expiry=expiry,
            month=month,
            last_trading_day=last,
            final_settlement=settles,
            scheduled_settlement=scheduled,
            week=week,
        )

    def _weekly(self, product: str, year: int, week: int) -> Contract | None:
        """Returns the contract of that week of the year, if any. In a week that has the monthly, it is that one."""
        if (product, (year, week)) not in self._cache:
            terms, new_year = self.terms(product, date(year, 12, 31)), date(year, 1, 1)
            if terms.weekly_day is None:
                return None
            start = new_year + timedelta(days=(terms.weekly_day - new_year.weekday()) % 7, weeks=week - 1)
            if start.year != year:
                return None
            settles = self.calendars[terms.calendar].follow(start, terms.weekly_settlement)
            month = settles.replace(day=1)
            contract = self.monthly(product, month)
            if contract.scheduled_settlement != settles:
                contract = self._contract(product, settles.isoformat(), month, settles, week)
            self._cache[product, (year, week)] = contract
        return self._cache[product, (year, week)]

    def _by_week(self, product: str, month: date, week: int) -> Contract | UnreadableSymbol:
        # A holiday can move week 1 back into December of the year before.
        year = month.year + (week == 1 and month.month == 12)
        contract = self._weekly(product, year, week)
        if contract is None or abs((contract.final_settlement - month.replace(day=15)).days) > 20:
            return UnreadableSymbol(f"{product} has no week {week} in {month:%B %Y}", "check the symbol", product)
        return contract

    def _by_date(self, product: str, day: date) -> Contract | UnreadableSymbol:
        monthly = self.monthly(product, day.replace(day=1))
        if day in (monthly.final_settlement, monthly.scheduled_settlement):
            return monthly
        week = day.timetuple().tm_yday // 7
        for year, number in (*((day.year, week + n) for n in range(3)), (day.year + 1, 1)):
            weekly = self._weekly(product, year, number)
            if weekly and day in (weekly.final_settlement, weekly.scheduled_settlement):
                return weekly
        for near in (self.monthly(product, add_months(day, n)) for n in (0, 1, -1)):
            if day in (near.final_settlement, near.last_trading_day):
                return near
        # With no weeklies a date can only mean its month, and spreadsheets turn a month into its first day.
        if day.day == 1 or self.terms(product, day).weekly_day is None:
            return monthly
        fix = f"write {monthly.expiry} for the monthly contract, or a weekly's final settlement date"
        return UnreadableSymbol(f"no {product} contract settles on {day}", fix, product)
