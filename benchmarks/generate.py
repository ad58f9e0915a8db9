"""Writes a seeded, made-up clearing firm's files: skewed activity, closes that reconcile, and a few faults.

python -m benchmarks.generate FOLDER [--trades N] [--positions N] [--accounts N] [--days N] [--mixed]
"""

import argparse
import itertools
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from checker._refdata.calendar import add_months
from checker._refdata.expiries import Contracts
from checker._services.rulebook import load_rulebook

LAST_DAY = date(2026, 10, 28)
PARENT = "Parent Holdings"
_CHUNK = 1_000_000
_PRODUCTS = np.array(["VX"] * 8 + ["VXM"] * 6 + ["VA"] * 6)
_MONTHS_OUT = [*range(8), *range(6), *range(6)]
_TICKS = np.array([5] * 8 + [1] * 6 + [50] * 6)
_LEVELS = np.array([1800] * 14 + [16000] * 6) + 50 * np.array(_MONTHS_OUT)
"""Prices and ticks are in hundredths."""
_BLOCKS = np.array([200] * 14 + [1500] * 6)
_COMMODITIES = [
    # Exchange, future, mini, option, price in hundredths, federal all-months limit, months of 2027
    ("CBOT", "ZC", "XC", "OZC", 50_000, 57_800, (3, 5, 7, 9, 12)),
    ("CBOT", "ZS", "XK", "OZS", 100_000, 27_300, (1, 3, 5, 7, 8)),
    ("CBOT", "ZW", "XW", "OZW", 62_500, 19_300, (3, 5, 7, 9, 12)),
    ("NYMEX", "CL", None, "LO", 6_250, None, range(1, 11)),
]
_FUTURES, _SERIES = 10, 5_000
"""Of each commodity. The series are ten months of 250 strikes, as calls and puts."""

Numbers = NDArray[np.int64]


@dataclass(frozen=True)
class Size:
    trades: int = 5_000_000
    positions: int = 1_000_000
    """Over all closes: the one before the first day, and each day's."""
    accounts: int = 50_000
    days: int = 1
    off_tick: float = 0.0002
    """The share of trades that are priced off the tick."""
    seed: int = 1


class _Writer:
    def __init__(self, path: Path) -> None:
        self._file = path.open("wb")

    def add(self, columns: dict[str, Any]) -> None:
        if not self._file.tell():
            self._file.write(",".join(columns).encode() + b"\n")
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(pa.table(columns), self._file, options)

    def close(self) -> None:
        self._file.close()


def _named(prefix: str, numbers: Any, where: Any = None) -> pa.Array:
    digits = pc.utf8_lpad(pa.array(numbers, mask=None if where is None else ~where).cast(pa.string()), 6, "0")
    return pc.binary_join_element_wise(prefix, digits, "")


