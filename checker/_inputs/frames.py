"""An analyst's DataFrames as sources."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from checker._core.errors import user_error
from checker._core.formatting import closest_match, join_words
from checker._core.tables import SCHEMAS
from checker._inputs.source import Source


def sources_of(table: str, given: Any) -> list[Source]:
    """Returns the sources for one table, given as a path, a DataFrame or a list of them."""
    if table not in SCHEMAS:
        raise user_error(
            f"there is no table or option {table}",
            f"write {closest_match(table, SCHEMAS) or join_words(SCHEMAS, 'or')}",
        )
    several = list(given) if isinstance(given, list | tuple) else [given]
    sources = []
    for number, one in enumerate(several, 1):
        if isinstance(one, str | PathLike):
            sources.append(Source(Path(one), table))
        elif isinstance(one, pd.DataFrame):
            name = f"{table} {number:0{len(str(len(several)))}}" if len(several) > 1 else table
            sources.append(Source(table=table, frame=_to_arrow(one), name=name))
        else:
            raise user_error(f"{table} is a {type(one).__name__}", "give a path, a pandas DataFrame, or a list of them")
    return sources


def _to_arrow(frame: pd.DataFrame) -> pa.Table:
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=named) if named else frame
    columns = [_to_array(frame.iloc[:, n]) for n in range(frame.shape[1])]
    return pa.table(columns, names=[str(name) for name in frame.columns])


def _to_array(cells: "pd.Series[Any]") -> Any:
    if not isinstance(cells.dtype, pd.PeriodDtype):
        try:
            return pa.array(cells, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            pass
    # Months, or a column of mixed types: as text, each cell is read or rejected on its own.
    return pa.array(cells.astype("string"), pa.string(), from_pandas=True)
