"""One variance contract: its period by the pack's terms and calendar, and its formulas fed from the user's tables."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from checker._core.errors import user_error
from checker._core.formatting import format_number, join_words
from checker._packs.model import Parameters
from checker._refdata.calendar import Calendar, add_months
from checker._refdata.expiries import Contracts
from checker._refdata.instruments import Contract
from checker.variance import _conversion
from checker.variance._figures import Worked, format_dates, round_half_up
from checker.variance._realized import RealizedVariance, realized_variance

Row = Mapping[str, Any]
_Key = TypeVar("_Key")


class Column(Mapping[_Key, Any]):
    """One column of a table, by key. A key that was given two different values is refused when it is asked for."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._cells: dict[_Key, dict[Any, int]] = defaultdict(dict)

    def add(self, key: _Key, value: Any, ref: int) -> None:
        if value is not None:
            self._cells[key].setdefault(value, ref)

    def override(self, key: _Key, value: Any) -> None:
        """Sets a value from the command line, which overrides the table's."""
        if value is not None:
            self._cells[key] = {value: 0}

    def refs(self, keys: Iterable[_Key]) -> list[int]:
        """Returns the references of the rows that gave these keys their values."""
        return [ref for key in keys for ref in self._cells.get(key, {}).values()]

    def __getitem__(self, key: _Key) -> Any:
        if key not in self._cells:
            raise KeyError(key)
        value, *others = self._cells[key]
        if others:
            values = join_words(
                format_number(each) if isinstance(each, Decimal) else each for each in sorted((value, *others))
            )
            raise user_error(f"{self.name} for {key} is given as {values}", "keep one")
        return value

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)


class MarketData:
    """The index, contracts, prices and rates tables. Each contract is known by its symbol."""

    def __init__(self, contracts: Contracts) -> None:
        self.contracts = contracts
        self.closes: Column[date] = Column("the index close")
        self.soqs: Column[date] = Column("the opening quotation (soq)")
        self.disrupted: set[date] = set()
        self.fed_funds: Column[date] = Column("the fed_funds rate")
        self.listed: Column[str] = Column("the listing date")
        self.strikes: Column[str] = Column("the variance_strike")
        self.settlements: dict[str, Column[date]] = defaultdict(lambda: Column("the settlement price"))
        self.discounts: dict[str, Column[date]] = defaultdict(lambda: Column("the discount_factor"))

    def add(self, table: str, rows: Iterable[Row], on: date) -> None:
        """Adds the staged rows of a table. A contracts row with no date of its own is read as dated `on`."""
        for row in rows:
            day, ref = row.get("day") or row.get("listed") or on, row["ref"]
            contract = self.contracts.resolve(row["spelling"], day) if row.get("spelling") else None
            if table == "index":
                self.closes.add(day, row.get("index_close"), ref)
                self.soqs.add(day, row.get("soq"), ref)
                self.disrupted.update([day] if row.get("disrupted") else [])
            elif table == "rates":
                self.fed_funds.add(day, row.get("fed_funds"), ref)
            if isinstance(contract, Contract):
                self.listed.add(contract.symbol, row.get("listed"), ref)
                self.strikes.add(contract.symbol, row.get("variance_strike"), ref)
                self.settlements[contract.symbol].add(day, row.get("settle"), ref)
                self.discounts[contract.symbol].add(day, row.get("discount_factor"), ref)


