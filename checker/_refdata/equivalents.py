"""What a contract counts as on a day: a signed factor in each of its base contracts, before any delta."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from checker._core.tables import round_factor
from checker._refdata.calendar import OutsideCalendar, add_months
from checker._refdata.expiries import Contracts
from checker._refdata.instruments import Contract


class Equivalent(NamedTuple):
    """One contract's share of a base contract. For an option, that of the future it exercises into."""

    base: Contract
    factor: Decimal


def own_equivalent(contracts: Contracts, contract: Contract, day: date) -> Equivalent:
    """Returns what a contract counts as in its own product."""
    return Equivalent(contract.future, round_factor(_balance(contracts, contract.future, day)))


def base_equivalents(contracts: Contracts, contract: Contract, day: date) -> list[Equivalent]:
    """Returns what a contract counts as in the base products that its terms name."""
    future, found = contract.future, []
    for leg in contracts.terms(future.product, day).equivalents:
        base = matching_contract(contracts, future, leg.product, leg.months_later)
        if leg.spot_month in (None, day >= contracts.spot_month_start(base)):
            found.append(Equivalent(base, round_factor(leg.factor * _balance(contracts, future, day))))
    return found


def matching_contract(contracts: Contracts, future: Contract, product: str, months_later: int = 0) -> Contract:
    """Returns another product's contract of a future's month or week. It is the future itself if there is none."""
    if product not in contracts.rulebook.products or (product == future.product and not months_later):
        return future
    try:
        if future.week and not months_later:
            weekly = contracts.by_date(product, future.scheduled_settlement)
            return weekly if isinstance(weekly, Contract) else future
        return contracts.monthly(product, add_months(future.month, months_later))
    except OutsideCalendar:
        return future


def _balance(contracts: Contracts, future: Contract, day: date) -> Decimal:
    """Returns the share of a contract that is left. One that prices through its month diminishes each business day."""
    if day < future.month or not contracts.terms(future.product, day).diminishing:
        return Decimal(1)
    days = contracts.calendar(future.product, day).between(future.month, add_months(future.month, 1) - timedelta(1))
    return Decimal(sum(each >= day for each in days)) / len(days)
