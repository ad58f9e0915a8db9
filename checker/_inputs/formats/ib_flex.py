"""Interactive Brokers' Flex statements, as XML or as CSV: trades and open positions in futures and their options."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn
from xml.parsers import expat

from checker._core.errors import user_error
from checker._core.formatting import pluralize
from checker._inputs import size_caps
from checker._inputs.discovery.files import Document
from checker._inputs.extract import LINE, Extract, ReadContext, build_extract
from checker._inputs.formats.delimited import find_separator, small_file_rows
from checker._inputs.formats.text import Text
from checker._result.feed import FeedFormat

ZONE = "America/New_York"
"""The broker's default, which a user can change."""

Entry = Mapping[str, Any]
"""An element's attributes or a CSV row, by lower-case name, with its LINE."""

_MONTHLY = re.compile(r"([A-Z]+)[FGHJKMNQUVXZ]\d\d?")
_OPTION = re.compile(r"([A-Z0-9]+)[FGHJKMNQUVXZ]\d\d? [CP][\d.]+")
_OPTIONS = ("FOP", "FSFOP")
"""Options on futures. OPT is an option on a stock or an index."""
_CODES = {"A": "assignment", "Ex": "exercise", "AEx": "exercise", "MEx": "exercise", "Ep": "transfer"}
_SECTIONS = {
    **dict.fromkeys(("Trades", "Trade", "TradeConfirms", "TradeConfirm"), "trades"),
    **dict.fromkeys(("OpenPositions", "OpenPosition"), "positions"),
}


def contract(symbol: str, underlying: str, expiry: str, option: bool) -> dict[str, str]:
    """Returns the columns that name a contract.

    The symbol's own root comes first, since a mini and its parent may share an underlying.
    """
    root = (_OPTION.fullmatch(symbol) or _MONTHLY.fullmatch(underlying)) if option else _MONTHLY.fullmatch(symbol)
    product = root[1] if root else underlying
    named = {"symbol": symbol, "product": product, "expiry": expiry} if product and expiry else {"symbol": symbol}
    return {**named, "underlying": underlying, "instrument_type": "option"} if option else named


def trade_type(codes: str) -> str:
    """Returns the type of a trade by its codes. An expiry is a transfer: it moves the position, and nobody traded."""
    return next((_CODES[code] for code in map(str.strip, codes.split(";")) if code in _CODES), "")


def left_out(count: int) -> list[str]:
    """Returns the report's phrase for rows of other instruments, if there are any."""
    return [f"left out as not futures or their options: {pluralize(count, 'row')}"] if count else []


@dataclass
class _Statement:
    entries: dict[str, list[Entry]] = field(default_factory=dict)
    others: dict[str, int] = field(default_factory=dict)

    def add(self, table: str, entry: Entry) -> None:
        entries = self.entries.setdefault(table, [])
        if _first(entry, "assetcategory", "assetclass") in ("FUT", "", *_OPTIONS):
            entries.append({name: cell for name, cell in entry.items() if name in _READ})
        else:
            self.others[table] = self.others.get(table, 0) + 1

    def extracts(self, document: Document, kind: str, context: ReadContext) -> list[Extract]:
        if not self.entries:
            cause = "this Flex statement has neither a Trades nor an Open Positions section"
            raise user_error(cause, "add them to the Flex query, or take the file out of the folder", document.name)
        extracts = []
        for table, entries in sorted(self.entries.items()):
            rows = _trades(entries) if table == "trades" else _positions(entries)
            how = [f"Interactive Brokers Flex {kind}", *left_out(self.others.get(table, 0))]
            extracts.append(build_extract(FeedFormat.IB_FLEX, table, document.name, rows, how, context, ZONE))
        return extracts


_READ = frozenset((
    LINE, "accountid", "clientaccountid", "symbol", "underlyingsymbol", "expiry", "levelofdetail", "datetime",
    "tradedate", "tradetime", "reportdate", "todate", "quantity", "position", "side", "buysell", "tradeprice", "price",
    "ibexecid", "execid", "tradeid", "transactionid", "origtradeid", "origtransactionid", "transactiontype", "traderid",
    "assetcategory", "assetclass", "putcall", "strike", "listingexchange", "notes", "notescodes", "code",
))  # fmt: skip


def _first(entry: Entry, *names: str) -> str:
    return next((str(entry[name]).strip() for name in names if entry.get(name)), "")


def _common(entry: Entry) -> dict[str, Any]:
    symbol, underlying, expiry = (_first(entry, name) for name in ("symbol", "underlyingsymbol", "expiry"))
    return {
        LINE: entry[LINE],
        "account": _first(entry, "accountid", "clientaccountid"),
        **contract(symbol, underlying, expiry, _first(entry, "assetcategory", "assetclass") in _OPTIONS),
        "exchange": _first(entry, "listingexchange"),
        "put_call": _first(entry, "putcall"),
        "strike": _first(entry, "strike"),
    }


def _at_one_level(entries: Iterable[Entry], *levels: str) -> list[Entry]:
    """Returns each account's entries at the first of these levels that it has.

    A query can list the same trades several times over.
    """
    by_account: dict[str, dict[str, list[Entry]]] = {}
    for entry in entries:
        level = _first(entry, "levelofdetail").upper() or levels[0]
        by_account.setdefault(_common(entry)["account"], {}).setdefault(level, []).append(entry)
    chosen = (next((by_level[level] for level in levels if level in by_level), []) for by_level in by_account.values())
    return sorted((entry for entries in chosen for entry in entries), key=lambda entry: entry[LINE])


