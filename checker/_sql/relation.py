"""Handles to relations, and the declaration of the columns of those that several modules read."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from checker._core.tables import SCHEMAS


@dataclass(frozen=True)
class Relation:
    """A table, a view or a subquery. In a query's text it stands where a table's name would, and needs an alias."""

    sql: str

    def __str__(self) -> str:
        return self.sql


def subquery(query: str) -> Relation:
    """Returns the query as a relation, without creating anything in the database."""
    return Relation(f"({query})")


def declare(columns: str, *, rows_of: str | None = None) -> Any:
    """Returns a dataclass field for a relation with these columns, after the staged ones of the table `rows_of`."""
    staged = SCHEMAS[rows_of].names if rows_of else ()
    return field(metadata={"columns": frozenset((*staged, *columns.split()))})


def declared_relations(holder: Any) -> Iterator[tuple[str, Relation, frozenset[str]]]:
    """Yields the name, handle and declared columns of each relation in a dataclass, or in one that it holds."""
    for entry in fields(holder):
        value = getattr(holder, entry.name)
        if "columns" in entry.metadata:
            yield entry.name, value, entry.metadata["columns"]
        elif is_dataclass(value):
            yield from declared_relations(value)
