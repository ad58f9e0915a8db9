"""The little that kinds ask of an engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

Row = dict[str, Any]

INT = pa.int32()
BIG = pa.int64()
STRING = pa.string()
DATE = pa.date32()
BOOL = pa.bool_()
SECOND = 1_000_000_000
"""In the nanoseconds that instants are counted in."""
_MANY = 50


class Database(ABC):
    concurrent = False
    """Whether several threads may use it at once."""

    def interrupt(self) -> None:  # noqa: B027 (only a concurrent one has anything to stop)
        """Stops the queries that other threads are running."""

    @abstractmethod
    def put_table(self, name: str, table: pa.Table) -> None: ...

    @abstractmethod
    def store(self, name: str, query: str) -> None:
        """Runs the query once and keeps its rows. The name must not be in use by a relation that a view reads."""

    @abstractmethod
    def view(self, name: str, query: str) -> None:
        """Names the query, which runs each time it is read."""

    @abstractmethod
    def drop(self, *names: str) -> None:
        """Frees stored relations."""

    @abstractmethod
    def batches(self, query: str) -> Iterator[pa.RecordBatch]:
        """The query's rows. Other queries may run while these are being read."""

    def name(self, name: str, query: str) -> None:
        """A view that many queries read, over relations that will not change. An engine may store it instead."""
        self.view(name, query)

    def put(self, name: str, rows: Iterable[Sequence[Any]], /, **columns: pa.DataType) -> None:
        """Makes a small table from Python values."""
        self.put_table(name, table_of(rows, **columns))

    def rows(self, query: str) -> Iterator[Row]:
        for batch in self.batches(query):
            names = batch.schema.names
            yield from (
                dict(zip(names, cells, strict=False)) for cells in zip(*map(_values, batch.columns), strict=True)
            )

    def store_repeated(self, name: str, query: str) -> None:
        """Stores `k`: the values of the query's `k`, a hash, that occur more than once."""
        self.store(name, f"SELECT k FROM ({query}) AS hashes GROUP BY k HAVING count(*) > 1")

    def store_opposed(self, name: str, query: str) -> None:
        """Stores `k`: the values of the query's `k`, a hash halved, that occur with `flag` both true and false."""
        self.store(name, f"SELECT k FROM ({query}) AS hashes GROUP BY k HAVING bool_or(flag) AND NOT bool_and(flag)")

    def first_refs(self, query: str, groups: int, feeds: int, most: int) -> pa.Array:
        """The query gives a `ref` and a `number` below `groups`. For each number, its least refs in order."""
        firsts = f"SELECT number, {first_of('ref', most)} AS refs FROM ({query}) AS numbered GROUP BY number"
        schema = pa.schema({"number": BIG, "refs": pa.list_(BIG)})
        found = pa.Table.from_batches((batch.cast(schema) for batch in self.batches(firsts)), schema)
        return found["refs"].combine_chunks().take(pc.index_in(pa.arange(0, groups), found["number"].combine_chunks()))

    def has_rows(self, relation: str) -> bool:
        return bool(list(self.rows(f"SELECT 1 AS found FROM {relation} LIMIT 1")))


def _values(column: pa.Array) -> list[Any]:
    """Making a Decimal is slow, and prices and levels repeat."""
    if not pa.types.is_decimal(column.type) or len(column) < _MANY:
        return list(column.to_pylist())
    coded = column.dictionary_encode(null_encoding="encode")
    distinct = [text and Decimal(text) for text in coded.dictionary.cast(STRING).to_pylist()]
    return list(map(distinct.__getitem__, coded.indices.to_pylist()))


def table_of(rows: Iterable[Sequence[Any]], /, **columns: pa.DataType) -> pa.Table:
    cells = list(zip(*rows, strict=True)) or [() for _ in columns]
    arrays = [pa.array(values, kind) for values, kind in zip(cells, columns.values(), strict=True)]
    return pa.table(arrays, names=list(columns))


def first_of(expression: str, most: int = 100) -> str:
    """An aggregate: the least `most` values of a group, as a list in order."""
    return f"min({expression}, {most})"
