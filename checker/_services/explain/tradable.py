"""The contracts that a headroom answer covers, and the legs of a proposed trade."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice

from checker._checks.listing import ListedMonths
from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._limits.limit import KIND, Limit
from checker._refdata.expiries import Contracts
from checker._refdata.instruments import Contract, Delta, Instrument, Series
from checker._refdata.names import UnknownProduct
from checker._refdata.symbols import Symbol

_NEAREST = 3


@dataclass(frozen=True)
class Leg:
    """One leg of a proposed trade."""

    side: str
    """buy or sell."""
    quantity: Decimal
    symbol: str

    def __post_init__(self) -> None:
        if self.side not in ("buy", "sell"):
            raise user_error(f"{self.side!r} is not a side", "write buy or sell")
        if not (self.quantity.is_finite() and 0 < self.quantity < 10**12 and self.quantity % 1 == 0):
            raise user_error(f"cannot {self.side} {self.quantity} {self.symbol}", "give a whole number above zero")

    @property
    def change(self) -> Decimal:
        return self.quantity if self.side == "buy" else -self.quantity


def read_leg(side: str, text: str) -> Leg:
    """Returns the leg that is written in words such as "1,500 VXZ26"."""
    found = re.fullmatch(r"\s*([0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)\s+(\S.*?)\s*", text)
    if not found:
        raise user_error(f"{text!r} is not a whole quantity and a contract", f"write it like --{side} 500 SYMBOL")
    return Leg(side, Decimal(found[1].replace(",", "")), found[2])


def resolve_tradable(contracts: Contracts, text: str, day: date) -> Instrument:
    """Returns the instrument that a symbol means. It is an error if that cannot be traded on the date.

    An option's symbol may end with its delta, as in OZCH27 C450 @0.45.
    """
    with_delta = re.fullmatch(r"(.+?) *@ *(-?[01]?\.?[0-9]{1,12})", text)
    symbol = with_delta[1] if with_delta else text
    parsed, found, products = (
        contracts.symbols.read(symbol),
        contracts.resolve(symbol, day),
        contracts.rulebook.products,
    )
    if isinstance(found, UnknownProduct):
        known = join_words(sorted(products), "or", most=20)
        raise user_error(f"no pack knows the product of {symbol}", f"use a contract of {known}, or give --rules")
    if not isinstance(found, Contract):
        raise user_error(found.cause, found.fix)
    if found.option and not found.option.spec and products[found.product].shipped:
        raise user_error(f"the packs have no terms for options on {found.product}", "add them in a pack")
    if products[found.product].on(day) is None:
        raise user_error(f"the packs have no terms for {found.product} on {day}", "check the symbol and the date")
    if day > found.last_trading_day:
        raise user_error(f"{symbol} last traded on {found.last_trading_day}, before {day}", "name a later contract")
    months = _listed_months(contracts, found.product, day)
    if months is not None and found.future.month not in months:
        names = join_words((f"{month:%Y-%m}" for month in months), "or")
        raise user_error(f"{symbol} is not listed on {day}", f"name a contract of {names}")
    delta = Decimal(with_delta[2]) if with_delta else None
    if not (found.option and isinstance(parsed, Symbol) and parsed.strike is not None):
        if delta is not None:
            raise user_error(f"{symbol} is a future, which has no delta", "remove the @ and what follows it")
        return found
    if delta is not None and (abs(delta) > 1 or delta < 0 < found.option.sign):
        raise user_error(f"{symbol} cannot have a delta of {delta}", "give that of one long contract, from -1 to 1")
    strike = found.option.spec.strike(parsed.strike) if found.option.spec else parsed.strike
    return Series(found, strike, None if delta is None else Delta(found.option.sign * abs(delta)))


def find_nearest_contracts(
    contracts: Contracts, products: Collection[str], day: date
) -> tuple[list[Contract], list[str]]:
    """Returns the nearest months of these products and of those added up with them, and the notice for any assumed.

    With no products, it takes every one whose rules are known.
    """
    current = {name: terms for name, product in contracts.rulebook.products.items() if (terms := product.on(day))}
    wanted = set(products) or {name for name, terms in current.items() if not terms.rules_unknown}
    for product in products:
        for version in contracts.rulebook.in_force(product, day):
            wanted.update(version.products if version.kind == KIND and Limit.of(version).counts_as else ())
        wanted.update(leg.product for leg in contracts.terms(product, day).equivalents)
    nearest: list[Contract] = []
    assumed = []
    for product in sorted(wanted & current.keys()):
        if (months := _listed_months(contracts, product, day)) is None:
            months = [each.month for each in islice(contracts.months_from(product, day), _NEAREST)]
            assumed += [] if current[product].cycle else [product]
        nearest += (contracts.monthly(product, month) for month in months[:_NEAREST])
    names = join_words(assumed, "or", most=8)
    return nearest, [f"No rule says which months of {names} are listed, so a month shown may not be."] if names else []


def _listed_months(contracts: Contracts, product: str, day: date) -> list[date] | None:
    """Returns the months that every rule lets be listed, or None if no rule says."""
    versions = (v for v in contracts.rulebook.applicable(product, day) if v.kind == ListedMonths.name and not v.unknown)
    months = [set(ListedMonths.of(version).months(contracts, product, day)) for version in versions]
    return sorted(set.intersection(*months)) if months else None
