"""Headings that firms use in more than one sense, settled by the cells under them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from checker._core.errors import Problem
from checker._inputs.cells.contracts import is_whole_symbol, read_expiry
from checker._inputs.cells.text import read_choice, tidy
from checker._inputs.columns import COLUMNS, CONTRACT, JUDGED, is_met
from checker._inputs.locale_inference import Locale
from checker._inputs.mapping.header_aliases import heading_key
from checker._inputs.mapping.layout import Layout, mostly

_MANY_ROWS = 20
_NEGATIVE = re.compile(r"^[-(]|-$")
_CLOCK = re.compile(r"\d:\d\d")
_PRICE = re.compile(r"\d\d|\d[.,]\d*[1-9]|[2-9]")


def by_cells(layout: Layout) -> Layout:
    columns, places = COLUMNS[layout.table], dict(layout.places)
    if "symbol" in columns:
        _contract(layout, places)
    if "time" in columns and "time" not in layout.present:
        for name in ("date", "trade_date"):
            if name in places and "time" not in places and mostly(layout.head.cells(places[name]), _CLOCK.search):
                places["time"] = places.pop(name)
    if layout.table in JUDGED:
        _quantity(layout, places)
    averaged = "average_price" in places and mostly(layout.head.cells(places["average_price"]), _PRICE.search)
    if averaged:
        averaged = places.setdefault("price", place := places.pop("average_price")) == place
    layout = replace(layout, places={name: places[name] for name in columns if name in places})
    layout = layout.with_constants({"average_price": "yes"}) if averaged else layout
    return replace(layout, problems=(*layout.problems, *_unread_side(layout)))


def _is_inferred(layout: Layout, name: str) -> bool:
    return name in layout.renamed() and name not in layout.conventions.columns


def _contract(layout: Layout, places: dict[str, int]) -> None:
    head = layout.head
    if "expiry" not in layout.present:
        place = next((p for p, own in enumerate(head.headings) if heading_key(own) in ("contract", "futures")), None)
        if place is not None and mostly(head.cells(place), lambda cell: read_expiry(cell, Locale()).value):
            if places.get("symbol") == place:
                del places["symbol"]
            places["expiry"] = place
    # A mini and its parent have one underlying.
    if (
        "symbol" in places
        and _is_inferred(layout, "product")
        and "underlying" in heading_key(layout.heading("product"))
    ):
        del places["product"]
    incomplete = "product" in places and not is_met(CONTRACT, {*places, *layout.constants})
    if incomplete and mostly(head.cells(places["product"]), is_whole_symbol):
        places["symbol"] = places.pop("product")
    if "expiry" not in places:
        places.pop("year", None)


def _quantity(layout: Layout, places: dict[str, int]) -> None:
    head = layout.head
    if "quantity" not in places:
        return
    if {"long", "short"} <= places.keys():
        # Beside these two, a column headed Net may as well be money.
        if _is_inferred(layout, "quantity") and (head.cells(places["long"]) or head.cells(places["short"])):
            del places["quantity"]
        return
    sideless = "side" not in {*layout.present, *layout.conventions.columns}
    if sideless and {"bought", "sold"} <= places.keys():
        del places["quantity"]
        return
    for name in ("long", "short", "bought", "sold"):
        places.pop(name, None)
    choices = COLUMNS[layout.table]["side"].choices
    sides = [place for place in layout.unread if _holds_sides(head.cells(place), choices)] if sideless else []
    if sides and not any(map(_NEGATIVE.search, head.cells(places["quantity"]))):
        places["side"] = sides[0]


def _holds_sides(cells: Sequence[str], choices: tuple[str, ...]) -> bool:
    """Unsigned quantities beside a column of B and S that went unread would all count as bought."""
    if not cells or read_choice(cells[0], choices).value is None:
        return False
    sides = {read_choice(cell, choices).value for cell in set(cells)}
    return None not in sides and (len(sides) > 1 or len(cells[0]) > 2)


def _unread_side(layout: Layout) -> list[Problem]:
    """Many trades, all of them purchases, beside a column of two words: those words are the sides."""
    head, said = layout.head, {*layout.present, *layout.conventions.columns}
    if layout.table != "trades" or "side" in said or "quantity" not in layout.places:
        return []
    quantities = head.cells(layout.places["quantity"])
    if len(quantities) < _MANY_ROWS or any(map(_NEGATIVE.search, quantities)):
        return []
    for place in layout.unread:
        if len(words := sorted(set(head.cells(place)))) == 2:
            heading = tidy(head.headings[place])
            holds = f"{heading!r} holds {words[0]!r} and {words[1]!r}"
            cause = f"there is no side column and no quantity is below zero, while {holds}"
            fix = "name it as `side` under `columns` in pitcheck.yaml, or write `side: null` there if all are purchases"
            return [head.problem(cause, fix)]
    return []
