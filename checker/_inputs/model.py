"""What the readers are asked for, and what they hand back."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from checker._core.tables import Staged
from checker._result.feed import Feed, UnreadFile

if TYPE_CHECKING:
    from checker._inputs.formats.columnar import InPlace


@dataclass(frozen=True)
class Source:
    """A file, a folder, or a table already in memory."""

    path: Path | None = None
    table: str | None = None
    """The table, where the user named it outright."""
    frame: pa.Table | None = None
    name: str | None = None
    """The name for evidence to cite, where it is not the file's own."""


@dataclass(frozen=True)
class Inputs:
    tables: Mapping[str, Staged]
    """Only the tables that were supplied."""
    rejected: Staged
    feeds: tuple[Feed, ...]
    """`feeds[n].number` is n."""
    passed_over: tuple[UnreadFile, ...]
    in_place: tuple["InPlace", ...] = ()
    """Parquet files that were left where they are, for the engine to type.

    Their columns and rows are counted in `tables` and `feeds`, as if none were rejected. They are not in `files`.
    """
