"""Times margin for a seeded, made-up firm, and shows that pairing takes no longer for larger positions.

python -m benchmarks.margin [--accounts 50000] [--largest 1000000] [--keep FOLDER]
"""

import argparse
import random
import tempfile
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations
from pathlib import Path
from time import perf_counter

from checker._checks.registry import KINDS
from checker._engine.pipeline import prepare_run
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._margin.calculator import MarginCalculator, Worksheet
from checker._margin.pack_format import dated_schedules, in_force
from checker._margin.schedule import Month, Months, Outright, Rate, Schedule, Spread
from checker._services.rulebook import load_rulebook

DAY = date(2013, 6, 13)
_SERIAL = [*(f"2013-{month:02}" for month in range(6, 13)), "2014-01", "2014-02"]
_LISTED = {"VX": _SERIAL, "VM": _SERIAL[:4], "VN": _SERIAL[:3], "GV": _SERIAL[:5], "VA": _SERIAL[:7:3]}
_FAVOURITES = ["VX"] * 5 + ["VA"] * 3 + ["VM", "VN", "GV"]


def write_firm(folder: Path, accounts: int, largest: int) -> int:
    """One account in fifty holds `largest` units of a month. Gives the number of position rows."""
    rng = random.Random(2013)
    positions, balances, types = [], [], []
    for number in range(accounts):
        account, is_large = f"A{number:06}", number % 50 == 0
        sizes = iter([largest] * is_large)
        for product in sorted(set(rng.choices(_FAVOURITES, k=rng.randint(1, 2)))):
            for expiry in rng.sample(_LISTED[product], rng.randint(1, min(6, len(_LISTED[product])))):
                size = next(sizes, 0) or rng.randint(1, largest if is_large else 200)
                positions.append(f"{DAY},{account},{product},{expiry},{rng.choice((size, -size))}")
        funds = 10**4 if rng.random() < 0.01 else largest * 10**5 + 10**8
        balances.append(f"{DAY},{account},{funds},{funds}")
        types.append(f"{account},{rng.choice(['speculator'] * 8 + ['hedger', 'tph'])}")
    tables = {
        "positions": ["date,account,product,expiry,quantity", *positions],
        "balances": ["date,account,equity,margin_charged", *balances],
        "accounts": ["account,type", *types],
        "prices": ["date,product,expiry,settle", *(f"{DAY},GV,{e},{20 + n}.15" for n, e in enumerate(_LISTED["GV"]))],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")
    return len(positions)


def time_firm(folder: Path, accounts: int) -> None:
    request, started = Request([Source(folder)], load_rulebook()), perf_counter()
    with prepare_run(request) as ready:
        read = perf_counter()
        evaluation = KINDS["margin"].evaluate(ready.context, ready.runnable["margin"])
        findings = list(evaluation.findings)
        done, margins = perf_counter(), evaluation.margin
    if len(margins) != accounts:
        raise SystemExit(f"Only {len(margins):,} of {accounts:,} accounts were margined.")
    spreads = sum(line.count for margin in margins for line in margin.lines if line.kind == "spread")
    print(f"Reading and adding up: {read - started:.2f} s")
    print(f"Margin: {done - read:.2f} s for {accounts:,} accounts, {spreads:,.0f} spreads, {len(findings):,} findings")


def irregular(months: Sequence[Month]) -> Schedule:
    """A made-up schedule whose months enter their spreads in lots of different sizes, which takes the solver."""
    rng = random.Random(7)

    def rate(most: int) -> Rate:
        tenth = Decimal(rng.randint(1, most))
        return Rate(tenth * 11, tenth * 10)

    return Schedule(
        tuple(Outright(month.product, Months(month.expiry), rate(30)) for month in months),
        tuple(
            Spread(a.product, Months(a.expiry), Months(b.expiry), (rng.randint(1, 5), rng.randint(1, 5)), rate(9))
            for a, b in combinations(months, 2)
        ),
    )


def milliseconds(schedule: Schedule, months: Sequence[Month], size: int, portfolios: int) -> float:
    """For one portfolio that is long and short in turn in each of `months`."""
    rng, tariff = random.Random(size), MarginCalculator(schedule, months, speculative=True)
    books = [
        [(m.product, m.expiry, Decimal((-1) ** n * rng.randint(size // 10, size))) for n, m in enumerate(months)]
        for _ in range(portfolios + 1)
    ]
    tariff.worksheet(books.pop())
    started = perf_counter()
    if not all(isinstance(tariff.worksheet(book), Worksheet) for book in books):
        raise SystemExit("A portfolio could not be margined.")
    return (perf_counter() - started) * 1000 / portfolios


def time_pairing() -> None:
    months = [Month("VX", expiry, n) for n, expiry in enumerate(_SERIAL[:6], 1)]
    shipped, made_up = in_force(dated_schedules(load_rulebook()), DAY).schedule, irregular(months)
    print(f"\n{'Six months of up to':>20}{'shipped, ms':>14}{'irregular ratios, ms':>23}")
    for size in (100, 10_000, 1_000_000, 100_000_000):
        quick, slow = milliseconds(shipped, months, size, 2000), milliseconds(made_up, months, size, 30)
        print(f"{size:>20,}{quick:>14.3f}{slow:>23.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--accounts", type=int, default=50_000)
    parser.add_argument("--largest", type=int, default=1_000_000, help="the largest position")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the firm's files")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = asked.keep or Path(scratch)
        rows = write_firm(folder, asked.accounts, asked.largest)
        print(f"{asked.accounts:,} accounts, {rows:,} positions, the largest of {asked.largest:,}")
        time_firm(folder, asked.accounts)
    time_pairing()


if __name__ == "__main__":
    main()
