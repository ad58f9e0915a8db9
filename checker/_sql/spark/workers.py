"""What runs on Spark's workers: reading and typing Parquet where it lies, with the same code as on one machine."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from checker._core.tables import REJECTED, SCHEMAS
from checker._inputs.formats.columnar import InPlace

REJECTED_PREFIX = "rejected_"


@dataclass(frozen=True)
class TypeRowGroups:
    """A task that turns batches of indexes into `parts` into typed rows and rejected ones, side by side."""

    table: str
    parts: Sequence[tuple[InPlace, int]]

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([*SCHEMAS[self.table], *(field.with_name(REJECTED_PREFIX + field.name) for field in REJECTED)])

    def __call__(self, numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in numbers:
            for number in batch.column(0).to_pylist():
                source, row_group = self.parts[number]
                for typed, rejected in source.read(row_group):
                    yield self._widened(typed)
                    yield self._widened(rejected.rename_columns([REJECTED_PREFIX + n for n in rejected.schema.names]))

    def _widened(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        columns = [
            rows[field.name].cast(field.type) if field.name in rows.schema.names else pa.nulls(len(rows), field.type)
            for field in self.schema
        ]
        return pa.record_batch(columns, schema=self.schema)
