"""The tables as users write them: their columns, and which of those a file must have."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import Enum, auto

import pyarrow as pa

from checker._core.tables import CHOICES, INSTANT, QUANTITY, RENAMED, SCHEMAS, STRIKE


class Kind(Enum):
    """The kind of value that a column holds."""

    NAME = auto()
    NUMBER = auto()
    DAY = auto()
    TIME = auto()
    CHOICE = auto()
    FLAG = auto()
    CONTRACT = auto()
    """One of the columns that together name a contract."""
    INSTRUMENT_TYPE = auto()


@dataclass(frozen=True)
class Column:
    """One column of a table, under the name that users write."""

    name: str
    kind: Kind
    type: pa.DataType
    staged: str | None = None
    """None for a column that only goes to make others."""
    choices: tuple[str, ...] = ()

    @property
    def repeats(self) -> bool:
        """Whether many rows share each value, so that it pays to read the distinct ones alone."""
        return self.name in ("account", "owner", "trader") if self.kind is Kind.NAME else self.kind is not Kind.TIME


Need = tuple[tuple[str, ...], ...]
"""Ways to supply one thing. Any one way will do, and it takes all the columns that it lists."""

CONTRACT: Need = (("symbol",), ("product", "expiry"))

JUDGED = ("positions", "trades", "orders")
"""The tables that hold a firm's own activity. The others only explain them."""

RIGHTS = ("call", "put", "future")
"""The choices of `put_call`."""

ID_COLUMNS = {"trades": "trade_id", "orders": "order_id"}


def _build_needs(*needs: str | Need) -> tuple[Need, ...]:
    return tuple(((need,),) if isinstance(need, str) else need for need in needs)


NEEDS: Mapping[str, tuple[Need, ...]] = {
    "positions": _build_needs("date", "account", CONTRACT, (("quantity",), ("long", "short"))),
    "trades": _build_needs("trade_id", "time", "account", CONTRACT, (("quantity",), ("bought", "sold")), "price"),
    "orders": _build_needs("order_id", "time", "account", CONTRACT, "side", "quantity"),
    "accounts": _build_needs("account"),
    "links": _build_needs("parent", "child", "relation"),
    "exemptions": _build_needs("person", "product", "side", "level", "from", "until"),
    "balances": _build_needs("date", "account"),
    "prices": _build_needs("date", CONTRACT, "settle"),
    "deltas": _build_needs("date", CONTRACT, "delta"),
    "contracts": _build_needs(CONTRACT),
    "index": _build_needs("date"),
    "rates": _build_needs("date"),
    "halts": _build_needs("product", "start", "end"),
    "quotes": _build_needs("time", CONTRACT, "bid", "ask", "index_level"),
}

_CALENDAR_DAY = Column("date", Kind.DAY, pa.date32())
_CONTRACT_PARTS = ("symbol", "product", "expiry", "year", "exchange", "underlying")
_INSTRUMENT = (
    *(Column(name, Kind.CONTRACT, pa.string()) for name in _CONTRACT_PARTS),
    Column("instrument_type", Kind.INSTRUMENT_TYPE, pa.string()),
    Column("put_call", Kind.CHOICE, pa.string(), choices=RIGHTS),
    Column("strike", Kind.NUMBER, STRIKE),
)
"""In every table that names a contract. A table that stages the strike has its own column in place of this one."""
_UNSTAGED = {
    "positions": (
        Column("quantity", Kind.NUMBER, QUANTITY),
        Column("side", Kind.CHOICE, pa.string(), choices=("long", "short", "flat")),
    ),
    "trades": (
        _CALENDAR_DAY,
        Column("bought", Kind.NUMBER, QUANTITY),
        Column("sold", Kind.NUMBER, QUANTITY),
    ),
    "orders": (_CALENDAR_DAY,),
    "halts": (_CALENDAR_DAY,),
    "quotes": (_CALENDAR_DAY,),
}
_KINDS = {pa.string(): Kind.NAME, pa.date32(): Kind.DAY, pa.bool_(): Kind.FLAG, INSTANT: Kind.TIME}


def _build_columns(table: str) -> dict[str, Column]:
    columns: list[Column] = []
    for field in list(SCHEMAS[table])[2:]:
        if field.name == "spelling":
            columns += _INSTRUMENT
            continue
        choices = CHOICES.get((table, field.name), ())
        kind = Kind.CHOICE if choices else _KINDS.get(field.type, Kind.NUMBER)
        columns.append(Column(RENAMED.get(field.name, field.name), kind, field.type, field.name, choices))
    return {column.name: column for column in (*columns, *_UNSTAGED.get(table, ()))}


COLUMNS: Mapping[str, Mapping[str, Column]] = {table: _build_columns(table) for table in SCHEMAS}


def is_met(need: Need, present: Collection[str]) -> bool:
    """Returns whether the columns present supply the need in one of its ways."""
    return any(all(name in present for name in way) for way in need)


def unmet_needs(table: str, present: Collection[str]) -> tuple[Need, ...]:
    """Returns what the table needs and the columns present do not supply."""
    return tuple(need for need in NEEDS[table] if not is_met(need, present))


def is_needed(table: str, name: str) -> bool:
    """Returns whether the column is part of any way to supply something that the table needs."""
    return any(name in way for need in NEEDS[table] for way in need)


def staged_columns(table: str, present: Collection[str]) -> tuple[str, ...]:
    """Returns the staged columns that a file with these columns supplies, in the schema's order."""
    staged = {COLUMNS[table][name].staged for name in present}
    if is_met(CONTRACT, present):
        staged.add("spelling")
    if table in JUDGED:
        staged |= {"longs", "shorts", "side", "quantity"}
    return tuple(name for name in SCHEMAS[table].names if name in staged)
