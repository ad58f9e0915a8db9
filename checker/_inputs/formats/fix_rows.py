"""Which FIX messages are fills and orders, and which tag is which column."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker._inputs.extract import CAUSE, LINE, ORDINAL, REASON
from checker._inputs.formats.fix_fields import Indexes, Messages
from checker._inputs.settings import FixSettings

# What a fill says of other fills. These columns are resolved within the reader.
REFERS_TO = " refers to"
REPORT = " report"
ORDER = " order"
PARENT = " parent"
RESENT = " resent"
RESTATED = " restated"

SERIES = ("symbol", "expiry", "put_call", "strike")
"""The columns that tell one contract from another."""
INSTRUMENT = (*SERIES, "exchange", "underlying", "instrument_type")

_SHARED = ("time", "account", *INSTRUMENT, "side", "quantity", "price", "group_id", "trader")
_TRADES = ("trade_id", *_SHARED, "owner", "trade_date", "trade_type", "status", REFERS_TO, REPORT, ORDER)
_ORDERS = ("order_id", *_SHARED, "cross_id", "cross_type", "order_type", "time_in_force")
SCHEMAS = {
    table: pa.schema(
        {
            **dict.fromkeys((LINE, ORDINAL), pa.int64()),
            **dict.fromkeys((*names, CAUSE, REASON), pa.string()),
            **dict.fromkeys((PARENT, RESENT, RESTATED), pa.bool_()),
        }
    )
    for table, names in (("trades", _TRADES), ("orders", _ORDERS))
}

_SIDES = {"1": "buy", "2": "sell", "3": "buy", "4": "sell", "5": "sell", "6": "sell"}
_TRADE_TYPES = {"0": "regular", "1": "block", "2": "ecrp", "3": "transfer", "11": "ecrp", "12": "ecrp", "15": "tas"}
_ORDER_TYPES = {"1": "market", "2": "limit", "3": "stop", "4": "stop", "K": "market"}
_TIMES_IN_FORCE = {"0": "day", "1": "gtc", "2": "day", "3": "ioc", "4": "fok", "6": "gtd", "7": "day"}
_LEG_TAGS = {55: 600, 48: 602, 461: 608, 167: 609, 200: 610, 541: 611, 202: 612, 207: 616, 201: 1358}
_CUSTOMER_ACCOUNT = "24"
_NO_TEXT = pa.scalar(None, pa.string())


def _among(values: pa.Array, *codes: str) -> pa.Array:
    return pc.is_in(values, pa.array(codes)) if values.null_count < len(values) else values.is_valid()


def _any(*masks: pa.Array) -> pa.Array:
    return reduce(pc.or_, masks)


def _decode(values: pa.Array, meanings: Mapping[str, str], tag: int | None = None) -> pa.Array:
    """Returns the meaning of each code. An unknown one becomes 54=9, so that the row's rejection names the tag."""
    if values.null_count == len(values) or not (meanings or tag):
        return values
    known = pa.array(meanings.values(), pa.string()).take(pc.index_in(values, pa.array(meanings, pa.string())))
    return pc.coalesce(known, pc.binary_join_element_wise(f"{tag}=", values, "") if tag else values)


class _Rows:
    """Some of a block's messages. One that reports several sides gives a row for each."""

    def __init__(self, messages: Messages, chosen: pa.Array, sided: pa.Array) -> None:
        self._messages = messages
        self._values: dict[int, pa.Array] = {}
        wanted, heads = chosen.to_numpy(zero_copy_only=False), messages.fields(54)
        owners = messages.owners(heads)
        several = wanted & sided.to_numpy(zero_copy_only=False) & (np.bincount(owners, minlength=len(messages)) > 1)
        self._heads = heads[several[owners]]
        self._whole = np.flatnonzero(wanted & ~several)
        self.at: Indexes = np.concatenate((self._whole, messages.owners(self._heads)))
        self.side: Indexes = np.concatenate(
            (self._whole * 0, self._heads - messages.first(54)[self.at[len(self._whole) :]])
        )

    def of_message(self, tag: int) -> pa.Array:
        return self._messages.values(self._messages.first(tag)[self.at])

    def of_side(self, tag: int) -> pa.Array:
        if tag not in self._values:
            fields = self._messages.following(self._heads, tag)
            self._values[tag] = self._messages.values(np.concatenate((self._messages.first(tag)[self._whole], fields)))
        return self._values[tag]

    def get(self, *tags: int) -> pa.Array:
        """Returns the first of these tags that is there, in the row's own side or else anywhere in its message."""
        found = [self.of_side(tag) for tag in tags]
        found += map(self.of_message, tags) if len(self._heads) else ()
        return pc.coalesce(*found) if found[0].null_count and len(found) > 1 else found[0]

    def of_instrument(self, tag: int) -> pa.Array:
        """Returns a tag of the instrument. A message with one leg may give it in the leg's own field."""
        messages, own = self._messages, self.get(tag)
        if not len(legs := messages.fields(600)):
            return own
        lone = np.bincount(messages.owners(legs), minlength=len(messages))[self.at] == 1
        leg = pc.if_else(lone, self.of_message(_LEG_TAGS[tag]), _NO_TEXT)
        return pc.if_else(_among(self.get(167), "MLEG"), pc.coalesce(leg, own), pc.coalesce(own, leg))

    def customer(self) -> pa.Array:
        """Returns the party whose role is the customer's account."""
        messages = self._messages
        parties = messages.fields(448)
        roles = messages.values(messages.following(parties, 452))
        parties = parties[_among(roles, _CUSTOMER_ACCOUNT).to_numpy(zero_copy_only=False)]
        whole = np.full(len(messages), -1)
        whole[messages.owners(parties)] = parties
        return messages.values(np.concatenate((whole[self._whole], messages.among(self._heads, parties))))


