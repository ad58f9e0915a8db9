"""Reads the files behind the variance commands."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow.parquet as pq

from checker._core.errors import PitcheckError, Problem, problems_of, user_error
from checker._core.formatting import format_number, join_words
from checker._core.tables import FEED_SHIFT, Staged
from checker._inputs.model import Source
from checker._inputs.reader import read_inputs
from checker._inputs.simple_table import TableRow, read_table
from checker._packs.model import RuleVersion
from checker._refdata.expiries import Contracts, StatedDates
from checker._refdata.instruments import Contract
from checker._refdata.names import UnknownProduct
from checker._services.workspace import Workspace, open_workspace
from checker.variance import ImpliedVariance, OptionQuote, implied_variance
from checker.variance._contract import MarketData, VarianceContract

_TABLES = ("index", "contracts", "prices", "rates")
_PURPOSES = {
    "settlement": "settle on realized variance",
    "converted-units": "trade in vega notional",
    "converted-price": "trade in volatility points",
}
_PRICES = ("call_bid", "call_ask", "put_bid", "put_ask")
_QUOTES = {"minutes_to_expiry": ("minutes",), "rate": ("interest rate",), "strike": ("strike price",)}

_Rows = list[dict[str, Any]]


def open_contract(
    kind: str,
    symbol: str,
    paths: Sequence[Path] | None,
    on: date | None,
    rules: Sequence[Path] | None,
    config: Path | None,
    **given: Any,
) -> tuple[VarianceContract, date]:
    """Returns the contract under its rule of this `kind`, and the day to work to: `on`, else the index's last.

    `given` are a `listed` date, a `strike` and a `discount` factor, which override the tables'.
    """
    workspace = open_workspace(config, rules)
    contracts = Contracts(workspace.rulebook, workspace.config.product_aliases)
    tables = _read_tables(paths or (), workspace)
    if kind != "converted-units" and not tables["index"]:
        raise user_error("no input has index values", "give a file such as index.csv, with date, close and soq")
    day = on or max(row["day"] for row in tables["index"])
    for row in tables["contracts"]:
        settles = row.get("final_settlement")
        if settles and isinstance(stated := contracts.resolve(row["spelling"], date(settles.year - 1, 1, 1)), Contract):
            contracts.state_dates(stated, StatedDates(final_settlement=settles))
    contract = contracts.resolve(symbol, given["listed"] or day)
    if isinstance(contract, UnknownProduct):
        raise user_error(f"no pack knows the product of {symbol}", "give the contract first, then the files")
    if not isinstance(contract, Contract):
        raise user_error(contract.cause, contract.fix)

    market = MarketData(contracts)
    for table, rows in tables.items():
        market.add(table, rows, min(day, contract.final_settlement))
    market.listed.override(contract.symbol, given["listed"])
    market.strikes.override(contract.symbol, given.get("strike"))
    market.discounts[contract.symbol].override(day, given.get("discount"))
    version = _find_version(contracts, contract, kind, min(day, contract.final_settlement))
    return VarianceContract(market, contract, version.parameters, options=True), day


def _find_version(contracts: Contracts, contract: Contract, kind: str, day: date) -> RuleVersion:
    rulebook = contracts.rulebook
    for version in rulebook.in_force(contract.product, day):
        if version.kind == kind and not version.unknown:
            return version
    others = sorted(
        {
            f"{join_words(v.products)} from {v.first_day}" + (f" to {v.last_day}" if v.last_day else "")
            for rule in rulebook.rules.values()
            for v in rule.versions
            if v.kind == kind
        }
    )
    cause = f"by the packs, {contract.product} {contract.expiry} does not {_PURPOSES[kind]} on {day}"
    raise user_error(cause, f"the formula is for {join_words(others) or 'no product'}")


def _read_tables(paths: Sequence[Path], workspace: Workspace) -> dict[str, _Rows]:
    if not paths:
        return {table: [] for table in _TABLES}
    with TemporaryDirectory(prefix="pitcheck-") as scratch:
        request = workspace.request([Source(path) for path in paths])
        inputs = read_inputs(request.sources, request.read_settings, Path(scratch))
        problems = [
            Problem(row["reason"], row["cause"], inputs.feeds[feed].file, line)
            for row in _read_rows(inputs.rejected)
            if row["table_name"] in _TABLES
            for feed, line in [divmod(row["ref"], 1 << FEED_SHIFT)]
        ]
        if problems:
            raise PitcheckError(*problems[:20])
        return {table: _read_rows(inputs.tables.get(table)) for table in _TABLES}


def _read_rows(staged: Staged | None) -> _Rows:
    rows: _Rows = []
    for path in staged.files if staged else ():
        with pq.ParquetFile(path) as file:
            rows += file.read().to_pylist()
    return rows


def read_strips(path: Path) -> dict[str, ImpliedVariance]:
    """Returns each expiry's implied variance under its name, nearest first."""
    columns = {**_QUOTES, **dict.fromkeys(_PRICES, ()), "term": ("expiry",)}
    expiries: dict[Decimal, list[TableRow]] = defaultdict(list)
    for line in read_table(path, columns, (*_QUOTES, *_PRICES))[0]:
        expiries[line.decimal("minutes_to_expiry")].append(line)
    strips: dict[str, ImpliedVariance] = {}
    for minutes, lines in sorted(expiries.items()):
        name, rate = lines[0].cells.get("term", f"{format_number(minutes)} minutes"), _read_rate(lines[0])
        if name in strips:
            raise lines[0].error(f"the term {name} has two times to expiry", "give all its rows the same")
        if odd := next((line for line in lines if _read_rate(line) != rate), None):
            raise odd.error(f"the rate differs from that on line {lines[0].number}", "give each expiry one rate")
        quotes = [_read_quote(line) for line in lines]
        try:
            strips[name] = implied_variance(quotes, minutes=minutes, rate=rate)
        except PitcheckError as error:
            (problem,) = problems_of(error)
            raise user_error(
                f"in the expiry that starts here, {problem.cause}", problem.fix, path, lines[0].number
            ) from None
    return strips


def _read_rate(line: TableRow) -> Decimal:
    return line.decimal("rate") / (100 if line.is_percent("rate") else 1)


def _read_quote(line: TableRow) -> OptionQuote:
    # Quote screens leave a bid blank where there is none.
    prices = (0 if name.endswith("bid") and name not in line.cells else line.decimal(name) for name in _PRICES)
    return OptionQuote(line.decimal("strike"), *prices)


def choose_bracket(strips: Sequence[ImpliedVariance], minutes: Decimal) -> tuple[ImpliedVariance, ImpliedVariance]:
    """Returns the two strips on either side of a time, or else the two nearest. They must be in order of expiry."""
    if len(strips) < 2:
        raise user_error(
            "the file has one expiry", "add the quotes of a second, so that the future's lies between them"
        )
    later = next((n for n in range(1, len(strips)) if strips[n].minutes >= minutes), len(strips) - 1)
    return strips[later - 1], strips[later]
