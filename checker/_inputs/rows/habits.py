"""Each row's clock and price fraction, by its product."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from checker._core.spelling import Habits, HabitsOf
from checker._inputs.cells.distinct import encode_column
from checker._inputs.cells.fractions import NO_FRACTION, UNKNOWN_PRODUCT


@dataclass(frozen=True)
class RowHabits:
    """The habits of a column of spellings or products. Each is looked up once for the whole feed."""

    habits_of: HabitsOf
    _known: dict[str, Habits | None] = field(default_factory=dict, compare=False, repr=False)

    def zones(self, names: pa.Array, default: str) -> dict[str, NDArray[np.bool_] | None]:
        """Returns a mask of the rows on each zone's clock, or None for it where all are on one."""
        names = encode_column(names)
        zones = [habits.time_zone if habits else default for habits in self._look_up(names)]
        if len(distinct := set(zones)) < 2:
            return dict.fromkeys(distinct or [default])
        return {zone: np.array([z == zone for z in zones]).take(names.indices.to_numpy()) for zone in distinct}

    def denominators(self, names: pa.Array) -> pa.Array:
        """Returns the denominator of each row's price fraction."""
        names = encode_column(names)
        found = [(h.price_fraction or NO_FRACTION) if h else UNKNOWN_PRODUCT for h in self._look_up(names)]
        return pa.array(found, pa.int32()).take(names.indices)

    def _look_up(self, names: pa.DictionaryArray) -> list[Habits | None]:
        distinct = [name or "" for name in names.dictionary.to_pylist()]
        self._known.update(
            {name: self.habits_of(name) if name else None for name in distinct if name not in self._known}
        )
        return [self._known[name] for name in distinct]
