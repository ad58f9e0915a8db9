"""The closed list of what a condition may ask about a trade, an order or a group."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum

from checker._core.tables import CHOICES
from checker._prepare.run import MARKET_TYPES
from checker._prepare.trade_groups import SHAPES
from checker._sql.database import SECOND


class ValueType(Enum):
    """What a field holds. Two fields can be compared only if they hold the same type of number."""

    NAME = "a name"
    CHOICE = "a choice"
    TIME = "a time of day"
    SIZE = "a size"
    PRICE = "a price"
    SECONDS = "a number of seconds"
    DAYS = "a number of days"
    LEGS = "a number of legs"

    @property
    def takes_names(self) -> bool:
        return self in (ValueType.NAME, ValueType.CHOICE)


@dataclass(frozen=True)
class Field:
    """One thing that a condition may ask about."""

    name: str
    type: ValueType
    about: str
    sql: str
    """Over `t`, the row or group; `a`, its account's terms; `p`, its named persons; `s`, its contract."""
    choices: tuple[str, ...] = ()
    _: KW_ONLY
    needs: str | None = None
    default: str | None = None
    """What every row is taken to hold when the column was not supplied."""
    may_be_blank: bool = False
    lacking: str | None = None
    """When a blank is a gap. Other blanks only take the row out of the rule's scope."""
    blank_words: str | None = None
    """The gap's cause and fix, where it is not simply a blank cell."""
    label: str | None = None

    @property
    def words(self) -> str:
        return self.label or self.name.replace("_", " ")


YES_NO = ("yes", "no")


def _yes_no(flag: str) -> str:
    return f"CASE WHEN {flag} THEN 'yes' WHEN NOT {flag} THEN 'no' END"


def _seconds(nanoseconds: str) -> str:
    # Decimal division gives a float in DuckDB.
    return f"CAST({nanoseconds} AS DECIMAL(19, 0)) * 0.000000001"


def _choice(name: str, about: str, table: str, alias: str = "t") -> Field:
    """Returns the field for a column of fixed choices, the first of which is its default."""
    choices = MARKET_TYPES if name == "trade_type" else CHOICES[table, name]
    return Field(name, ValueType.CHOICE, about, f"{alias}.{name}", choices, needs=f"{table}.{name}", default=choices[0])


def _of_legs(
    name: str, value_type: ValueType, about: str, choices: tuple[str, ...] = (), label: str | None = None
) -> Field:
    """Returns a field that cannot be known of a row that may be one leg of something larger."""
    return Field(
        name,
        value_type,
        about,
        f"CASE WHEN NOT t.maybe_leg THEN t.{name} END",
        choices,
        needs="trades.group_id",
        lacking="t.maybe_leg",
        label=label,
        blank_words="rows that may be legs of one trade have no group_id. Give each trade its own, and run again.",
    )


_COMMON = (
    Field("account", ValueType.NAME, "The account.", "t.account"),
    Field("person", ValueType.NAME, "Any person whose position the account counts toward.", "coalesce(p.persons, '')"),
    _choice("account_type", "The accounts table's type.", "accounts", "a"),
    _choice("basis", "The accounts table's basis.", "accounts", "a"),
    Field(
        "ecp",
        ValueType.CHOICE,
        "Whether the account is an eligible contract participant.",
        _yes_no("a.ecp"),
        YES_NO,
        needs="accounts.ecp",
        may_be_blank=True,
        lacking="a.ecp IS NULL",
        blank_words="the accounts table gives no ecp for the account. Fill it in with yes or no.",
    ),
    Field(
        "time",
        ValueType.TIME,
        "The time on the exchange's clock; for a group, its first row's.",
        _seconds(f"(t.instant + t.utc_offset) % {86_400 * SECOND}"),
    ),
    Field(
        "trading_days_left",
        ValueType.DAYS,
        "1 on the last trading day; for a group, that of its nearest leg.",
        "s.days_left",
        label="count of trading days left",
    ),
)


def _of_rows(table: str) -> tuple[Field, ...]:
    return (
        Field("expiry", ValueType.NAME, "The contract month as YYYY-MM, or a weekly's date.", "s.expiry"),
        Field("side", ValueType.CHOICE, "Whether it buys or sells.", "t.side", CHOICES[table, "side"]),
        Field("quantity", ValueType.SIZE, "The row's quantity.", "t.quantity"),
        Field("trader", ValueType.NAME, "The trader column.", "t.trader", needs=f"{table}.trader", may_be_blank=True),
    )


_TRADE_TYPE = _choice("trade_type", "The type of trade.", "trades")
_TRADES = (
    _TRADE_TYPE,
    Field("price", ValueType.PRICE, "The price; for a trade at settlement, its offset.", "t.price"),
    Field(
        "market_price",
        ValueType.PRICE,
        "The market_price column. A trade at settlement has none.",
        "CASE WHEN t.trade_type <> 'tas' THEN t.market_price END",
        needs="trades.market_price",
        may_be_blank=True,
    ),
    Field(
        "report_delay",
        ValueType.SECONDS,
        "Seconds from the trade's time to its reported_at.",
        _seconds("t.reported_at - t.instant"),
        needs="trades.reported_at",
        may_be_blank=True,
        lacking="t.reported_at IS NULL",
        blank_words="reported_at is blank. Fill it in and run again.",
        label="report delay in seconds",
    ),
    Field(
        "average_price",
        ValueType.CHOICE,
        "Whether the price is an average.",
        _yes_no("t.average_price"),
        YES_NO,
        needs="trades.average_price",
        default="no",
    ),
)
_ORDERS = (
    Field(
        "price",
        ValueType.PRICE,
        "The order's price. A market order needs none.",
        "t.price",
        needs="orders.price",
        may_be_blank=True,
        lacking="t.price IS NULL AND t.order_type <> 'market'",
    ),
    _choice("order_type", "The type of order.", "orders"),
    _choice("time_in_force", "How long the order stands.", "orders"),
)
_GROUPS = (
    _TRADE_TYPE,
    _of_legs("shape", ValueType.CHOICE, "One contract, several on both sides, or several on one side.", SHAPES),
    _of_legs("legs", ValueType.LEGS, "How many legs it has.", label="number of legs"),
    _of_legs("smallest_leg", ValueType.SIZE, "The quantity of its smallest leg."),
    Field("largest_leg", ValueType.SIZE, "The quantity of its largest leg.", "t.largest_leg"),
    Field("total", ValueType.SIZE, "The quantities of all its legs, added up.", "t.total"),
)

FIELDS: Mapping[str, Mapping[str, Field]] = {
    subject: {field.name: field for field in (*_COMMON, *fields)}
    for subject, fields in (
        ("trades", (*_of_rows("trades"), *_TRADES)),
        ("orders", (*_of_rows("orders"), *_ORDERS)),
        ("groups", _GROUPS),
    )
}
"""By what a rule judges, then by name."""
