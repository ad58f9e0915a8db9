"""The pure model against the batch check's SQL, on seeded random firms and rules."""

import random
from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from checker._checks.position.evidence import gather_evidence
from checker._checks.position.plan import load_plan, read_exemptions
from checker._checks.position.totals import judge_totals
from checker._engine.pipeline import prepare_run
from checker._limits.assessment import LimitStatus, Trade, TradingDay, assess
from checker._limits.book import SIDES, Book, Sides
from checker._limits.plan import plan_tests
from checker._refdata.instruments import Delta, Series
from tests.services.explain.firm import firm

PRIOR_DAY, DAY = date(2026, 11, 10), date(2026, 11, 11)
START = datetime(2026, 11, 11, 16, tzinfo=UTC)
# Few distinct sizes, so that totals often fall exactly on a level. A mini is a tenth.
FUTURES = {"VXX26": 10, "VXZ26": 10, "VXMX26": 50, "VXMZ26": 100}
WITH_OPTIONS = {"ZCZ26": 10, "XCZ26": 50, "ZCH27": 10, "OZCZ26 C450": 20, "OZCZ26 P440": 20, "OZCF27 P430": 10}
ACCOUNTS = [f"A{n}" for n in range(24)]
PERSONS = [f"P{n}" for n in range(12)]
OPTIONS = {
    "measure: each-side": 0.3,
    "when: close": 0.2,
    "persons: [P0, P1, P2, P3]": 0.15,
    "counts_as: {product: VX, weights: {VXM: 0.1}}": 0.6,
}


def random_pack(chance, grains):
    lines = ["format: 1", "pack: own", "title: Made up", "authority: house", "sources: {s: {title: Made up}}", "rules:"]
    for number in range(10):
        keys = [
            f"{chance.choice(['more_than', 'at_least'])}: {chance.randrange(20, 80, 10)}",
            f"outcome: {chance.choice(['violation', 'violation', 'accountability', 'reportable'])}",
            *(key for key, share in OPTIONS.items() if chance.random() < share and not (grains and "VX" in key)),
        ]
        if chance.random() < 0.6:
            keys.append(f"months: {chance.choice(['each', 'front'])}")
            if chance.random() < 0.7:
                keys.append(f"window: {{last_trading_days: {chance.randint(3, 7) + 18 * grains}}}")
                keys.append(f"window_opens: {chance.choice(['open', 'close'])}")
        products = "ZC" if grains else "VX, VXM"
        version = f"from: 2026-01-02, products: [{products}], cite: {{source: s}}, summary: S, kind: position"
        lines.append(f"  - {{id: own.r{number}, title: R, versions: [{{{version}, {', '.join(keys)}}}]}}")
    return "\n".join(lines)