@dataclass(frozen=True)
class VarianceContract:
    """One variance future, with its formulas fed from the user's tables.

    `terms` are the parameters of one of the contract's rules. Whatever is missing raises `PitcheckError`.
    """

    market: MarketData
    contract: Contract
    terms: Parameters
    options: bool = False
    """Whether the user is at a command that takes single figures as options, which its errors can then suggest."""
    _accrued: dict[date, tuple[RealizedVariance, Worked]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.contract.product} {self.contract.expiry}"

    @cached_property
    def first_day(self) -> date:
        """The day on which the period begins: an earlier contract's settlement, or the listing date."""
        if months := self.terms.get("period_months"):
            before = add_months(self.contract.month, -months)
            return self.market.contracts.monthly(self.contract.product, before).final_settlement
        day: date | None = self.market.listed.get(self.contract.symbol)
        if day is None:
            raise user_error(
                f"the listing date of {self} is not known", self._how_to_supply("--listed", "in a contracts table")
            )
        if day >= self.contract.final_settlement or not self._calendar.is_open(day):
            raise user_error(f"{self} cannot have been listed on {day}", "give a business day before its settlement")
        return day

    @cached_property
    def days(self) -> list[date]:
        """Every day on which a value was expected when the period began, up to the actual settlement."""
        return self._expected_days(self.contract.final_settlement)

    @cached_property
    def expected_returns(self) -> int:
        """The number of returns expected when the period began, which a postponement does not change."""
        return len(self._expected_days(min(self.contract.scheduled_settlement, self.contract.final_settlement))) - 1

    def units(self, day: date, vega: Decimal, volatility: Decimal) -> Worked:
        """Returns the variance units that a vega notional buys on that day."""
        return self._with_period(_conversion.variance_units(vega, volatility, **self._counts(day)))

    def vega(self, day: date, units: Decimal, volatility: Decimal) -> Worked:
        """Returns the vega notional of variance units on that day."""
        return self._with_period(_conversion.vega_notional(units, volatility, **self._counts(day)))

    def realized(self, through: date | None = None) -> RealizedVariance:
        """Returns the realized variance of the whole period, or what has accrued `through` a day."""
        closed = {day for day in self.days if not self._calendar.is_open(day)}
        disrupted = self.market.disrupted | closed
        levels: dict[date, Any] = {}
        quoted = self._quoted_days
        needed = [day for day in self.days if day not in disrupted and day <= (through or day)]
        for day in needed:
            levels[day] = (self.market.soqs if day in quoted else self.market.closes).get(day)
        if missing := [day for day in needed if levels[day] is None and day in quoted]:
            raise user_error(
                f"there is no opening quotation for {format_dates(missing)}", "give it under soq in the index table"
            )
        return realized_variance(
            levels,
            self.days,
            disrupted=disrupted,
            expected_values=self.expected_returns + 1,
            through=through,
            days_per_year=self.terms["days_per_year"],
        )

    def settlement(self) -> Worked:
        """Returns the final settlement value."""
        realized, places = self.realized(), self.terms["places"]
        if "base_price" not in self.terms:
            return Worked(round_half_up(realized.value, places), realized.working)
        strike, interest = self._strike(), self._interest(self.contract.final_settlement)
        price = _conversion.final_price(
            realized.value, strike=strike, interest=interest.value, base=self.terms["base_price"], places=places
        )
        return Worked(price.value, (*realized.working, *interest.working, *price.working))

    def price(self, day: date, volatility: Decimal) -> Worked:
        """Returns the futures price of a trade made on that day in volatility points."""
        self._counts(day)
        if day not in self._accrued:
            self._accrued[day] = self.realized(day), self._interest(day)
        accrued, interest = self._accrued[day]
        discount = self.market.discounts[self.contract.symbol].get(day)
        if discount is None:
            raise user_error(
                f"there is no discount_factor for {self} on {day}",
                self._how_to_supply("--discount-factor", "in a rates table"),
            )
        price = _conversion.futures_price(
            volatility,
            accrued,
            strike=self._strike(),
            discount_factor=discount,
            interest=interest.value,
            base=self.terms["base_price"],
            places=self.terms["places"],
        )
        return self._with_period(Worked(price.value, (*interest.working, *price.working)))

    def refs(self, through: date) -> list[int]:
        """Returns the rows that a value on this day rests on, the long series last since evidence is capped."""
        market, symbol = self.market, self.contract.symbol
        days = [day for day in self.days if day <= through]
        refs = market.listed.refs([symbol])
        if "base_price" in self.terms:
            refs += market.strikes.refs([symbol]) + market.discounts[symbol].refs([through])
        refs += market.soqs.refs(day for day in self._quoted_days if day <= through) + market.closes.refs(days)
        if "base_price" in self.terms:
            refs += market.settlements[symbol].refs(days[:-1]) + market.fed_funds.refs(days[:-1])
        return list(dict.fromkeys(refs))

    @cached_property
    def _calendar(self) -> Calendar:
        contracts, name = self.market.contracts, self.terms.get("index_calendar")
        if name is None:
            return contracts.calendar(self.contract.product, self.contract.final_settlement)
        if name not in contracts.calendars:
            raise user_error(f"no pack has the calendar {name}", "correct the rule's index_calendar")
        return contracts.calendars[name]

    @property
    def _quoted_days(self) -> list[date]:
        """The days whose value is the opening quotation rather than the close."""
        return [self.first_day, self.days[-1]] if "period_months" in self.terms else [self.days[-1]]

    def _expected_days(self, last: date) -> list[date]:
        first = self.first_day
        unannounced = (
            day for day, known in self._calendar.terms.unannounced.items() if first < known and first < day <= last
        )
        return sorted({*self._calendar.between(first, last), *unannounced, last})

    def _counts(self, day: date) -> dict[str, int]:
        if day < self.first_day:
            raise user_error(f"{self} was listed on {self.first_day}, after {day}", "check both dates")
        if day >= self.contract.final_settlement:
            cause = f"{self} settles on {self.contract.final_settlement}, so a trade of {day} cannot be converted"
            raise user_error(cause, "check the date and the contract")
        return {"expected_returns": self.expected_returns, "elapsed_returns": bisect_right(self.days, day) - 1}

    def _with_period(self, worked: Worked) -> Worked:
        period = ("Period", f"{self.first_day} to {self.contract.final_settlement}")
        return Worked(worked.value, (period, *worked.working))

    def _how_to_supply(self, option: str, where: str) -> str:
        return f"give it with {option}, or {where}" if self.options else f"give it {where}"

    def _strike(self) -> Decimal:
        strike: Decimal | None = self.market.strikes.get(self.contract.symbol)
        if strike is None:
            raise user_error(
                f"the variance_strike of {self} is not known", self._how_to_supply("--strike", "in a contracts table")
            )
        return strike

    def _interest(self, day: date) -> Worked:
        return _conversion.accumulated_interest(
            self.market.settlements[self.contract.symbol],
            self.market.fed_funds,
            [each for each in self.days if each < day and self._calendar.is_open(each)],
            base=self.terms["base_price"],
            days_per_year=self.terms["interest_days_per_year"],
        )
