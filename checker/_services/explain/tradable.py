"""The contracts that a headroom answer covers, and the legs of a proposed trade."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from checker._checks.context import ContractDay, RunContext
from checker._checks.trading_hours import listed_months
from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._refdata.calendar import add_months
from checker._refdata.expiries import Contract
from checker._refdata.symbols import UnknownProduct

_NEAREST = 3


@dataclass(frozen=True)
class Leg:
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
    """From words such as "1,500 VXZ26"."""
    found = re.fullmatch(r"\s*([0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)\s+(\S.*?)\s*", text)
    if not found:
        raise user_error(f"{text!r} is not a whole quantity and a contract", f"write it like --{side} 500 SYMBOL")
    return Leg(side, Decimal(found[1].replace(",", "")), found[2])


def tradable(run: RunContext, symbol: str, day: date) -> Contract:
    """The contract that a symbol means, if it can be traded on the date."""
    found = run.contracts.resolve(symbol, day)
    if isinstance(found, UnknownProduct):
        known = join_words(sorted(run.rulebook.products), "or", most=20)
        raise user_error(f"no pack knows the product of {symbol}", f"use a contract of {known}, or give --rules")
    if not isinstance(found, Contract):
        raise user_error(found.cause, found.fix)
    if run.rulebook.products[found.product].on(day) is None:
        raise user_error(f"the packs have no terms for {found.product} on {day}", "check the symbol and the date")
    if day > found.last_trading_day:
        raise user_error(f"{symbol} last traded on {found.last_trading_day}, before {day}", "name a later contract")
    months = _months(run, found.product, day)
    if months is not None and found.month not in months:
        names = join_words((f"{month:%Y-%m}" for month in months), "or")
        raise user_error(f"{symbol} is not listed on {day}", f"name a contract of {names}")
    return found


def nearest_contracts(run: RunContext, products: Collection[str], day: date) -> Iterator[Contract]:
    """Of these products and those that are added up with them; with none, of every product whose rules are known."""
    current = {name: terms for name, product in run.rulebook.products.items() if (terms := product.on(day))}
    wanted = set(products) or {name for name, terms in current.items() if not terms.rules_unknown}
    for product in products:
        for version in run.rulebook.in_force(product, day):
            wanted.update(version.products if "counts_as" in version.parameters else ())
    assumed = []
    for product in sorted(wanted & current.keys()):
        if (months := _months(run, product, day)) is None:
            front = run.contracts.front_month(product, day).month
            months = [add_months(front, n) for n in range(_NEAREST)]
            assumed.append(product)
        yield from (run.contracts.monthly(product, month) for month in months[:_NEAREST])
    if assumed:
        names = join_words(assumed, "or", most=8)
        run.notices.append(f"No rule says which months of {names} are listed, so a month shown may not be.")


def _months(run: RunContext, product: str, day: date) -> list[date] | None:
    """None where no rule says which months are listed."""
    front, terms = run.contracts.front_month(product, day), run.contracts.terms(product, day)
    slot = ContractDay(0, day, front, terms, True, has_close=False, has_opening=False)
    rules = (v for v in run.in_force(slot) if v.kind == "listed-months" and not v.unknown)
    months = [set(listed_months(run, version, slot)) for version in rules]
    return sorted(set.intersection(*months)) if months else None
