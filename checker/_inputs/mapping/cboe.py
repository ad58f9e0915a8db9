"""Cboe's own price files: a contract's history, and the daily settlement list."""

import re
from dataclasses import replace

from checker._inputs.cells.contracts import read_expiry
from checker._inputs.cells.dates import read_day
from checker._inputs.locale_inference import DateOrder, Locale
from checker._inputs.mapping.header_aliases import heading_key
from checker._inputs.mapping.layout import Head, Layout

_HISTORY = {"tradedate", "futures", "settle"}
_SETTLEMENT = {"product", "symbol", "expirationdate", "price"}
_DAY = r"((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)"
_PRODUCT = re.compile(rf"CFE_[FGHJKMNQUVXZ]\d\d_([A-Z]+)|^([A-Z]{{2,5}})_{_DAY}", re.IGNORECASE)
_NOT_YET_SETTLED = ("0", "0.0", "0.00", "0.000", "0.0000", "0,00")


def _keys(head: Head) -> set[str]:
    return set(map(heading_key, head.headings)) - {""}


def is_exchange_file(head: Head) -> bool:
    """Returns whether the headings are those of one of Cboe's price files."""
    return _keys(head) >= _HISTORY or _keys(head) == _SETTLEMENT


def complete_layout(layout: Layout) -> Layout:
    """Returns a layout of prices with what Cboe's conventions add to it, such as the date in the file's name."""
    name = layout.head.file.rpartition("/")[2]
    if _keys(layout.head) >= _HISTORY:
        return _history(layout, name)
    if _keys(layout.head) != _SETTLEMENT:
        return layout
    # The symbol tells a weekly from a monthly, and is the name by which the exchange knows the price.
    indexes = {column: index for column, index in layout.indexes.items() if column not in ("product", "expiry")}
    day = re.search(_DAY, name)
    return replace(layout, indexes=indexes).with_constants({"date": "-".join(day.groups())} if day else {})


def _history(layout: Layout, name: str) -> Layout:
    head = layout.head
    months, settles = head.index_of("Futures") or 0, head.index_of("Settle") or 0
    indexes = {"expiry": months, **layout.indexes}
    constants = {}
    if named := _PRODUCT.search(name):
        constants["product"] = (named[1] or named[2]).upper()
        # A weekly's file has the same months in it as the monthly's. Only the date in its name tells them apart.
        if named[2] and {read_expiry(cell, Locale()).value for cell in head.cells(months)} <= {
            f"{named[3]}-{named[4]}"
        }:
            constants["expiry"] = f"{named[3]}-{named[4]}-{named[5]}"
            del indexes["expiry"]
    leave_out = {settles: _NOT_YET_SETTLED, **layout.leave_out}
    # Cboe puts the month first, whatever the firm's own files do. A spreadsheet may have saved it another way.
    days = head.cells(indexes.get("date", 0))
    if all(read_day(day, DateOrder.MONTH_FIRST).value and "." not in day for day in days):
        layout = replace(layout, conventions=replace(layout.conventions, locale=Locale(DateOrder.MONTH_FIRST)))
    return replace(layout, indexes=indexes, leave_out=leave_out).with_constants(constants)
