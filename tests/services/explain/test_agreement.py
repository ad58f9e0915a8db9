"""The spot checks against real runs, on seeded random firms."""

import random
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import pytest

from checker._engine.pipeline import run_pipeline
from checker._services.explain.explanation import explain
from checker._services.explain.headroom import headroom
from checker._services.explain.tradable import Leg
from tests.services.explain.firm import firm

pytestmark = pytest.mark.slow

# The date, the business day before, the contracts with the size of a typical position, and the exempted product.
MARKETS = [
    ("2011-06-01", "2011-05-31", {"GVM11": 1500, "GVN11": 2000, "GVQ11": 1000}, "GV"),
    ("2011-06-09", "2011-06-08", {"GVM11": 800, "GVN11": 2500}, "GV"),
    ("2026-11-13", "2026-11-12", {"VXX26": 18000, "VXZ26": 15000, "VXMX26": 70000, "VX47/X6": 150}, "VX"),
    ("2026-11-17", "2026-11-16", {"VXX26": 6000, "VXMX26": 30001, "VXMZ26": 150, "VXF27": 120}, "VX"),
    ("2005-02-01", "2005-01-31", {"VTH05": 2500, "VTM05": 20}, "VT"),
]
KINDS = {"limit": "violation", "accountability": "accountability", "reportable": "reportable"}


@dataclass
class Family:
    """A fund with two accounts, and a parent with a stake in it and an account of its own."""

    day: str
    eve: str
    book: dict
    stake: int
    gross: bool
    exemptions: list

    @classmethod
    def at_random(cls, seed):
        chance = random.Random(seed)
        day, eve, sizes, product = MARKETS[seed % len(MARKETS)]
        book = {
            (account, symbol): chance.randint(-size, size)
            for account in "ABP"
            for symbol, size in sizes.items()
            if account == "A" or chance.random() < 0.6
        }
        level = 5000 if product != "VX" else 50000
        exemptions = [
            (person, product, chance.choice(["long", "short", "both"]), level + chance.randint(1, level))
            for person in ("Fund", "Parent")
            if chance.random() < 0.5
        ]
        return cls(day, eve, book, chance.choice([9, 10, 40]), chance.random() < 0.3, exemptions)

    def tables(self, trials):
        """One copy of the family for each trial, in which account A makes that trial's trades."""
        rows = {
            "positions": ["date,account,symbol,long,short"],
            "trades": ["trade_id,time,account,symbol,side,quantity,price"],
            "accounts": ["account,owner,basis"],
            "links": ["parent,child,relation,percent"],
            "exemptions": ["person,product,side,level,from,until"],
        }
        for n, trades in enumerate(trials):
            before = {key: (max(net, 0), max(-net, 0)) for key, net in self.book.items()}
            after = defaultdict(lambda: (0, 0), before)
            for number, (symbol, change) in enumerate(trades):
                long, short = after["A", symbol]
                long, short = long + max(change, 0), short + max(-change, 0)
                after["A", symbol] = (long, short)
                side = "buy" if change > 0 else "sell"
                when = f"{self.day} 10:{number:02}:00"
                rows["trades"] += [f"T{n}-{number},{when},A{n},{symbol},{side},{abs(change)},20"] if change else []
            for day, book in ((self.eve, before), (self.day, after)):
                rows["positions"] += [f"{day},{a}{n},{s},{long},{short}" for (a, s), (long, short) in book.items()]
            rows["accounts"] += [f"A{n},Fund{n},{'gross' if self.gross else 'net'}", f"B{n},Fund{n},"]
            rows["accounts"] += [f"P{n},Parent{n},"]
            rows["links"] += [f"Parent{n},Fund{n},owns,{self.stake}"]
            rows["exemptions"] += [f"{p}{n},{','.join(map(str, e))},2004-01-02,2030-01-02" for p, *e in self.exemptions]
        return {name: "\n".join(lines) + "\n" for name, lines in rows.items()}

    def run(self, folder, trials):
        return run_pipeline(replace(firm(folder, **self.tables(trials)), day=date.fromisoformat(self.day)))


@pytest.mark.parametrize("seed", range(10))
def test_trading_the_headroom_passes_a_run_and_one_more_does_not(tmp_path, seed):
    family = Family.at_random(seed)
    answer = headroom(firm(tmp_path / "asked", **family.tables([[]])), "Fund0", account="A0")
    trials = []
    for contract in answer.contracts:
        for sign, room in ((1, contract.buy), (-1, contract.sell)):
            for kind, outcome in KINDS.items():
                if bound := getattr(room, kind):
                    trials.append((contract, sign, outcome, bound.room, bound.beyond))
                    trials.append((contract, sign, outcome, bound.room + 1, True))
                else:
                    trials.append((contract, sign, outcome, 900_000, False))
    result = family.run(tmp_path / "run", [[(c.symbol, sign * size)] for c, sign, _, size, _ in trials])

    found = defaultdict(list)
    for finding in result.findings:
        found[finding.subject].append(finding)
    assert len(trials) > 20 and not answer.gaps and not result.gaps
    for n, (contract, sign, outcome, size, expected) in enumerate(trials):
        products = {contract.product} if outcome == "reportable" else {contract.product, contract.product[:2]}
        flagged = [
            finding.message
            for finding in (*found[f"Fund{n}"], *(found[f"Parent{n}"] if family.stake >= 10 else ()))
            if (finding.outcome, finding.side) == (outcome, "long" if sign > 0 else "short")
            and finding.product in products
            and finding.expiry in (None, contract.expiry)
        ]
        assert bool(flagged) == expected, (contract.symbol, sign * size, outcome, flagged)


@pytest.mark.parametrize("seed", range(10, 15))
def test_explain_gives_exactly_the_findings_of_a_run(tmp_path, seed):
    family, chance = Family.at_random(seed), random.Random(seed)
    sizes = MARKETS[seed % len(MARKETS)][2]
    trades = [(symbol, chance.randint(-2 * size, 2 * size)) for symbol, size in [*sizes.items()] * 2]
    result = family.run(tmp_path, [trades])
    person = "Parent0" if family.stake >= 10 else "Fund0"

    answer = explain(firm(tmp_path), person)

    expected = {(f.id, f.outcome, f.observed, f.message) for f in result.findings if f.subject == person}
    assert expected and {(c.finding, c.result, c.peak, c.message) for c in answer.checks if c.finding} == expected
    for check in answer.checks:
        assert sum(share.quantity * share.weight for share in check.shares) == check.close
        assert check.finding or not check.level.passed_by(abs(check.peak))


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_a_proposed_trade_gets_the_verdict_of_the_headroom(tmp_path, seed):
    request = firm(tmp_path, **Family.at_random(seed).tables([[]]))
    rooms = [
        (c.symbol, side, getattr(c, side).limit) for c in headroom(request, "A0").contracts for side in ("buy", "sell")
    ]
    symbol, side, bound = max(rooms, key=lambda entry: entry[2].room)

    verdicts = [
        headroom(request, "A0", legs=[Leg(side, Decimal(bound.room + more), symbol)]).proposal.passes for more in (0, 1)
    ]

    assert verdicts == [True, False]
