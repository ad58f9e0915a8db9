"""Interactive Brokers' activity statement: a CSV file of sections, each row led by its section's name."""

from collections import Counter, defaultdict
from typing import Any

from checker._core.errors import user_error
from checker._inputs.discovery.files import Document
from checker._inputs.extract import LINE, Extract, ReadContext, build_extract
from checker._inputs.formats.delimited import small_file_rows
from checker._inputs.formats.ib_flex import ZONE, Entry, contract, left_out, trade_type
from checker._inputs.formats.text import Text
from checker._result.feed import FeedFormat

_TABLES = {"Open Positions": "positions", "Trades": "trades"}
_INSTRUMENTS = "Financial Instrument Information"
_OPTIONS = "options on futures"
_FACTS = ("Statement", "Account Information")


def read(document: Document, source: Text, context: ReadContext) -> list[Extract]:
    """Returns the statement's positions and trades in futures and their options, as an extract each."""
    sections = _sections(document, source)
    instruments = [entry for entry in sections.pop(_INSTRUMENTS, []) if _is_futures(entry)]
    # The other sections call an option by its symbol, or by its description.
    terms = {entry[name]: entry for name in ("Description", "Symbol") for entry in instruments if entry.get(name)}
    extracts = []
    for section, table in _TABLES.items():
        entries = [entry for entry in sections.get(section, []) if _is_futures(entry)]
        others = len(sections.get(section, [])) - len(entries)
        entries = _at_one_level(entries, ("Summary", "Lot") if table == "positions" else ("Trade", "Order"))
        common = [
            {
                LINE: entry[LINE],
                "account": entry.get("Account", "").partition(" (")[0],
                **_instrument(terms.get(entry.get("Symbol"), {"Symbol": entry.get("Symbol", "")}), _category(entry)),
                "quantity": entry.get("Quantity", ""),
            }
            for entry in entries
        ]
        rows = _positions(entries, common) if table == "positions" else _trades(entries, common)
        if section in sections or not sections or document.table == table:
            how = ["Interactive Brokers activity statement", *source.how, *left_out(others)]
            extracts.append(build_extract(FeedFormat.IB_ACTIVITY, table, document.name, rows, how, context, ZONE))
    return extracts


def _sections(document: Document, source: Text) -> dict[str, list[Entry]]:
    """Returns the entries of each section, each with the account and the period that were last stated."""
    sections: dict[str, list[Entry]] = {}
    headings: dict[str, list[str]] = {}
    facts: dict[str, str] = {}
    top = source.top[:200]
    for line, cells in small_file_rows(source, ";" if top.count(b";Header") > top.count(b",Header") else ","):
        section, sort, *rest = (cell.strip() for cell in (*cells, "", ""))
        if section in _FACTS and sort == "Data" and len(rest) > 1 and rest[0] in ("Account", "Period"):
            facts[rest[0]] = rest[1]
        elif section in (*_TABLES, _INSTRUMENTS) and sort == "Header":
            headings[section] = rest
            sections.setdefault(section, [])
        elif section in (*_TABLES, _INSTRUMENTS) and sort == "Data":
            row = dict(zip(headings.get(section, ()), rest, strict=False))
            if "Asset Category" not in row or len(rest) < len(headings[section]) - 1:
                cause = f"this row of {section} is cut short, or has no headings above it"
                raise user_error(cause, "download the statement again", document.name, line)
            sections[section].append({**facts, **row, LINE: line})
        elif section.startswith(tuple(f"{name},Data," for name in _TABLES)):
            raise user_error(
                "a spreadsheet has saved this row as one cell", "download the statement again", document.name, line
            )
    if not sections.keys() & _TABLES.keys():
        return {}
    return sections


def _category(entry: Entry) -> str:
    return str(entry["Asset Category"]).partition(" - ")[0].lower()


def _is_futures(entry: Entry) -> bool:
    return _category(entry) in ("futures", _OPTIONS)


def _instrument(terms: Entry, category: str) -> dict[str, str]:
    """Returns the columns that name a contract, from its entry among the statement's instruments."""
    underlying = terms.get("Underlying", terms.get("Underlying Symbol", ""))
    named = contract(terms.get("Symbol", ""), underlying, terms.get("Expiry", ""), category == _OPTIONS)
    option = {"put_call": terms.get("Type", ""), "strike": terms.get("Strike", "")} if category == _OPTIONS else {}
    return {**named, **option, "exchange": terms.get("Listing Exch", "")}


def _at_one_level(entries: list[Entry], levels: tuple[str, str]) -> list[Entry]:
    """Returns the entries at one level of detail.

    An order's fills may be listed beneath it, and a position's lots too.
    """
    present = defaultdict(set)
    for entry in entries:
        present[entry.get("Account"), entry.get("Symbol")].add(entry.get("DataDiscriminator", levels[0]))

    def is_read(entry: Entry) -> bool:
        level = levels[0] if levels[0] in present[entry.get("Account"), entry.get("Symbol")] else levels[1]
        return bool(entry.get("DataDiscriminator", level) == level)

    return list(filter(is_read, entries))


def _positions(entries: list[Entry], rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"date": e.get("Period", "").rpartition(" - ")[2]} for e, row in zip(entries, rows, strict=True)]


def _trades(entries: list[Entry], rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Returns the rows as trades.

    The statement has no ids, so they are made from the row, and statements that overlap agree on them.
    """
    seen = Counter[tuple[str, str]]()
    made: dict[tuple[str, ...], dict[str, Any]] = {}
    trades = []
    for entry, row in zip(entries, rows, strict=True):
        codes, time = entry.get("Code", "").split(";"), entry.get("Date/Time", "")
        name = f"{row['symbol']} {time.replace(',', '')}"
        seen[row["account"], name] += 1
        row |= {
            "trade_id": name if seen[row["account"], name] == 1 else f"{name} ({seen[row['account'], name]})",
            "time": time,
            "price": entry.get("T. Price", ""),
            # P marks an order that was filled in parts, and its price is their average. With no codes, any may be.
            "average_price": "yes"
            if ("P" in codes or "Code" not in entry) and entry.get("DataDiscriminator") == "Order"
            else "",
            "trade_type": trade_type(entry.get("Code", "")),
        }
        key = (row["account"], name, row["quantity"].lstrip("-"), row["price"])
        if "Ca" in codes and key in made and made[key]["quantity"] != row["quantity"]:
            row = made.pop(key) | {LINE: row[LINE], "status": "bust"}
        else:
            made[key] = row
        trades.append(row)
    return trades
