"""From a firm's table of margin rates to the text of a pack."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from checker._core.errors import PitcheckError, Problem, problems_of, user_error
from checker._core.formatting import format_plain
from checker._core.spelling import SPELLING_JOIN
from checker._inputs.cells.contracts import read_expiry
from checker._inputs.locale_inference import DecimalMark, Locale
from checker._inputs.simple_table import TableRow, read_table
from checker._margin.pack_format import KEY, schedule_problems
from checker._packs.schema import FORMAT
from checker._packs.validation import suggest
from checker._refdata.expiries import Contracts
from checker._refdata.instruments import Contract

_COLUMNS = {
    "product": ("symbol", "contract", "root", "ticker"),
    "months": ("month", "expiry", "contract month", "leg 1"),
    "against": ("versus", "vs", "leg 2"),
    "ratio": ("spread ratio", "contract ratio"),
    "initial": (
        "initial margin",
        "init",
        "speculative initial",
        "spec initial",
        "customer initial",
        "outright initial",
    ),
    "maintenance": ("maintenance margin", "maint", "customer maintenance", "outright maintenance"),
    "spread_initial": ("spread initial margin", "spread init", "initial spread"),
    "spread_maintenance": ("spread maintenance margin", "spread maint", "maintenance spread"),
    "credit": ("spread credit", "credit percent"),
}
_LISTS = ("outrights", "spreads", "credits")
_RUN = re.compile(r"(?:months? |mos?\.? )?([1-9]\d?)(?: ?(?:-|\u2013|to) ?([1-9]\d?)| ?(\+|and later|on))?", re.ASCII)
# A spreadsheet turns 2:1 into the time 02:01:00.
_RATIO = re.compile(r"0*([1-9]\d{0,2}) ?(?::|to|x) ?0*([1-9]\d{0,2})(?::00)?(?: am)?", re.ASCII)
_LARGEST = 999_999_999

Rates = dict[str, Any]


@dataclass(frozen=True)
class MarginTable:
    """A schedule read from a table, with the columns and lines that were not read."""

    schedule: dict[str, Any]
    """As an entry under a pack's `margins`."""
    unread_columns: list[str]
    unread_lines: list[int]

    def pack(self, source: str) -> str:
        """Returns the text of a pack that holds the schedule and cites `source`."""
        first_day = self.schedule["from"]
        lines = [
            f"format: {FORMAT}",
            f"pack: margins.{first_day}",
            f"title: Margin rates from {first_day}",
            "authority: exchange",
            "",
            "sources:",
            "  rates:",
            f"    title: {json.dumps(''.join(filter(str.isprintable, source)), ensure_ascii=False)}",
            "",
            f"{KEY}:",
            f"  - from: {first_day}",
            f"    until: {self.schedule['until']}",
            "    cite: {source: rates}",
        ]
        for key in filter(self.schedule.get, _LISTS):
            lines.append(f"    {key}:")
            for rates in self.schedule[key]:
                cells = (
                    f"{name}: {json.dumps(v) if isinstance(v, str) else format_plain(v)}" for name, v in rates.items()
                )
                lines.append(f"      - {{{', '.join(cells)}}}")
        return "\n".join([*lines, ""])


def read_margin_table(path: Path, contracts: Contracts, first_day: date, last_day: date) -> MarginTable:
    """Returns the rates in a CSV file or a workbook, or raises one error that lists all its problems."""
    lines, unread = read_table(path, _COLUMNS, ("product", "initial", "maintenance"))
    schedule: dict[str, Any] = {"from": str(first_day), "until": str(last_day), **{key: [] for key in _LISTS}}
    line_of: dict[object, int] = {}
    problems: list[Problem] = []
    # A lone cell is a subheading or a footnote.
    for line in (line for line in lines if len(line.cells) > 1):
        try:
            for key, rates in _Row(line, contracts, first_day).rates():
                if rates not in schedule[key]:
                    line_of[key, len(schedule[key])] = line.number
                    schedule[key].append(rates)
        except PitcheckError as error:
            problems += problems_of(error)
    if not problems:
        problems = [Problem(cause, fix, str(path), line_of.get(at)) for at, cause, fix in schedule_problems(schedule)]
    if problems:
        raise PitcheckError(*sorted(problems, key=lambda problem: problem.line or 0))
    if not schedule["outrights"]:
        raise user_error("no row has a rate", "give each product its initial and maintenance amounts", path)
    return MarginTable(schedule, unread, [line.number for line in lines if len(line.cells) == 1])


