"""DuckDB, embedded: the default engine."""

from collections.abc import Iterator
from contextlib import contextmanager
from glob import escape
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from checker._core.errors import DISK_FULL, user_error
from checker._core.log import logger
from checker._core.tables import FEED_SHIFT, Staged
from checker._inputs.model import Inputs
from checker._sql.backend import Backend
from checker._sql.relation import Relation
from checker._sql.sorting import Keys, in_sorted_parts, least_of_each

FEW_ROWS = 20_000
"""With fewer, planning a view's query again for each reader takes longer than storing its rows."""
_BATCH = 8192
_LINE_BITS = 36
"""No file has more lines than this many bits can count."""
_RESERVE = 200_000_000
"""Bytes for Python and its libraries. DuckDB also goes past its own limit, and the findings need room."""


class DuckDB(Backend):
    """An in-memory database for one run.

    Three jobs that `Database` does by grouping are done here by sorting 64-bit keys, which is several times as fast.
    """

    def __init__(self, scratch: Path, memory_limit: int) -> None:
        """Opens the database. `memory_limit` is the whole process's, in bytes; the rest spills into `scratch`."""
        super().__init__(scratch)
        self._keys_at_once = memory_limit // 256
        self._rows = 0
        settings: dict[str, str | bool | int | float | list[str]] = {
            "memory_limit": f"{max(memory_limit * 3 // 5 - _RESERVE, _RESERVE)}B",
            "temp_directory": str(scratch / "spill"),
            "preserve_insertion_order": False,
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "enable_external_file_cache": False,
            # The staged files were only just written, so threads that read ahead add work and save no waiting.
            "async_threads": 0,
        }
        self._database = duckdb.connect(config=settings)
        self._connections: list[duckdb.DuckDBPyConnection] = []
        self._idle: list[duckdb.DuckDBPyConnection] = []

    def attach(self, inputs: Inputs) -> dict[str, Relation]:
        self._rows = sum(table.rows for table in (*inputs.tables.values(), inputs.rejected))
        return super().attach(inputs)

    def shared_view(self, label: str, query: str) -> Relation:
        return (self.store if self._rows < FEW_ROWS else self.view)(label, query)

    def store_repeated(self, label: str, query: str) -> Relation:
        found = [part[1:][part[1:] == part[:-1]] for part in self._sorted_keys(query)]
        return self.load_table(label, pa.table({"k": pa.array(np.concatenate(found)).unique()}))

    def store_opposed(self, label: str, query: str) -> Relation:
        parts = self._sorted_keys(f"SELECT k * 2 + CAST(flag AS UBIGINT) FROM ({query}) AS hashes")
        found = [part[1:][part[1:] ^ part[:-1] == 1] // 2 for part in parts]
        return self.load_table(label, pa.table({"k": np.concatenate(found)}))

    def first_refs(self, query: str, groups: int, feeds: int, most: int) -> pa.Array:
        # The number, the feed and the line are packed into one key, where they fit.
        feed_bits = feeds.bit_length()
        line_bits = min(63 - groups.bit_length() - feed_bits, FEED_SHIFT)
        if line_bits < _LINE_BITS:
            return super().first_refs(query, groups, feeds, most)
        low_bits, line = feed_bits + line_bits, (1 << line_bits) - 1
        ref = "ref" if line_bits == FEED_SHIFT else f"(ref >> {FEED_SHIFT}) * {line + 1} + (ref & {line})"
        key = f"CAST(number AS BIGINT) * {1 << low_bits} + {ref}"
        packed = (keys.view(np.uint64) for keys in self._keys(f"SELECT {key} FROM ({query}) AS numbered"))
        keys = least_of_each(packed, low_bits, groups, most, self._keys_at_once // 4).view(np.int64)
        offsets = np.searchsorted(keys, np.arange(groups + 1) << low_bits)
        keys &= (1 << low_bits) - 1
        if line_bits < FEED_SHIFT:
            keys = keys >> line_bits << FEED_SHIFT | keys & line
        return pa.LargeListArray.from_arrays(offsets, keys)

    def drop(self, *tables: Relation) -> None:
        self._execute("; ".join(f"DROP TABLE {table}" for table in tables))

    def close(self) -> None:
        for connection in (*self._connections, self._database):
            connection.close()

    def _open_staged(self, name: str, table: str, staged: Staged) -> list[str]:
        if not staged.files:
            return []
        files = [escape(str(file)) for file in staged.files]
        with self._connection() as connection:
            relation = connection.read_parquet(files, union_by_name=True, hive_partitioning=False)
            relation.create_view(name, replace=False)
            return list(relation.columns)

    def _store(self, name: str, query: str) -> None:
        self._execute(f"CREATE TABLE {name} AS {query}")

    def _view(self, name: str, query: str) -> None:
        self._execute(f"CREATE VIEW {name} AS {query}")

    def _load(self, name: str, table: pa.Table) -> None:
        with self._connection() as connection:
            connection.register("incoming", table.__arrow_c_stream__())
            connection.execute(f"CREATE TABLE {name} AS SELECT * FROM incoming")

    def _batches(self, query: str, size: int = _BATCH) -> Iterator[pa.RecordBatch]:
        with self._connection() as connection:
            yield from connection.sql(query).to_arrow_reader(size)

    def _keys(self, query: str) -> Iterator[Keys]:
        logger.debug("%s", query)
        return (batch[0].to_numpy() for batch in self._batches(query, 16 * _BATCH))

    def _sorted_keys(self, query: str) -> Iterator[Keys]:
        with self._user_errors():
            yield from in_sorted_parts(self._keys(query), self._rows, self._keys_at_once, self.scratch)

    def _execute(self, statement: str) -> None:
        with self._connection() as connection:
            connection.execute(statement)

    @contextmanager
    def _connection(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """Lends a connection from which no result is being read. It is used again only if all went well."""
        with self._user_errors():
            if self._idle:
                connection = self._idle.pop()
            else:
                connection = self._database.cursor().execute("SET enable_progress_bar = false")
                self._connections.append(connection)
            yield connection
            self._idle.append(connection)

    @contextmanager
    def _user_errors(self) -> Iterator[None]:
        """Turns the failures that a user can fix into errors that say how."""
        try:
            yield
        except (duckdb.Error, OSError, RuntimeError) as error:
            reason = str(error).partition("\n")[0]
            if isinstance(error, duckdb.InterruptException) or "interrupted" in reason.lower():
                raise KeyboardInterrupt from None
            full = isinstance(error, OSError) and error.errno in DISK_FULL
            if full or isinstance(error, duckdb.IOException) or "IO Error" in reason or "temp_directory" in str(error):
                fix = "free some disk space, or set TMPDIR to a folder that has more"
                raise user_error(f"the scratch folder could not be used ({reason})", fix, self.scratch.parent) from None
            if "Out of Memory" in reason:
                raise user_error("the run needs more memory", "raise --memory-limit, or check fewer dates") from None
            raise
