"""The sections that a kind adds to a pack, such as margin schedules, as tables. Nothing here knows their keys."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from checker._checks.registry import kind_formats
from checker._core.formatting import format_number
from checker._packs.builder import parse_citations
from checker._packs.model import Pack, format_citations
from checker._packtools.describe import Facts, describe_dates


@dataclass(frozen=True)
class Table:
    """A list of entries of a pack, as rows of text."""

    name: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Schedule:
    """One dated entry of a section, in words."""

    section: str
    dates: str
    facts: Facts
    tables: tuple[Table, ...]


def schedules(pack: Pack, day: date | None = None) -> Iterator[Schedule]:
    """Yields the entries of the pack's sections or, with `day`, only those whose own dates include it."""
    for section, value in pack.sections.items():
        for entry in value if _is_table(value) else [value if isinstance(value, dict) else {section: value}]:
            first, last = (date.fromisoformat(entry[key]) if key in entry else None for key in ("from", "until"))
            if day and not (first or day) <= day <= (last or day):
                continue
            rest = {key: item for key, item in entry.items() if key not in ("from", "until", "cite")}
            facts = {format_key(key): format_value(item) for key, item in rest.items() if not _is_table(item)}
            if first and not last and (default := _default_end(section)):
                facts["Until"] = default
            yield Schedule(
                format_key(section),
                describe_dates(first, last) if first else "undated",
                {"Source": format_citations(parse_citations(entry.get("cite"), pack.sources)), **facts},
                tuple(_table(key, item) for key, item in rest.items() if _is_table(item)),
            )


def _default_end(section: str) -> str | None:
    """Returns what the kind says of an entry with no until, which need not last forever."""
    schema = next(kind.sections[section] for kind in kind_formats().values() if section in kind.sections)
    about: str | None = schema.get("items", {}).get("properties", {}).get("until", {}).get("description")
    return about and f"Not given. {about}"


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _table(name: str, rows: list[Mapping[str, Any]]) -> Table:
    keys = list(dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row))
    cells = tuple(tuple(format_value(row.get(key, "")) for key in keys) for row in rows)
    return Table(format_key(name), tuple(map(format_key, keys)), cells)


def format_key(key: str) -> str:
    """Returns a pack's key as a label: spot_days gives "Spot days"."""
    return key.replace("_", " ").capitalize()


def format_value(value: Any) -> str:
    """Returns any value of a pack as one line of text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        return format_number(value)
    if isinstance(value, dict):
        return ", ".join(f"{key} {format_value(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ("; " if _is_table(value) else ", ").join(map(format_value, value))
    return " ".join(str(value).split())
