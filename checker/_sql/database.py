"""What preparation and the checks ask of an engine: to create relations, and to read them.

The SQL is DuckDB's, kept to what sqlglot can carry to Spark: no division of decimals, no ASOF join, and no reliance
on the order of nulls. A user's text never enters a query: it is loaded as the rows of a table.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from checker._core.log import logger
from checker._sql.relation import Relation

T = TypeVar("T")
Row = dict[str, Any]
INT = pa.int32()
BIG = pa.int64()
STRING = pa.string()
DATE = pa.date32()
BOOL = pa.bool_()
SECOND = 1_000_000_000
"""One second, in the nanoseconds that instants are counted in."""
_MANY_VALUES = 50


class Database(ABC):
    """A run's relations. Each gets a name of its own, made from its `label`, so none is ever overwritten."""

    def __init__(self) -> None:
        self._labels: Counter[str] = Counter()

    def store(self, label: str, query: str) -> Relation:
        """Creates a table from the query's rows."""
        name = self._new_name(label)
        logger.debug("CREATE TABLE %s AS %s", name, query)
        self._store(name, query)
        return Relation(name)

    def view(self, label: str, query: str) -> Relation:
        """Creates a view, whose query runs each time it is read."""
        name = self._new_name(label)
        logger.debug("CREATE VIEW %s AS %s", name, query)
        self._view(name, query)
        return Relation(name)

    def shared_view(self, label: str, query: str) -> Relation:
        """Creates a view that many queries will read. An engine may store it instead."""
        return self.view(label, query)

    def load(self, label: str, rows: Iterable[Sequence[Any]], /, **columns: pa.DataType) -> Relation:
        """Creates a small table from Python values."""
        return self.load_table(label, make_table(rows, **columns))

    def load_columns(
        self, label: str, items: Sequence[T], /, **columns: tuple[pa.DataType, Callable[[T], object]]
    ) -> Relation:
        """Creates a small table with a row for each item. Each column is its type and how to get it from an item."""
        arrays = {name: pa.array(list(map(get, items)), kind) for name, (kind, get) in columns.items()}
        return self.load_table(label, pa.table(arrays))

    def load_table(self, label: str, table: pa.Table) -> Relation:
        """Creates a table from an Arrow table."""
        name = self._new_name(label)
        logger.debug("-- %s: %d rows of %s", name, len(table), ", ".join(table.schema.names))
        self._load(name, table)
        return Relation(name)

    def batches(self, query: str) -> Iterator[pa.RecordBatch]:
        """Yields the query's rows in batches. Other queries may run while these are being read."""
        logger.debug("%s", query)
        return self._batches(query)

    def rows(self, query: str) -> Iterator[Row]:
        """Yields the query's rows as dicts."""
        for batch in self.batches(query):
            names = batch.schema.names
            for cells in zip(*map(_python_values, batch.columns), strict=True):
                yield dict(zip(names, cells, strict=False))

    def column(self, query: str) -> list[Any]:
        """Returns the values of the query's first column."""
        return [value for batch in self.batches(query) for value in _python_values(batch.column(0))]

    def has_rows(self, relation: Relation) -> bool:
        return bool(self.column(f"SELECT 1 AS found FROM {relation} AS r LIMIT 1"))

    def store_repeated(self, label: str, query: str) -> Relation:
        """Creates a table of `k`: the values of the query's `k`, a hash, that occur more than once."""
        return self.store(label, f"SELECT k FROM ({query}) AS hashes GROUP BY k HAVING count(*) > 1")

    def store_opposed(self, label: str, query: str) -> Relation:
        """Creates a table of `k`: the values of the query's `k`, a hash halved, with `flag` both true and false."""
        return self.store(
            label, f"SELECT k FROM ({query}) AS hashes GROUP BY k HAVING bool_or(flag) AND NOT bool_and(flag)"
        )

    def first_refs(self, query: str, groups: int, feeds: int, most: int) -> pa.Array:
        """Returns each group's least refs, in order. The query gives a `ref` and a `number` below `groups`."""
        firsts = f"SELECT number, {first_of('ref', most)} AS refs FROM ({query}) AS numbered GROUP BY number"
        schema = pa.schema({"number": BIG, "refs": pa.list_(BIG)})
        found = pa.Table.from_batches((batch.cast(schema) for batch in self.batches(firsts)), schema)
        return found["refs"].combine_chunks().take(pc.index_in(pa.arange(0, groups), found["number"].combine_chunks()))

    @abstractmethod
    def drop(self, *tables: Relation) -> None:
        """Frees tables that nothing will read again."""

    @abstractmethod
    def _store(self, name: str, query: str) -> None: ...

    @abstractmethod
    def _view(self, name: str, query: str) -> None: ...

    @abstractmethod
    def _load(self, name: str, table: pa.Table) -> None: ...

    @abstractmethod
    def _batches(self, query: str) -> Iterator[pa.RecordBatch]: ...

    def _new_name(self, label: str) -> str:
        self._labels[label] += 1
        return f"{label}_{self._labels[label]}"


def _python_values(column: pa.Array) -> list[Any]:
    """Returns a column's values, making each distinct Decimal once: that is slow, and prices and levels repeat."""
    if not pa.types.is_decimal(column.type) or len(column) < _MANY_VALUES:
        return list(column.to_pylist())
    coded = column.dictionary_encode(null_encoding="encode")
    distinct = [text and Decimal(text) for text in coded.dictionary.cast(STRING).to_pylist()]
    return list(map(distinct.__getitem__, coded.indices.to_pylist()))


def make_table(rows: Iterable[Sequence[Any]], /, **columns: pa.DataType) -> pa.Table:
    """Returns the rows as an Arrow table with these columns."""
    cells = list(zip(*rows, strict=True)) or [() for _ in columns]
    arrays = [pa.array(values, kind) for values, kind in zip(cells, columns.values(), strict=True)]
    return pa.table(arrays, names=list(columns))


def first_of(expression: str, most: int = 100) -> str:
    """Returns an SQL aggregate: the least `most` values of a group, as a list in order."""
    return f"min({expression}, {most})"


def number_list(numbers: Iterable[int]) -> str:
    """Returns one or more of the run's own numbers as an SQL list, for IN."""
    return f"({', '.join(f'{number:d}' for number in numbers)})"
