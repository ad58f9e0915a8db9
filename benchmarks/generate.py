"""Writes a seeded, made-up clearing firm's files: skewed activity, closes that reconcile, and a few faults.

python -m benchmarks.generate FOLDER [--trades N] [--positions N] [--accounts N] [--days N]
"""

import argparse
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

    def close(self, day: date) -> None:
        self.files["positions"].add(
            {
                "date": pa.repeat(day, len(self.held)),
                "account": _named("A", self.account),
                "product": pa.array(_PRODUCTS).take(self.contract),
                "expiry": self.expiries.take(self.contract),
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
        near = near[_PRODUCTS[self.contract[line[near]]] == _PRODUCTS[self.contract[line[near] + 1]]]
        line[near + 1], sign[near + 1] = line[near] + 1, -sign[near]
        moment[near + 1], quantity[near + 1] = moment[near], quantity[near]
        number = self.numbered + np.arange(count)
        group, is_leg = number.copy(), np.zeros(count, bool)
        group[near + 1], is_leg[near], is_leg[near + 1] = number[near], True, True
        contract = self.contract[line]
        block = ~is_leg & (random.random(count) < 0.001) & (_PRODUCTS[contract] != "VXM")
        quantity = np.where(block, _BLOCKS[contract] + random.integers(-2, 200, count), quantity)

        market = _LEVELS[contract] + _TICKS[contract] * random.integers(-10, 11, count)
        off_tick = ~is_leg & ~block & (random.random(count) < self.size.off_tick) & (_TICKS[contract] > 1)
        busted = ~is_leg & ~block & ~off_tick & (random.random(count) < 0.0002)
        np.add.at(self.held, line, np.where(busted, 0, sign * quantity))
        self.numbered += count

        rows = pa.table(
            {
                "trade_id": _named("T", number),
                "time": _times(day, moment),
                "account": _named("A", self.account[line]),
                "product": pa.array(_PRODUCTS).take(contract),
                "expiry": self.expiries.take(contract),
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


def generate(folder: Path, size: Size) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    firm, accounts = _Firm(size, folder), np.arange(size.accounts)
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
    parser.add_argument("--further-rules", action="store_true", help="write only a pack of 1,000 made-up rules")
    options = vars(parser.parse_args())
    folder = options.pop("folder")
    if options.pop("further_rules"):
        write_further_rules(folder / "further-rules.yaml")
    else:
        generate(folder, Size(**options))


if __name__ == "__main__":
    main()