def _positions(entries: list[Entry]) -> list[dict[str, Any]]:
    rows = []
    for entry in _at_one_level(entries, "SUMMARY", "LOT"):
        quantity = _first(entry, "position", "quantity")
        if _first(entry, "side").lower() == "short" and not quantity.startswith("-"):
            quantity = f"-{quantity}"
        rows.append({**_common(entry), "date": _first(entry, "reportdate", "todate"), "quantity": quantity})
    return rows


def _trades(entries: list[Entry]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    by_id: dict[tuple[str, str], dict[str, Any]] = {}
    for entry in _at_one_level(entries, "EXECUTION", "ORDER"):
        kind, side, quantity = (_first(entry, name) for name in ("transactiontype", "buysell", "quantity"))
        row = {
            **_common(entry),
            "trade_id": _first(entry, "ibexecid", "execid", "tradeid", "transactionid"),
            "time": _first(entry, "datetime") or f"{_first(entry, 'tradedate')} {_first(entry, 'tradetime')}",
            "trade_date": _first(entry, "tradedate"),
            "quantity": f"-{quantity}" if side == "SELL" and not quantity.startswith("-") else quantity,
            "price": _first(entry, "tradeprice", "price"),
            "trader": _first(entry, "traderid"),
            "trade_type": trade_type(_first(entry, "notes", "notescodes", "code"))
            or ("transfer" if kind == "BookTrade" else ""),
            "average_price": "yes" if _first(entry, "levelofdetail").upper() == "ORDER" else "",
        }
        if kind == "TradeCancel" or "(Ca.)" in side:
            earlier = [(name, _first(entry, f"orig{name}")) for name in ("tradeid", "transactionid")]
            original = next((by_id[key] for key in earlier if key in by_id), None)
            row = (original or row | {"trade_id": earlier[0][1] or row["trade_id"]}) | {
                LINE: row[LINE],
                "status": "bust",
            }
        else:
            by_id |= {(name, entry[name]): row for name in ("tradeid", "transactionid") if entry.get(name)}
        rows.append(row)
    return rows


def read_xml(document: Document, source: Text, context: ReadContext) -> list[Extract]:
    """Returns an extract for each table in a Flex statement in XML."""
    statement, parser = _Statement(), expat.ParserCreate("utf-8")
    inherited: dict[str, str] = {}
    depth = element_start = 0

    def fail(cause: str) -> NoReturn:
        raise user_error(cause, "download the statement again", document.name, parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, inherited, element_start
        depth, element_start = depth + 1, parser.CurrentByteIndex
        if depth > size_caps.XML_DEPTH:
            fail(f"its elements are nested more than the limit of {size_caps.XML_DEPTH} deep")
        if tag == "FlexStatement":
            inherited = {name.lower(): attributes.get(name, "") for name in ("accountId", "toDate")}
        elif tag in _SECTIONS and tag.endswith("s"):
            statement.entries.setdefault(_SECTIONS[tag], [])
        elif tag in _SECTIONS or (tag == "Order" and "trades" in statement.entries):
            cells = {name.lower(): cell for name, cell in attributes.items() if cell}
            level = {"levelofdetail": "ORDER"} if tag == "Order" else {}
            statement.add(_SECTIONS.get(tag, "trades"), {**inherited, **cells, **level, LINE: parser.CurrentLineNumber})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = lambda *_: fail("it has a DOCTYPE, and XML entities are not allowed")
    fed = 0
    try:
        for block in source.blocks(marker=b"<"):
            for index in range(0, len(block.content), size_caps.LINE_BYTES):
                parser.Parse(part := block.content[index : index + size_caps.LINE_BYTES], False)
                if (fed := fed + len(part)) - element_start > 2 * size_caps.LINE_BYTES:
                    fail(f"an element is longer than the limit of {size_caps.format_size(size_caps.LINE_BYTES)}")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
        raise user_error(cause, "download the statement again", document.name, error.lineno) from None
    return statement.extracts(document, "XML", context)


def read_csv(document: Document, source: Text, context: ReadContext) -> list[Extract]:
    """Returns an extract for each table in a Flex statement in CSV. Each section starts with its own headings."""
    statement, names, table = _Statement(), list[str](), None
    for line, cells in small_file_rows(source, find_separator(source.top.decode())):
        if "ClientAccountID" in cells:
            names = [re.sub(r"\W", "", cell).lower() for cell in cells]
            traded = "buysell" in names or "tradeprice" in names
            table = "trades" if traded else "positions" if {"markprice", "positionvalue"} & set(names) else None
            if table is None and {"quantity", "symbol", "reportdate"} <= set(names) and "type" not in names:
                table = "positions"
            statement.entries.update({table: statement.entries.get(table, [])} if table else {})
        elif table and any(cells) and cells[0] not in ("BOF", "BOA", "BOS", "EOS", "EOA", "EOF"):
            if len(cells) != len(names):
                cause = f"the row has {len(cells)} cells and its headings have {len(names)}"
                raise user_error(cause, "download the statement again", document.name, line)
            statement.add(table, {**dict(zip(names, cells, strict=True)), LINE: line})
    return statement.extracts(document, "CSV", context)
