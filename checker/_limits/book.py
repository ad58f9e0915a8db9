"""Positions by account and instrument, carried gross or net."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from checker._core.formatting import format_number
from checker._refdata.instruments import Instrument

SIDES = {1: "long", -1: "short"}
_ZERO = Decimal(0)


@dataclass(frozen=True)
class Sides:
    """Longs and shorts, added up apart. Both are zero or more."""

    long: Decimal = _ZERO
    short: Decimal = _ZERO

    @classmethod
    def from_net(cls, net: Decimal) -> "Sides":
        return cls(max(net, _ZERO), max(-net, _ZERO))

    @property
    def net(self) -> Decimal:
        return self.long - self.short

    def on_side(self, sign: int) -> Decimal:
        return self.long if sign > 0 else self.short

    def __add__(self, other: "Sides") -> "Sides":
        return Sides(self.long + other.long, self.short + other.short)

    def __str__(self) -> str:
        return f"long {format_number(self.long)}, short {format_number(self.short)}"

    def __bool__(self) -> bool:
        return bool(self.long or self.short)


FLAT = Sides()


def carried(sides: Sides, *, gross: bool) -> Sides:
    """Returns one account's position as it counts: its longs and shorts offset each other unless it is gross."""
    return sides if gross else Sides.from_net(sides.net)


class Book:
    """The positions of some accounts, each `carried` gross or net."""

    def __init__(self, gross_accounts: Iterable[str] = ()) -> None:
        self._gross = frozenset(gross_accounts)
        self._accounts: dict[str, dict[Instrument, Sides]] = defaultdict(dict)

    def add(self, account: str, instrument: Instrument, sides: Sides) -> None:
        """Adds to an account's position."""
        total = self.position(account, instrument) + sides
        self._accounts[account][instrument] = carried(total, gross=account in self._gross)

    def fill(self, account: str, instrument: Instrument, quantity: Decimal) -> None:
        """Applies a trade, a sale being negative. In an account that is carried gross, it is taken to open."""
        self.add(account, instrument, Sides.from_net(quantity))

    def position(self, account: str, instrument: Instrument) -> Sides:
        return self._accounts[account].get(instrument, FLAT) if account in self._accounts else FLAT

    def closable(self, account: str, instrument: Instrument, sign: int) -> Decimal:
        """Returns how much of a trade in this direction would close a position before it opened one."""
        return _ZERO if account in self._gross else self.position(account, instrument).on_side(-sign)

    def __iter__(self) -> Iterator[tuple[str, Instrument, Sides]]:
        """Yields each account's position in each instrument, flat ones included."""
        for account, positions in self._accounts.items():
            for instrument, sides in positions.items():
                yield account, instrument, sides

    def of_accounts(self, accounts: Collection[str]) -> "Book":
        """Returns a copy with only these accounts, such as those that count as one person's."""
        book = Book(self._gross)
        book._accounts.update((name, dict(self._accounts[name])) for name in accounts if name in self._accounts)
        return book

    def copy(self) -> "Book":
        return self.of_accounts(self._accounts)

    def totals(self) -> dict[Instrument, Sides]:
        """Returns the accounts added together, for each instrument in which some account is not flat."""
        totals: dict[Instrument, Sides] = {}
        for _, instrument, sides in self:
            if sides:
                totals[instrument] = totals.get(instrument, FLAT) + sides
        return totals
