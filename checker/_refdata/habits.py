"""Tells the readers, which know no pack, each product's clock and how its prices are written."""

from collections.abc import Mapping

from checker._core.spelling import Habits
from checker._packs.rulebook import Rulebook
from checker._refdata.names import UnknownProduct
from checker._refdata.symbols import Symbol, Symbols


class ProductHabits:
    """The `HabitsOf` a rulebook's products, by their latest terms."""

    def __init__(self, rulebook: Rulebook, aliases: Mapping[str, str]) -> None:
        self._symbols = Symbols(rulebook, aliases)
        self._habits: dict[tuple[str | None, bool], Habits] = {}
        for key, product in rulebook.products.items():
            terms = product.terms[-1]
            zone, of_options = rulebook.calendars[terms.calendar].time_zone, (o.price_fraction for o in terms.options)
            self._habits[key, False] = Habits(zone, terms.price_fraction)
            self._habits[key, True] = Habits(zone, next(of_options, None))

    def unlike(self, usual: Habits) -> dict[tuple[str | None, bool], Habits]:
        """Returns the habits that differ from the usual ones, by product and whether they are its options'."""
        return {key: habits for key, habits in self._habits.items() if habits != usual}

    def __call__(self, spelling: str) -> Habits | None:
        symbol = self._symbols.read(spelling)
        if isinstance(symbol, UnknownProduct):
            return None
        return self._habits.get((symbol.product, isinstance(symbol, Symbol) and symbol.put_call is not None))