def _instrument(rows: _Rows, settings: FixSettings) -> dict[str, pa.Array]:
    get = rows.of_instrument
    month, day, kind, cfi = get(200), pc.ascii_lpad(rows.get(205), 2, "0"), get(167), get(461)
    dated = pc.if_else(pc.equal(pc.binary_length(month), 6), pc.binary_join_element_wise(month, day, ""), _NO_TEXT)
    symbol = rows.get(settings.tags["symbol"]) if "symbol" in settings.tags else pc.coalesce(get(55), get(48))
    group = pc.utf8_slice_codeunits(cfi, 0, 2)
    right = pc.if_else(_among(group, "OC", "OP"), pc.utf8_slice_codeunits(cfi, 1, 2), _NO_TEXT)
    # A message that names only a spread of options, and not which leg it reports, must not pass for a future.
    of_options = pc.and_(_among(kind, "MLEG"), pc.match_substring_regex(rows.get(612), "[1-9]"))
    option = pc.or_kleene(pc.starts_with(cfi, "O"), of_options).fill_null(False)
    return {
        "symbol": _decode(symbol, settings.symbols),
        "expiry": pc.coalesce(get(541), dated, month),
        "exchange": get(207),
        "put_call": pc.coalesce(_decode(get(201), {"0": "P", "1": "C"}, 201), right),
        "strike": get(202),
        "underlying": _decode(rows.get(313, 311), {"[N/A]": ""}),
        "instrument_type": pc.if_else(option, "OPT", kind),
    }


def _shared(rows: _Rows, messages: Messages, offset: int, settings: FixSettings) -> dict[str, pa.Array]:
    account = settings.tags.get("account")
    return {
        LINE: pa.array(messages.lines[rows.at]),
        # A message's position in the file leaves room on either side for the rows that resolving it may add.
        ORDINAL: pa.array(offset + messages.starts[rows.at] + 2 * rows.side),
        "time": rows.get(60, 52),
        "account": rows.of_side(account) if account else pc.coalesce(rows.of_side(1), rows.customer()),
        **_instrument(rows, settings),
        "side": _decode(rows.get(54), _SIDES, 54),
        RESENT: _any(_among(rows.get(43), "Y"), _among(rows.get(97), "Y")),
        **{name: rows.get(tag) for name, tag in settings.tags.items() if name not in ("account", "symbol")},
    }


def _batch(table: str, columns: Mapping[str, pa.Array]) -> pa.RecordBatch:
    schema, count = SCHEMAS[table], len(columns[LINE])
    blank = {pa.bool_(): pa.repeat(False, count), pa.string(): pa.nulls(count, pa.string())}
    return pa.record_batch([columns[f.name] if f.name in columns else blank[f.type] for f in schema], schema=schema)


def _errors(rows: _Rows, messages: Messages, tags: tuple[int, ...]) -> dict[str, pa.Array]:
    untyped = rows.get(35).is_null()
    twice = pc.and_(pa.array(messages.conflicts(tags)[rows.at]), _among(rows.get(35), "8", "D"))
    causes = (
        (untyped, "the message has no type; restore tag 35", "tag 35 is missing"),
        (twice, "the message gives one tag two values; restore it from the engine's own log", "a tag is repeated"),
    )
    which = pc.make_struct(*(rows for rows, _, _ in causes))
    return {
        CAUSE: pc.case_when(which, *(cause for _, cause, _ in causes)),
        REASON: pc.case_when(which, *(reason for _, _, reason in causes)),
    }


