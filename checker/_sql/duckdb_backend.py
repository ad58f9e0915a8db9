"""DuckDB, embedded: the default engine."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from glob import escape
from itertools import chain, islice
from pathlib import Path
from threading import Lock

import duckdb
import numpy as np
import pyarrow as pa

from checker._core.errors import DISK_FULL, user_error
from checker._core.tables import FEED_SHIFT, Staged
from checker._inputs.model import Inputs
from checker._sql.backend import Backend
from checker._sql.sorting import Keys, in_sorted_parts, least_of_each

FEW_ROWS = 20_000
"""With fewer, planning a query takes longer than running it, and the engine is set up to plan less."""
_ESSENTIAL = frozenset(
    {
        "build_side_probe_side", "cte_inlining", "deliminator", "empty_result_pullup", "expression_rewriter",
        "filter_pushdown", "join_order", "limit_pushdown", "unused_columns",
    }
)  # fmt: skip
_BATCH = 8192
_LINE_BITS = 36
"""No file has more lines than this many bits can count."""
_BYTES_A_ROW = 150
"""What two queries at once may need, for each staged row."""
_RESERVE = 200_000_000
"""Bytes for Python and its libraries. DuckDB also goes past its own limit, and the findings need room."""


class DuckDB(Backend):
    concurrent = True

    def __init__(self, scratch: Path, memory_limit: int) -> None:
        """`memory_limit` is for the whole process, in bytes. What does not fit spills into `scratch`."""
        super().__init__(scratch)
        self._keys_at_once = memory_limit // 256
        self._allowance = max(memory_limit * 3 // 5 - _RESERVE, _RESERVE)
        self._turn: AbstractContextManager[object] = nullcontext()
        self._rows = 0
        settings: dict[str, str | bool | int | float | list[str]] = {
            "memory_limit": f"{self._allowance}B",
            "temp_directory": str(scratch / "spill"),
            "preserve_insertion_order": False,
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "enable_external_file_cache": False,
            # The staged files were only just written, so threads that read ahead add work and save no waiting.
            "async_threads": 0,
        }
        # It starts up while the files are being read.
        starter = ThreadPoolExecutor(1)
        self._database = starter.submit(duckdb.connect, config=settings)
        starter.shutdown(wait=False)
        self._idle: list[duckdb.DuckDBPyConnection] = []
        self._busy: set[duckdb.DuckDBPyConnection] = set()

    def attach(self, inputs: Inputs) -> None:
        self._rows = sum(table.rows for table in (*inputs.tables.values(), inputs.rejected))
        if self._rows < FEW_ROWS:
            self._execute(f"SET threads = 1; SET disabled_optimizers = '{self._optional_optimizers()}'")
        if self._rows * _BYTES_A_ROW > self._allowance:
            self._turn = Lock()
        super().attach(inputs)

    def _optional_optimizers(self) -> str:
        return ",".join(row["name"] for row in self.rows("FROM duckdb_optimizers()") if row["name"] not in _ESSENTIAL)

    def read_staged(self, name: str, staged: Staged) -> list[str]:
        if not staged.files:
            return []
        files = [escape(str(file)) for file in staged.files]
        with self._connection() as connection:
            relation = connection.read_parquet(files, union_by_name=True, hive_partitioning=False)
            relation.create_view(name)
            return list(relation.columns)

    def put_table(self, name: str, table: pa.Table) -> None:
        with self._connection() as connection:
            connection.register("incoming", table.__arrow_c_stream__())
            connection.execute(f"CREATE OR REPLACE TABLE {name} AS SELECT * FROM incoming")

    def name(self, name: str, query: str) -> None:
        (self.store if self._rows < FEW_ROWS else self.view)(name, query)

    def store(self, name: str, query: str) -> None:
        self._execute(f"CREATE OR REPLACE TABLE {name} AS {query}")

    def store_repeated(self, name: str, query: str) -> None:
        found = [part[1:][part[1:] == part[:-1]] for part in self._sorted(query)]
        self.put_table(name, pa.table({"k": pa.array(np.concatenate(found)).unique()}))

    def store_opposed(self, name: str, query: str) -> None:
        parts = self._sorted(f"SELECT k * 2 + CAST(flag AS UBIGINT) FROM ({query}) AS hashes")
        found = [part[1:][part[1:] ^ part[:-1] == 1] // 2 for part in parts]
        self.put_table(name, pa.table({"k": np.concatenate(found)}))

    def first_refs(self, query: str, groups: int, feeds: int, most: int) -> pa.Array:
        """The number, the feed and the line are packed into one key, where they fit."""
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

    def _keys(self, query: str) -> Iterator[Keys]:
        return (batch[0].to_numpy() for batch in self._fetch(query, 16 * _BATCH))

    def _sorted(self, query: str) -> Iterator[Keys]:
        with self._explained():
            yield from in_sorted_parts(self._keys(query), self._rows, self._keys_at_once, self.scratch)

    def view(self, name: str, query: str) -> None:
        self._execute(f"CREATE OR REPLACE VIEW {name} AS {query}")

    def drop(self, *names: str) -> None:
        self._execute("; ".join(f"DROP TABLE {name}" for name in names))

    def batches(self, query: str) -> Iterator[pa.RecordBatch]:
        return self._fetch(query, _BATCH)

    def interrupt(self) -> None:
        for connection in self._busy.copy():
            connection.interrupt()

    def close(self) -> None:
        for connection in (*self._idle, *self._busy, self._database.result()):
            connection.close()

    def _fetch(self, query: str, size: int) -> Iterator[pa.RecordBatch]:
        with self._connection() as connection:
            with self._turn:
                reader = iter(connection.sql(query).to_arrow_reader(size))
                first = list(islice(reader, 1))
            yield from chain(first, reader)

    def _execute(self, statement: str) -> None:
        with self._connection() as connection, self._turn:
            connection.execute(statement)

    @contextmanager
    def _connection(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """One that nobody else is using. It is used again only if all went well."""
        with self._explained():
            try:
                connection = self._idle.pop()
            except IndexError:
                connection = self._database.result().cursor().execute("SET enable_progress_bar = false")
            self._busy.add(connection)
            try:
                yield connection
            finally:
                self._busy.discard(connection)
            self._idle.append(connection)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (duckdb.Error, OSError, RuntimeError) as error:
            said = str(error).partition("\n")[0]
            if isinstance(error, duckdb.InterruptException) or "interrupted" in said.lower():
                raise KeyboardInterrupt from None
            full = isinstance(error, OSError) and error.errno in DISK_FULL
            if full or isinstance(error, duckdb.IOException) or "IO Error" in said or "temp_directory" in str(error):
                fix = "free some disk space, or set TMPDIR to a folder that has more"
                raise user_error(f"the scratch folder could not be used ({said})", fix, self.scratch.parent) from None
            if "Out of Memory" in said:
                raise user_error("the run needs more memory", "raise --memory-limit, or judge fewer dates") from None
            raise
