"""Tells the readers, which know no pack, each product's clock and how its prices are written."""

from collections.abc import Mapping

from checker._core.spelling import Habits
from checker._packs.rulebook import Rulebook
from checker._refdata.symbols import Symbols, UnknownProduct


class ProductHabits:
    """The `HabitsOf` a rulebook's products, by their latest terms."""

    def __init__(self, rulebook: Rulebook, aliases: Mapping[str, str]) -> None:
        self._symbols = Symbols(rulebook, aliases)
        self._habits = {
            name: Habits(rulebook.calendars[product.terms[-1].calendar].time_zone)
            for name, product in rulebook.products.items()
        }

    def __call__(self, spelling: str) -> Habits | None:
        symbol = self._symbols.read(spelling)
        return None if isinstance(symbol, UnknownProduct) else self._habits.get(symbol.product or "")