def _price(hundredths: Numbers) -> pa.Array:
    cents = pc.utf8_lpad(pa.array(hundredths % 100).cast(pa.string()), 2, "0")
    return pc.binary_join_element_wise(pa.array(hundredths // 100).cast(pa.string()), cents, ".")


def _times(day: date, milliseconds: Numbers, where: Any = None) -> pa.Array:
    moments = np.datetime64(day, "ms") + milliseconds.astype("timedelta64[ms]")
    return pa.array(moments, mask=None if where is None else ~where)


class _Firm:
    """Each account has a few lines, one for each contract that it deals in."""

    def __init__(self, size: Size, folder: Path) -> None:
        self.size, self.random = size, np.random.default_rng(size.seed)
        self.contracts = Contracts(load_rulebook())
        self.per_account = min(max(size.positions // (size.days + 1) // size.accounts, 2), len(_PRODUCTS))
        lines = np.arange(size.accounts * self.per_account)
        self.account = lines // self.per_account
        first = self.random.choice([0, 0, 0, 2, 4, 8, 10], size.accounts)
        self.contract = (first[self.account] + lines % self.per_account) % len(_PRODUCTS)
        self.held = np.rint(self.random.standard_t(4, len(lines)) * np.where(self.contract < 14, 20, 3)).astype(
            np.int64
        )
        giants = self.random.choice(len(lines), max(len(lines) // 20_000, 1), replace=False)
        self.held[giants] = np.where(self.contract[giants] < 14, 52_000, 255_000)
        activity = self.random.lognormal(0, 2.2, size.accounts)
        self.activity = np.cumsum(activity) / activity.sum()
        self.files = {name: _Writer(folder / f"{name}.csv") for name in ("positions", "trades", "orders")}
        self.numbered = 0
        # Every day deals in the same contracts, so that none expires and a year differs from a month only in length.
        front = self.contracts.front_month("VX", LAST_DAY).month
        self.expiries = pa.array([f"{add_months(front, n):%Y-%m}" for n in _MONTHS_OUT])
        self.board = pa.table({"product": _PRODUCTS, "expiry": self.expiries})
        self.products, self.ticks, self.levels, self.blocks = _PRODUCTS, _TICKS, _LEVELS, _BLOCKS

    def columns(self, contract: Numbers) -> dict[str, Any]:
        """Returns the columns that name these contracts."""
        return {name: self.board[name].take(contract) for name in self.board.column_names}

    def close(self, day: date) -> None:
        self.files["positions"].add(
            {
                "date": pa.repeat(day, len(self.held)),
                "account": _named("A", self.account),
                **self.columns(self.contract),
                "quantity": self.held,
            }
        )

    def trade(self, day: date, count: int, start: float, end: float) -> None:
        """Trades through the part of the session from `start` to `end`, as shares of it."""
        random = self.random
        moment = np.sort(30_600_000 + 24_300_000 * random.uniform(start, end, count)).astype(np.int64)
        line = np.searchsorted(self.activity, random.random(count)) * self.per_account
        line += np.minimum(random.geometric(0.35, count) - 1, self.per_account - 1)
        quantity, sign = random.geometric(0.4, count), random.choice([-1, 1], count)

        # One row in ten is a leg of a calendar spread, and one in a thousand is a block.
        near = np.flatnonzero(random.random(count // 2) < 0.1) * 2
        near = near[line[near] % self.per_account < self.per_account - 1]
        near = near[self.products[self.contract[line[near]]] == self.products[self.contract[line[near] + 1]]]
        line[near + 1], sign[near + 1] = line[near] + 1, -sign[near]
        moment[near + 1], quantity[near + 1] = moment[near], quantity[near]
        number = self.numbered + np.arange(count)
        group, is_leg = number.copy(), np.zeros(count, bool)
        group[near + 1], is_leg[near], is_leg[near + 1] = number[near], True, True
        contract = self.contract[line]
        block = ~is_leg & (random.random(count) < 0.001) & (self.products[contract] != "VXM")
        quantity = np.where(block, self.blocks[contract] + random.integers(-2, 200, count), quantity)

        market = self.levels[contract] + self.ticks[contract] * random.integers(-10, 11, count)
        off_tick = ~is_leg & ~block & (random.random(count) < self.size.off_tick) & (self.ticks[contract] > 1)
        busted = ~is_leg & ~block & ~off_tick & (random.random(count) < 0.0002)
        np.add.at(self.held, line, np.where(busted, 0, sign * quantity))
        self.numbered += count

        rows = pa.table(
            {
                "trade_id": _named("T", number),
                "time": _times(day, moment),
                "account": _named("A", self.account[line]),
                **self.columns(contract),
                "side": pa.array(["sell", "buy"]).take((sign + 1) // 2),
                "quantity": quantity,
                "price": _price(market + off_tick),
                "trade_type": pa.array(["regular", "block"]).take(block.astype(np.int8)),
                "group_id": _named("G", group, is_leg),
                "reported_at": _times(day, moment + random.integers(5_000, 606_000, count), block),
                "market_price": _price(market),
            }
        )
        for part, status in ((rows, "new"), (rows.filter(busted), "bust")):
            self.files["trades"].add(
                {**dict(zip(part.column_names, part.columns, strict=True)), "status": pa.repeat(status, len(part))}
            )

    def cross(self, day: date, count: int) -> None:
        first = self.random.integers(30_600_000, 54_000_000, count)
        for side, moment in (("buy", first), ("sell", first + self.random.integers(4_900, 15_000, count))):
            self.files["orders"].add(
                {
                    "order_id": _named(side[0].upper(), np.arange(count)),
                    "time": _times(day, moment),
                    "account": _named("A", self.random.integers(0, self.size.accounts, count)),
                    "product": pa.repeat("VA", count),
                    "expiry": pa.repeat(self.expiries[15], count),
                    "side": pa.repeat(side, count),
                    "quantity": np.full(count, 10),
                    "cross_id": _named("X", np.arange(count)),
                }
            )


class _MixedFirm(_Firm):
    """Half of the accounts deal in one commodity instead of on CFE, and half of their lines are options."""

    def __init__(self, size: Size, folder: Path) -> None:
        super().__init__(size, folder)
        self.files["deltas"] = _Writer(folder / "deltas.csv")
        self._list_commodities()
        random, count = self.random, len(self.account)
        commodity = random.integers(0, len(_COMMODITIES), size.accounts)[self.account]
        # Accounts take turns in order of activity, or a few busy ones would decide the share of the trades.
        rank = np.diff(self.activity, prepend=0).argsort().argsort()[self.account]
        moved, place = rank % 2 == 1, np.arange(count) % self.per_account
        option = (rank // 2 + place // 2) % 2 == 0
        series = (random.integers(0, _SERIES, size.accounts)[self.account] + 251 * place) % _SERIES
        within = np.where(option, _FUTURES + series, place % _FUTURES)
        self.contract = np.where(moved, len(_PRODUCTS) + commodity * (_FUTURES + _SERIES) + within, self.contract)
        self.held = np.where(moved, np.rint(random.standard_t(4, count) * 35).astype(np.int64), self.held)

        delta = self._deltas(LAST_DAY)[self.contract]
        for _, _, mini, options, _, limit, _ in _COMMODITIES:
            if limit:
                for product, factor in ((mini, np.full(count, 0.2)), (options, delta)):
                    lines = np.flatnonzero((self.products[self.contract] == product) & (abs(factor) >= 0.2))
                    giants = random.permutation(lines)[: max(count // 250_000, 1)]
                    self.held[giants] = 1.2 * limit / abs(factor[giants])

    def _list_commodities(self) -> None:
        rows = [("CFE", *row.values(), None, None) for row in self.board.to_pylist()]
        levels, moneyness = list(_LEVELS), [np.nan] * len(rows)
        for exchange, future, mini, options, price, _, months in _COMMODITIES:
            rows += [(exchange, p, f"2027-{month:02}", None, None) for p in (future, mini) if p for month in months]
            levels += [price] * _FUTURES + [price // 25] * _SERIES
            moneyness += [np.nan] * _FUTURES
            for month, right, step in itertools.product(range(10), "CP", range(125, 375)):
                expiry = f"{add_months(date(2026, 12, 1), month):%Y-%m}"
                rows.append((exchange, options, expiry, right, f"{price * step / 25_000:g}"))
                moneyness.append(step / 250)
        self.board = pa.table(list(zip(*rows, strict=True)), ["exchange", "product", "expiry", "put_call", "strike"])
        self.products = np.array([row[1] for row in rows])
        self.levels, self.moneyness = np.array(levels), np.array(moneyness)
        added = (0, len(rows) - len(_PRODUCTS))
        self.ticks, self.blocks = np.pad(_TICKS, added, constant_values=1), np.pad(_BLOCKS, added, constant_values=100)

    def _deltas(self, day: date) -> NDArray[np.float64]:
        """Returns each contract's delta, or NaN for a future. Prices swing by 1% from one day to the next."""
        call = 1 / (1 + np.exp(12 * (self.moneyness - 1 - day.toordinal() % 2 / 100)))
        return np.asarray(np.round(call - (self.board["put_call"].to_numpy() == "P"), 4))

    def close(self, day: date) -> None:
        super().close(day)
        series = np.flatnonzero(~np.isnan(self.moneyness))
        self.files["deltas"].add(
            {"date": pa.repeat(day, len(series)), **self.columns(series), "delta": self._deltas(day)[series]}
        )


def generate(folder: Path, size: Size, mixed: bool = False) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    firm, accounts = (_MixedFirm if mixed else _Firm)(size, folder), np.arange(size.accounts)
    owned = np.arange(max(size.accounts // 20, 1))
    for name, columns in {
        "accounts": {
            "account": _named("A", accounts),
            "owner": _named("O", accounts // 2),
            "ecp": pa.repeat("yes", len(accounts)),
        },
        "links": {
            "parent": pa.repeat(PARENT, len(owned)),
            "child": _named("O", owned),
            "relation": pa.repeat("owns", len(owned)),
            "percent": np.full(len(owned), 100),
        },
    }.items():
        writer = _Writer(folder / f"{name}.csv")
        writer.add(columns)
        writer.close()
    days = [firm.contracts.home.add(LAST_DAY, n) for n in range(-size.days, 1)]
    firm.close(days[0])
    for day in days[1:]:
        count = size.trades // size.days
        chunks = -(-count // _CHUNK)
        for chunk in range(chunks):
            firm.trade(day, count // chunks, chunk / chunks, (chunk + 1) / chunks)
        firm.cross(day, max(count // 2000, 1))
        firm.close(day)
    for writer in firm.files.values():
        writer.close()


def write_further_rules(path: Path, products: int = 200) -> None:
    """A pack of five rules for each of many made-up products."""
    tests = {
        "limit": "kind: position, more_than: 10000",
        "expiring": "kind: position, months: front, more_than: 2000",
        "block": "kind: block-size, shape: outright, at_least: 50",
        "tick": "kind: tick, ticks: [{trade_types: [regular], step: 0.25}]",
        "hours": 'kind: hours, opens: "08:30", closes: "15:00"',
    }
    terms = "{from: 2020-01-02, calendar: cfe, final_settlement: [go_to: third friday]}"
    lines = ["format: 1", "pack: made-up", "title: Made-up products", "authority: exchange", "terms:"]
    lines += [f"  - {{product: Q{n}Q, name: Made up, versions: [{terms}]}}" for n in range(products)]
    lines.append("rules:")
    for n in range(products):
        for name, test in tests.items():
            version = f"{{from: 2020-01-02, products: [Q{n}Q], unconfirmed: true, summary: Made up., {test}}}"
            lines.append(f"  - {{id: q{n}q.{name}, title: Made up, versions: [{version}]}}")
    path.write_text("\n".join([*lines, ""]), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for option in fields(Size):
        parser.add_argument(f"--{option.name.replace('_', '-')}", type=type(option.default), default=option.default)
    parser.add_argument("--mixed", action="store_true", help="with CBOT and NYMEX, minis, and a quarter in options")
    parser.add_argument("--further-rules", action="store_true", help="write only a pack of 1,000 made-up rules")
    options = vars(parser.parse_args())
    folder, mixed = options.pop("folder"), options.pop("mixed")
    if options.pop("further_rules"):
        write_further_rules(folder / "further-rules.yaml")
    else:
        generate(folder, Size(**options), mixed)


if __name__ == "__main__":
    main()