class RandomFirm:
    def __init__(self, seed):
        chance = random.Random(seed)
        grains = seed % 3 == 1
        lots = WITH_OPTIONS if grains else FUTURES
        self.pack, self.has_close = random_pack(chance, grains), seed % 4 != 3
        # The January puts have no delta.
        self.deltas = {
            (day, symbol): Decimal(chance.randint(1, 9)) / (10 if " C" in symbol else -10)
            for day in (DAY, PRIOR_DAY)
            for symbol in lots
            if "Z26 " in symbol
        }
        self.owners = {account: chance.choice(PERSONS) for account in ACCOUNTS}
        self.gross = chance.sample(ACCOUNTS, 6)
        self.links = [chance.sample(PERSONS, 2) for _ in range(3)]
        self.opening = {
            (account, symbol): (chance.randint(0, 4) * lot, chance.randint(0, 4) * lot)
            for account in ACCOUNTS
            for symbol, lot in lots.items()
            if chance.random() < 0.6
        }
        self.fills = sorted(
            (chance.randrange(150), chance.choice(ACCOUNTS[:16]), symbol, chance.choice([-3, -2, -1, 1, 2, 3]) * lot)
            for symbol, lot in chance.choices(list(lots.items()), k=80)
        )
        self.assigned = {n for n in range(len(self.fills)) if grains and chance.random() < 0.15}
        self.exemptions = [
            f"{chance.choice(PERSONS)},{'ZC' if grains else 'VX'},{chance.choice(['long', 'short', 'both'])},"
            f"{chance.randrange(40, 120, 10)},"
            f"2026-01-02,{DAY + timedelta(days=chance.choice([-1, 0, 2, 90]))},own.r{chance.randrange(10)}"
            for _ in range(50)
        ]

    def tables(self):
        close = dict(self.opening)
        for _, account, symbol, size in self.fills:
            long, short = close.get((account, symbol), (0, 0))
            close[account, symbol] = (long + max(size, 0), short + max(-size, 0))
        closes = {PRIOR_DAY: self.opening, DAY: close if self.has_close else {}}
        rows = {
            "positions": ["date,account,symbol,long,short"]
            + [f"{day},{a},{s},{long},{short}" for day in closes for (a, s), (long, short) in closes[day].items()],
            "trades": ["trade_id,time,account,symbol,side,quantity,price,trade_type"]
            + [
                f"T{n},{START + timedelta(seconds=at)},{a},{s},{'buy' if size > 0 else 'sell'},{abs(size)},18,"
                + "assignment" * (n in self.assigned)
                for n, (at, a, s, size) in enumerate(self.fills)
            ],
            "deltas": ["date,symbol,delta", *(f"{day},{s},{delta}" for (day, s), delta in self.deltas.items())],
            "accounts": ["account,owner,basis"]
            + [f"{a},{owner},{'gross' if a in self.gross else 'net'}" for a, owner in self.owners.items()],
            "links": ["parent,child,relation", *(f"{parent},{child},controls" for parent, child in self.links)],
            "exemptions": ["person,product,side,level,from,until,rule", *self.exemptions],
        }
        return {name: "\n".join(lines) + "\n" for name, lines in rows.items()}

    def instrument(self, context, symbol):
        contract = context.contracts.resolve(symbol, DAY)
        deltas = (Delta(self.deltas[day, symbol]) for day in (DAY, PRIOR_DAY) if (day, symbol) in self.deltas)
        return Series(contract, Decimal(symbol[-3:]), *deltas) if contract.option else contract

    def trading_day(self, context, person):
        """The person's day from the firm's own numbers, with the close reached by fills."""
        group = {person, *context.aggregation.ownership.group(DAY, person)}
        own = {account for account, owner in self.owners.items() if owner in group}
        opening, trades = Book(self.gross), []
        for (account, symbol), amounts in self.opening.items():
            opening.add(account, self.instrument(context, symbol), Sides(*map(Decimal, amounts)))
        opening = opening.of_accounts(own)
        closing = opening.copy()
        for n, (at, account, symbol, size) in enumerate(self.fills):
            if account in own:
                contract = self.instrument(context, symbol)
                closing.fill(account, contract, Decimal(size))
                trades.append(Trade((int(START.timestamp()) + at) * 10**9, contract, Decimal(size), n in self.assigned))
        return TradingDay(opening, closing, trades)


def compare(folder, seed):
    """Asserts that the two agree, and returns how often each status came up."""
    made_up = RandomFirm(seed)
    with prepare_run(replace(firm(folder, pack=made_up.pack, **made_up.tables()), day=DAY)) as prepared:
        context = prepared.context
        versions = [rule.version for rule in prepared.runnable["position"]]
        tests = plan_tests(context.contracts, context.contract_days, versions, read_exemptions(context))
        days = {person: made_up.trading_day(context, person) for person in PERSONS}
        model = {
            (test.number, person, sign): assess(test, person, sign, days[person], context.config.warn_at)
            for test in tests
            for person in filter(test.limit.binds, PERSONS)
            for sign in SIDES
        }
        plan = load_plan(context, tests)
        totals = judge_totals(context, plan, context.aggregation.person_accounts)
        sql = {(r["test"], r["person"], r["sgn"]): r for r in context.db.rows(f"SELECT * FROM {totals.verdicts}")}
        reported = list(gather_evidence(context, totals))

    flagged = {key: each for key, each in model.items() if each.status not in (None, LimitStatus.WITHIN)}
    assert {key: (row["status"], row["relief"], row["peak"], row["closing"]) for key, row in sql.items()} == {
        key: (each.status, each.relief, each.peak, each.closing) for key, each in flagged.items()
    }
    for row in reported:
        each = flagged[row["test"], row["person"], row["sgn"]]
        assert each.opening == (row["opening"] if row["traded"] else None)
        assert each.peak_moment == (None if row["peak"] == row["opening"] else row["peak_at"])
        if row["instruments"]:
            assert sum(entry["quantity"] for entry in row["instruments"]) == row["sgn"] * row["peak"]
    return Counter(each.status for each in model.values())


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)], ids=["few", "many"])
def test_the_model_and_the_sql_give_every_person_the_same_verdict(tmp_path, seeds):
    seen = sum((compare(tmp_path / str(seed), seed) for seed in seeds), Counter())
    assert seen.keys() == {None, *LimitStatus}
