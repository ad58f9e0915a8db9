"""Which rows are options, and what an option's row must say."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker._core.spelling import SPELLING_JOIN, OptionNote
from checker._inputs.cells.contracts import OPTION_SYMBOL
from checker._inputs.cells.distinct import Cells, among, encode_column, to_bools
from checker._inputs.cells.text import as_text
from checker._inputs.rows.rejects import Rejects

SIGNS = ("put_call", "strike", "delta", "instrument_type")
"""The columns that can show an option."""

_RIGHTS = pa.array(["", "C", "P"])
_NOTES = (OptionNote.LEFT_OUT, OptionNote.NO_STRIKE, OptionNote.NEGATIVE_DELTA, OptionNote.NO_PUT_CALL)
_NOT_OF_ONE_CONTRACT = "write the delta of one long contract, not of the position"


class Options:
    """What the columns of one batch show of its options."""

    def __init__(self, cells: Mapping[str, Cells], names: Iterable[pa.Array], left_out: NDArray[np.bool_]) -> None:
        """`names` are the columns that may hold a whole symbol."""
        self._cells, self._none = cells, np.zeros(len(left_out), np.bool_)
        call, put = self._says("put_call", "call"), self._says("put_call", "put")
        self._call = call | self._says("instrument_type", "call") & ~put
        self._put = put | self._says("instrument_type", "put") & ~call
        self._struck = self._compare("strike", "not_equal", 0)
        self._negative = self._compare("delta", "less", 0)
        right, strike = self._call | self._put, self._struck | self._unreadable("strike")
        self._options = left_out | right | strike | self._unreadable("put_call")
        self._options |= self._says("instrument_type", "option")
        if "delta" in cells:
            unlike_a_future = [self._compare("delta", "not_equal", delta) for delta in (-1, 0, 1)]
            self._options |= np.logical_and.reduce(unlike_a_future)
            # An option far in or out of the money has a future's delta, and only its symbol tells them apart.
            for column in map(encode_column, names):
                shaped = pc.match_substring_regex(as_text(column.dictionary), OPTION_SYMBOL, ignore_case=True)
                self._options |= to_bools(shaped.take(column.indices)) & to_bools(cells["delta"].values.is_valid())
        self._no_strike, self._no_right = right & ~strike & ~left_out, self._options & ~right & ~left_out
        self._notes = (left_out, self._no_strike, self._no_right & self._negative, self._no_right)

    def _says(self, name: str, word: str) -> NDArray[np.bool_]:
        return to_bools(among(self._cells[name].values, word)) if name in self._cells else self._none

    def _compare(self, name: str, comparison: str, number: int) -> NDArray[np.bool_]:
        if name not in self._cells:
            return self._none
        values = self._cells[name].values
        return to_bools(pc.call_function(comparison, [values, pa.scalar(number, values.type)]))

    def _unreadable(self, name: str) -> NDArray[np.bool_]:
        errors = self._cells[name].errors if name in self._cells else None
        return self._none if errors is None else to_bools(errors.is_valid())

    def spelling_parts(self) -> dict[str, pa.Array]:
        """Returns each row's `put_call` and `note`, as a spelling has them."""
        notes = np.select(self._notes, list(np.arange(1, 5, dtype=np.int8)), np.int8(0))
        return {
            "put_call": pa.DictionaryArray.from_arrays(self._call + self._put * np.int8(2), _RIGHTS),
            "note": pa.DictionaryArray.from_arrays(notes, pa.array(["", *_NOTES])),
        }

    def numbers(self) -> dict[str, pa.Array]:
        """Returns the strikes and the deltas, less the zeros and ones that exports give to futures."""
        kept = {"strike": self._struck, "delta": self._options}
        return {name: pc.if_else(kept[name], self._cells[name].values, None) for name in kept.keys() & self._cells}

    def validate(self, table: str, spelling: pa.DictionaryArray, rejects: Rejects) -> None:
        """Rejects the rows that contradict themselves, or lack something that no symbol of theirs can hold."""
        no_symbol = to_bools(pc.match_substring(spelling.dictionary, SPELLING_JOIN).take(spelling.indices))
        no_delta = to_bools(self._cells["delta"].values.is_null()) if table == "deltas" else self._none
        errors = (
            (
                self._says("instrument_type", "future") & (self._call | self._put),
                "put_call",
                "is filled in, but the row's type says future; correct one of them",
            ),
            (
                self._compare("delta", "greater", 1) | self._compare("delta", "less", -1),
                "delta",
                f"is not from -1 to 1; {_NOT_OF_ONE_CONTRACT}, and write 85 as 0.85",
            ),
            (self._call & self._negative, "delta", f"is below zero for a call; {_NOT_OF_ONE_CONTRACT}"),
            (self._no_strike & no_symbol, "strike", "is missing for an option; write its strike price"),
            (
                self._no_right & no_symbol,
                "put_call",
                "is missing, but the row's strike, delta or type shows an option; write C for a call or P for a put",
            ),
            (self._options & no_delta, "delta", "is blank; fill it in"),
        )
        for rows, name, error in errors:
            rejects.reject(pa.array(rows), name, error)
