"""Reads the many spellings of a contract into a product and a month, a week or a date."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from checker._core.errors import user_error
from checker._core.formatting import closest_match
from checker._core.spelling import SPELLING_JOIN
from checker._packs.rulebook import Rulebook
from checker._packs.symbol_patterns import MONTH_CODES, MONTH_NAMES, compile_pattern

_ANY_ROOT = "[A-Z0-9]{1,8}?"
_EXPIRY = re.compile(r"([0-9]{4})-(0[1-9]|1[0-2])(?:-([0-9]{2}))?")


@dataclass(frozen=True, kw_only=True)
class Symbol:
    """A parsed contract symbol: a product and a month, with a day or a week if one was written."""

    product: str
    year: int
    """Below 10 where only its last digit was written."""
    month: int
    day: int | None = None
    week: int | None = None
    tas: bool = False

    def year_seen_from(self, day: date) -> int:
        """Returns the full year. A single digit means the first such year that is not before `day`'s."""
        return self.year if self.year > 9 else day.year + (self.year - day.year) % 10


@dataclass(frozen=True)
class UnknownProduct:
    """A product that no pack defines."""

    root: str


@dataclass(frozen=True)
class UnreadableSymbol:
    """The reason why a symbol names no contract, with its product where that is known."""

    cause: str
    fix: str
    product: str | None = None


class Symbols:
    """A parser of contract symbols, by the packs' patterns and the aliases of the packs and the config."""

    def __init__(self, rulebook: Rulebook, aliases: Mapping[str, str]) -> None:
        products = rulebook.products.values()
        self._tas = {_normalize(alias) for product in products for alias in product.tas_aliases}
        self._roots = {_normalize(name): p.symbol for p in products for name in (*p.aliases, *p.tas_aliases, p.symbol)}
        for alias, symbol in aliases.items():
            if (target := self.product(symbol)) is None:
                guess = closest_match(symbol.upper(), rulebook.products) or "a product that a pack defines"
                raise user_error(f"the config's product_aliases names the unknown product {symbol}", f"write {guess}")
            self._roots[_normalize(alias)] = target
        # Longest first; a longer root that leaves no month code is given up for the shorter one.
        known = "|".join(map(re.escape, sorted(self._roots, key=len, reverse=True))) or "(?!)"
        self._patterns = list(dict.fromkeys(pattern for pack in rulebook.packs for pattern in pack.spellings))
        self._known = known
        self._rolling = [pattern for pack in rulebook.packs for pattern in pack.rolling_spellings]

    def product(self, name: str) -> str | None:
        """Returns the symbol of the product that has this name or alias, if any."""
        return self._roots.get(_normalize(name))

    def read(self, spelling: str) -> Symbol | UnknownProduct | UnreadableSymbol:
        """Returns the parsed symbol, or why it cannot be parsed."""
        if SPELLING_JOIN in spelling:
            return self._product_and_expiry(*spelling.split(SPELLING_JOIN, 1))
        text = _normalize(spelling)
        if found := self._match(self._patterns, self._known, text):
            return self._symbol(found)
        if product := self.product(text):
            return UnreadableSymbol(f"{spelling} names a product but no expiry", "add the contract month", product)
        if found := self._match(self._rolling, self._known, text):
            cause = f"{spelling} is a rolling series, not a contract"
            return UnreadableSymbol(cause, "give the contract month itself", self._roots[found["root"]])
        if found := self._match(self._patterns, _ANY_ROOT, text):
            return UnknownProduct(found["root"])
        for root in sorted(self._roots, key=len, reverse=True):
            if re.match(f"/?{re.escape(root)}([^A-Z]|[A-Z][0-9])", text):
                symbol = self._roots[root]
                return UnreadableSymbol(f"{spelling} is not a contract symbol", f"write it like {symbol}Z26", symbol)
        return UnknownProduct(text)

    def _match(self, patterns: list[str], root: str, text: str) -> re.Match[str] | None:
        return next(filter(None, (compile_pattern(pattern, root).fullmatch(text) for pattern in patterns)), None)

    def _product_and_expiry(self, name: str, expiry: str) -> Symbol | UnknownProduct | UnreadableSymbol:
        product = self.product(name)
        if product is None:
            # Some exports put the whole symbol under product, and its month beside it.
            whole = self.read(name)
            if not isinstance(whole, Symbol):
                return UnknownProduct(_normalize(name))
            if whole.week and len(expiry) < len("YYYY-MM-DD"):
                return whole
            product = whole.product
        found = _EXPIRY.fullmatch(expiry)
        if not found or int(found[1]) < 1000:
            return UnreadableSymbol(f"{expiry!r} is not an expiry of {product}", "write it as YYYY-MM", product)
        day = int(found[3]) if found[3] else None
        return Symbol(
            product=product, year=int(found[1]), month=int(found[2]), day=day, tas=_normalize(name) in self._tas
        )

    def _symbol(self, found: re.Match[str]) -> Symbol:
        parts = found.groupdict()
        if "code" in parts:
            month = MONTH_CODES.index(parts["code"]) + 1
        else:
            month = MONTH_NAMES.index(parts["mon"]) + 1 if "mon" in parts else int(parts["mm"])
        digits = parts.get("year") or parts.get("yy") or parts["yyyy"]
        day, week = (int(parts[name]) if name in parts else None for name in ("day", "week"))
        year = int(digits) + (2000 if len(digits) == 2 else 0)
        return Symbol(
            product=self._roots[parts["root"]],
            year=year,
            month=month,
            day=day,
            week=week,
            tas=parts["root"] in self._tas,
        )


def _normalize(text: str) -> str:
    return " ".join(text.upper().split())