def fills(messages: Messages, offset: int, settings: FixSettings) -> pa.RecordBatch:
    """Returns a row for each side of each fill, bust or correction. `offset` is the block's position in the log."""
    kind, event, change, size = (messages.values(messages.first(tag)) for tag in (35, 150, 20, 32))
    sized = pc.match_substring_regex(size, "[1-9]").fill_null(False)
    unstated = _any(event.is_null(), _among(event, "D"))
    filled = _any(_among(event, "1", "2", "F", "G", "H"), _among(change, "1", "2"), pc.and_(sized, unstated))
    executed = pc.and_(_any(_among(kind, "8"), kind.is_null()), pc.and_not(filled, _among(change, "3")))
    captured = _among(kind, "AE")
    rows = _Rows(messages, _any(executed, captured), captured)
    event, change, action, report = (rows.get(tag) for tag in (150, 20, 487, 856))
    bust = _any(_among(change, "1"), _among(event, "H"), _among(action, "1", "4", "C"), _among(report, "6", "7"))
    correct = _any(_among(change, "2"), _among(event, "G"), _among(action, "2", "R"), _among(report, "5"))
    role, legs = rows.get(442), rows.get(555)
    spread = _any(_among(rows.get(167), "MLEG"), pc.invert(_any(legs.is_null(), _among(legs, "0", "1"))))
    leg = _among(role, "2")
    columns = _shared(rows, messages, offset, settings)
    parent = _any(_among(role, "3"), pc.and_not(spread, leg))
    # Where no tag links a spread's messages, they still share an order, an account and a moment.
    order = pa.nulls(len(leg), pa.string())
    if (linked := _any(leg, parent)).true_count:
        parts = (rows.get(37, 11), columns["account"], columns["time"])
        order = pc.if_else(linked, pc.binary_join_element_wise(*parts, " ", null_handling="replace"), order)
    type_tag = settings.tags.get("trade_type", 828)
    standard = _TRADE_TYPES if type_tag == 828 else {}
    columns = {
        "trade_id": rows.get(17, 1003, 571),
        "quantity": rows.get(32),
        "price": rows.get(31),
        "trade_date": rows.get(75),
        "group_id": pc.if_else(leg, pc.coalesce(rows.get(527), pc.ascii_trim_whitespace(order)), _NO_TEXT),
        "status": pc.case_when(pc.make_struct(bust, correct), "bust", "correct", "new"),
        REFERS_TO: rows.get(19, 572),
        REPORT: pc.coalesce(rows.get(571), pc.if_else(_among(role, "3"), rows.get(527), _NO_TEXT)),
        PARENT: parent,
        ORDER: order,
        RESTATED: _among(event, "D"),
        **columns,
        "trade_type": _decode(rows.get(type_tag), {**standard, **settings.trade_types}, type_tag),
        **_errors(rows, messages, (17, 1, 55, 201, 202, 54, 32, 31)),
    }
    batch = _own_sides(_batch("trades", columns), rows)
    return pa.concat_batches([batch, _strays(messages, offset)]) if len(messages.stray_lines) else batch


def _own_sides(batch: pa.RecordBatch, rows: _Rows) -> pa.RecordBatch:
    """Returns the batch less counterparties' sides: those with no account, where another side has one."""
    if not rows.side.any():
        return batch
    named = batch["account"].is_valid().to_numpy(zero_copy_only=False)
    return batch.filter(pa.array(named | ~np.isin(rows.at, rows.at[named])))


def _strays(messages: Messages, offset: int) -> pa.RecordBatch:
    count = len(messages.stray_lines)
    columns = {
        LINE: pa.array(messages.stray_lines),
        ORDINAL: pa.array(offset + messages.stray_offsets),
        CAUSE: pa.repeat("the line holds part of a message; join it to the line that has its 8=FIX", count),
        REASON: pa.repeat("8=FIX is missing", count),
    }
    return _batch("trades", columns)


def orders(messages: Messages, offset: int, settings: FixSettings) -> pa.RecordBatch:
    """Returns a row for each side of each new order. `offset` is the block's position in the log."""
    kind = messages.values(messages.first(35))
    rows = _Rows(messages, _among(kind, "D", "s"), _among(kind, "s"))
    if not len(rows.at):
        return pa.RecordBatch.from_pylist([], SCHEMAS["orders"])
    columns = {
        "order_id": rows.get(11),
        "quantity": rows.get(38),
        "price": rows.get(44),
        "cross_id": rows.get(548),
        "order_type": _decode(rows.get(40), _ORDER_TYPES, 40),
        "time_in_force": _decode(rows.get(59), _TIMES_IN_FORCE, 59),
        **_shared(rows, messages, offset, settings),
        **_errors(rows, messages, (11, 1, 55, 201, 202, 54, 38, 44)),
    }
    return _batch("orders", columns)


def unread_orders(messages: Messages) -> int:
    """Returns how many messages change an order or order a spread. No two venues write a spread's legs alike."""
    return int(_among(messages.values(messages.first(35)), "G", "AB", "AC", "E").true_count)
