"""How a row names its instrument, before any pack is consulted: the staged `spelling` column."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

SPELLING_JOIN = "\x1f"
"""Stands between a product and its expiry."""
DETAIL_JOIN = "\x1e"
"""Stands before each further part, in a spelling that has any."""


class OptionNote(StrEnum):
    """What an option's columns leave to its symbol. Only a pack's patterns can say whether the symbol has it."""

    NO_STRIKE = "no-strike"
    """The row has put or call, and no strike."""
    NO_PUT_CALL = "no-put-call"
    """A strike, a delta or a type of instrument shows an option, and the row has no put or call."""
    NEGATIVE_DELTA = "negative-delta"
    """As NO_PUT_CALL, with a delta that only a put can have."""
    LEFT_OUT = "left-out"
    """The config leaves options out. The row only shows whether that could decide a limit."""


class Spelling(NamedTuple):
    """The cells that name an instrument. Strikes are many, so they have a column of their own."""

    name: str
    """A whole symbol as typed, or a product."""
    expiry: str = ""
    """YYYY-MM or YYYY-MM-DD, beside a product."""
    exchange: str = ""
    put_call: str = ""
    """C or P."""
    underlying: str = ""
    """Of an option: a symbol or a product as typed, or YYYY-MM."""
    note: str = ""
    """An `OptionNote`."""

    @classmethod
    def parse(cls, staged: str) -> "Spelling":
        """Returns the parts of a staged spelling."""
        contract, *details = staged.split(DETAIL_JOIN, 4)
        name, _, expiry = contract.partition(SPELLING_JOIN)
        return cls(name, expiry, *details)

    @property
    def staged(self) -> str:
        """The parts as one text."""
        contract = f"{self.name}{SPELLING_JOIN}{self.expiry}" if self.expiry else self.name
        return DETAIL_JOIN.join((contract, *self[2:])) if any(self[2:]) else contract

    @property
    def is_option(self) -> bool:
        """Whether a cell other than the symbol shows an option."""
        return bool(self.put_call or self.note)

    def __str__(self) -> str:
        underlying = self.underlying and f"on {self.underlying}"
        return " ".join(filter(None, (self.exchange, self.name, self.expiry, self.put_call, underlying)))


class Habits(NamedTuple):
    """How times and prices are written in one product."""

    time_zone: str
    price_fraction: int | None = None
    """8 where 440'2 is in eighths; 32 where 112'165 and 112-16+ are in 32nds; 64 where 1'27 is in 64ths."""


HabitsOf = Callable[[str], Habits | None]
"""A function from a staged spelling, or a product, to its habits. None if no pack knows it. It can be pickled."""