class _Row:
    def __init__(self, line: TableRow, contracts: Contracts, day: date) -> None:
        self._line, self._contracts, self._day = line, contracts, day

    def rates(self) -> Iterator[tuple[str, Rates]]:
        """Yields the row's rates, each after the name of the list that it belongs in."""
        line, cells = self._line, self._line.cells
        own = self._own()
        other = self._contracts.symbols.product(cells.get("against", ""))
        if other or "credit" in cells:
            if not other or cells.keys() - {"product", "against", "ratio", "credit"} or "months" in own:
                raise line.error(
                    "a credit between products takes product, against, credit and ratio, and nothing else",
                    "give it a row of its own, with the other product's symbol under against",
                )
            yield "credits", {**own, "against": other, **self._ratio(), "credit": self._credit()}
            return
        beside = bool(cells.keys() & {"spread_initial", "spread_maintenance"})
        plain = not beside or bool(cells.keys() & {"initial", "maintenance"})
        if "ratio" in cells and "against" not in cells and not beside:
            raise line.error("the row has a ratio but is not a spread", "name the other months under against")
        if plain and (beside or "against" not in cells):
            yield "outrights", {**own, **self._amounts("")}
        if beside or "against" in cells:
            against = self._months("against", own["product"])
            yield "spreads", {**own, **against, **self._ratio(), **self._amounts("spread_" if beside else "")}

    def _own(self) -> Rates:
        """Returns the row's product and months. A whole symbol under product gives both."""
        name = self._line.text("product")
        bracketed = re.search(r"\((\w+)\)", name)
        if product := self._contracts.symbols.product(bracketed[1] if bracketed else name):
            return {"product": product, **self._months("months", product)}
        contract = self._contracts.resolve(name, self._day)
        if isinstance(contract, Contract):
            return {"product": contract.product, "months": contract.expiry}
        known = suggest(name.upper(), self._contracts.rulebook.products)
        raise self._line.error(f"no pack knows the product {name}", f"write {known}, or give its pack with --rules")

    def _months(self, column: str, product: str) -> Rates:
        cell = self._line.cells.get(column, "all")
        text = cell.lower()
        if text in ("all", "any", "all months", "other", "others"):
            return {}
        if text in ("weekly", "weeklies"):
            return {column: "weekly"}
        if run := _RUN.fullmatch(text):
            return {column: f"{run[1]}-{run[2]}" if run[2] else f"{run[1]}+" if run[3] else run[1]}
        expiry = read_expiry(cell, Locale()).value
        contract = self._contracts.resolve(f"{product}{SPELLING_JOIN}{expiry}" if expiry else cell, self._day)
        if isinstance(contract, Contract) and contract.product == product:
            named = (
                contract.expiry,
                str(contract.month),
                str(contract.final_settlement),
                str(contract.last_trading_day),
            )
            if expiry in (None, *named) and contract.final_settlement >= self._day:
                return {column: contract.expiry}
        raise self._line.error(
            f"{column} is {cell!r}, which is not a month of {product} from {self._day} on",
            "write a month as YYYY-MM, and a run from the front month as 1 to 3 (a spreadsheet makes 1-3 a date)",
        )

    def _ratio(self) -> Rates:
        if "ratio" not in self._line.cells:
            return {}
        if ratio := _RATIO.fullmatch(self._line.cells["ratio"].lower()):
            return {"ratio": f"{ratio[1]}:{ratio[2]}"}
        raise self._line.error(f"ratio is {self._line.cells['ratio']!r}", "write it like 2:1 or 2 to 1")

    def _amounts(self, prefix: str) -> Rates:
        return {name: self._amount(prefix + name) for name in ("initial", "maintenance")}

    def _amount(self, column: str) -> Decimal | str:
        line, amount = self._line, self._bounded(column)
        if line.is_percent(column):
            return f"{format_plain(amount)}%"
        if 0 < amount < 1:
            cause = f"{column} is {line.cells[column]}, which may be dollars or a share of the contract's value"
            raise line.error(cause, f"write {format_plain(amount * 100)}% for a share")
        if line.mark is DecimalMark.POINT and re.fullmatch(r"\D*\d{1,3}\.\d{3}\D*", line.cells[column]):
            raise line.error(
                f"{column} is {line.cells[column]}, which reads two ways", "leave out the thousands separator"
            )
        return amount

    def _credit(self) -> str:
        share = self._bounded("credit")
        if share <= 1 and not self._line.is_percent("credit"):
            raise self._line.error(f"credit is {format_plain(share)}, which reads two ways", "write it with a % sign")
        return f"{format_plain(share)}%"

    def _bounded(self, column: str) -> Decimal:
        line, amount = self._line, self._line.decimal(column)
        most = 999 if line.is_percent(column) or column == "credit" else _LARGEST
        if 0 <= amount <= most and not amount.scaleb(6) % 1:
            return amount
        raise line.error(f"{column} cannot be {line.cells[column]}", f"give 0 to {most:,}, to six places at most")
