"""The top of a file, and which of its columns is which of a table's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from checker._core.errors import Problem
from checker._inputs.cells.text import fold_text, read_choice, tidy
from checker._inputs.columns import COLUMNS, ID_COLUMNS, Need, unmet_needs
from checker._inputs.mapping.header_aliases import heading_key
from checker._inputs.settings import Conventions

Row = Sequence[str]
_Cell = TypeVar("_Cell")

SAMPLE_ROWS = 200
_SIDE: Need = (("side",),)


@dataclass(frozen=True, kw_only=True)
class Head:
    """The top of a file or sheet."""

    file: str
    sheet: str | None
    headings: Row
    line: int | None = None
    """Of the headings, in a format that has lines."""
    title: Sequence[Row] = ()
    sample: Sequence[Row] = ()
    """The first rows below the headings."""
    _cells: dict[int, list[str]] = field(default_factory=dict, compare=False, repr=False)

    def cells(self, index: int) -> list[str]:
        """Returns the filled cells of one column of the sample."""
        if index not in self._cells:
            self._cells[index] = [cell for row in self.sample if index < len(row) and (cell := tidy(row[index]))]
        return self._cells[index]

    def index_of(self, heading: str) -> int | None:
        """Returns the index of the column with this heading, or with one that has the same key."""
        for same in (fold_text, heading_key):
            if same(heading) in (keys := [same(text) for text in self.headings]) and same(heading):
                return keys.index(same(heading))
        return None

    def problem(self, cause: str, fix: str) -> Problem:
        """Returns a problem that names the file, the sheet and the line of the headings."""
        return Problem(f"in the sheet {self.sheet!r}, {cause}" if self.sheet else cause, fix, self.file, self.line)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A mapping of one file or sheet to one table."""

    table: str
    head: Head
    conventions: Conventions
    indexes: Mapping[str, int]
    """For each column that the file has, its index among the headings."""
    constants: Mapping[str, str] = field(default_factory=dict)
    leave_out: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """By column index, the cells that mark a row as not to be read."""
    problems: tuple[Problem, ...] = ()

    @property
    def numbered(self) -> str | None:
        """The id column that is to be made from line numbers."""
        name = ID_COLUMNS.get(self.table)
        return name if self.conventions.line_as_id and name not in self.indexes else None

    @property
    def present(self) -> frozenset[str]:
        """The columns that the file, a constant or the line numbers supply."""
        return frozenset(name for name in (*self.indexes, *self.constants, self.numbered) if name)

    @property
    def missing(self) -> tuple[Need, ...]:
        """The needs of the table that nothing supplies."""
        return unmet_needs(self.table, self.present) + ((_SIDE,) if self._overlooks_sides() else ())

    def _overlooks_sides(self) -> bool:
        """Returns whether the sign cannot give the side: no quantity has one, and some unread column says sell."""
        if self.table not in ("positions", "trades") or "quantity" not in self.indexes:
            return False
        if self.present & {"side", "sold", "short"} or "side" in self.conventions.columns:
            return False
        if not all(cell[:1].isdigit() and cell[-1:].isdigit() for cell in self.head.cells(self.indexes["quantity"])):
            return False
        choices = COLUMNS[self.table]["side"].choices
        values = ({read_choice(cell, choices).value for cell in set(self.head.cells(index))} for index in self.unread)
        return any(None not in sides and sides & {"sell", "short"} for sides in values)

    @property
    def unread(self) -> list[int]:
        """The indexes of the headed columns that are not read."""
        taken = {*self.indexes.values(), *self.leave_out}
        return [index for index, heading in enumerate(self.head.headings) if index not in taken and tidy(heading)]

    def heading(self, name: str) -> str:
        """Returns the file's heading for a column, or the column's name if the file does not have it."""
        return tidy(self.head.headings[self.indexes[name]]) if name in self.indexes else name

    def renamed(self) -> dict[str, str]:
        """Returns the heading of each column that the file calls something else."""
        return {
            name: self.heading(name) for name in self.indexes if heading_key(self.heading(name)) != heading_key(name)
        }

    def with_constants(self, constants: Mapping[str, str]) -> "Layout":
        """Returns the layout with those constants that the table takes and that nothing else supplies."""
        usable = {name: cell for name, cell in constants.items() if name in COLUMNS[self.table]}
        return replace(
            self, constants={n: c for n, c in (usable | dict(self.constants)).items() if n not in self.indexes}
        )


def mostly(cells: Sequence[_Cell], test: Callable[[_Cell], object]) -> bool:
    """Returns whether at least half of the cells pass the test. A few may fail: a total, a typo, a footnote."""
    return bool(cells) and sum(bool(test(cell)) for cell in cells) * 2 >= len(cells)
