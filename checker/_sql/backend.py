"""What the run asks of an engine beyond queries: to see the staged inputs, and to clean up."""

from abc import abstractmethod
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from checker._core.errors import DISK_FULL, user_error
from checker._core.progress import Progress
from checker._core.tables import REJECTED, SCHEMAS, Staged
from checker._inputs.model import Inputs, Source
from checker._inputs.reader import read_inputs
from checker._inputs.settings import ReadSettings
from checker._sql.database import Database

_SQL_TYPES = {pa.string(): "VARCHAR", pa.int64(): "BIGINT", pa.date32(): "DATE", pa.bool_(): "BOOLEAN"}


class Backend(Database):
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def stage(self, sources: Sequence[Source], settings: ReadSettings, progress: Progress) -> Inputs:
        return self._read(sources, settings, progress, in_place=False)

    def _read(self, sources: Sequence[Source], settings: ReadSettings, progress: Progress, in_place: bool) -> Inputs:
        try:
            return read_inputs(sources, settings, self.scratch, progress, in_place)
        except OSError as error:
            if error.errno not in DISK_FULL:
                raise
            fix = "free some space, or set TMPDIR to a folder that has more"
            raise user_error("there is no room for the run's scratch files", fix, self.scratch.parent) from None

    @abstractmethod
    def read_staged(self, name: str, staged: Staged) -> list[str]:
        """Names the rows of the staged files, and gives the columns that they have: none if there are no rows."""

    @abstractmethod
    def close(self) -> None: ...

    def attach(self, inputs: Inputs) -> None:
        """Makes NAME_in for every table, and rejected_in, each with all of its columns."""
        for name, schema in {**SCHEMAS, "rejected": REJECTED}.items():
            staged = inputs.rejected if name == "rejected" else inputs.tables.get(name)
            present = self.read_staged(f"{name}_staged", staged) if staged else []
            source = f"FROM {name}_staged" if present else "WHERE FALSE"
            (self.name if present else self.view)(f"{name}_in", f"SELECT {select_list(schema, present)} {source}")


def select_list(schema: pa.Schema, present: list[str]) -> str:
    return ", ".join(
        field.name if field.name in present else f"CAST(NULL AS {_sql_type(field.type)}) AS {field.name}"
        for field in schema
    )


def _sql_type(kind: pa.DataType) -> str:
    return f"DECIMAL({kind.precision}, {kind.scale})" if pa.types.is_decimal(kind) else _SQL_TYPES[kind]
