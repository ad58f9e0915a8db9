"""An account's margin, as a worksheet that adds up by hand."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class MarginLine:
    """One line of a margin worksheet: a count times its rates."""

    kind: str
    """spread, outright or credit. A credit's rates are below zero."""
    what: str
    count: Decimal
    initial_rate: Decimal
    maintenance_rate: Decimal

    @property
    def initial(self) -> Decimal:
        return self.count * self.initial_rate

    @property
    def maintenance(self) -> Decimal:
        return self.count * self.maintenance_rate


@dataclass(frozen=True, slots=True, kw_only=True)
class AccountMargin:
    """An account's margin requirement on one date, with what it was charged and its equity."""

    date: date
    account: str
    account_type: str
    initial: Decimal
    maintenance: Decimal
    lines: tuple[MarginLine, ...]
    charged: Decimal | None = None
    equity: Decimal | None = None
    notes: tuple[str, ...] = ()
