"""Evidence as the engine has it, in numbers. A busy day cites millions of rows, and few are ever looked at."""

from collections.abc import Iterator, Sequence
from typing import Any

from checker._core.tables import FEED_SHIFT
from checker._result.finding import SourceRow

Sheets = Sequence[tuple[str, str | None]]
"""The file and the sheet of each feed, by its number."""


def source_row_of(ref: int, sheets: Sheets) -> SourceRow:
    """Returns the file and line that a row's reference number stands for."""
    file, sheet = sheets[ref >> FEED_SHIFT]
    return SourceRow(file, ref & (1 << FEED_SHIFT) - 1, sheet)


def ref_of(row: SourceRow, sheets: Sheets) -> int:
    """Returns the reference number of a file's line."""
    return sheets.index((row.file, row.sheet)) << FEED_SHIFT | row.line


class SourceRows(Sequence[SourceRow]):
    """A sequence of source rows, kept as reference numbers until one is read."""

    __slots__ = ("refs", "sheets")

    def __init__(self, refs: Sequence[int], sheets: Sheets) -> None:
        self.refs, self.sheets = refs, sheets

    def __len__(self) -> int:
        return len(self.refs)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return SourceRows(self.refs[index], self.sheets)
        return source_row_of(int(self.refs[index]), self.sheets)

    def __iter__(self) -> Iterator[SourceRow]:
        return (source_row_of(int(ref), self.sheets) for ref in self.refs)
