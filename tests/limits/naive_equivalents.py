"""Two made-up exchanges, and their position rules as plain loops that share no code with the checker."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from itertools import product as every
from typing import NamedTuple

CLOSED = {"ONE": date(2026, 3, 12), "TWO": date(2026, 3, 17)}
STAKE = {"ONE": 25, "TWO": 50}
LAST_TRADING_DAY = date(2026, 3, 20)
"""Of every March contract. No other month ends within the books' dates."""
SPOT_STEPS = {date(2026, 3, 16): 50, date(2026, 3, 18): 40, date(2026, 3, 19): 30}
"""QA's spot-month levels, each from that day's close."""
LIMITS = {
    ("one.limit.single-month", "QA"): 60,
    ("one.limit.all-months", "QA"): 70,
    ("one.limit.all-months", "QB"): 70,
    ("two.limit.single-month", "QZ"): 40,
    ("two.limit.all-months", "QZ"): 50,
}
SPOT, REPORTABLE = "one.limit.spot-month", 60
LEGS = {
    # Base product, ratio, months later
    "QA": [("QA", 1, 0)],
    "QB": [("QB", 1, 0)],
    "QM": [("QA", Decimal(1) / 3, 0)],
    "QS": [("QA", 1, 0), ("QB", -2, 0)],
    "QT": [("QA", 1, 0), ("QA", -1, 2)],
    "QD": [("QA", 1, 0)],
    "QC": [("QA", 1, 0)],
    "QZ": [("QZ", 1, 0)],
}
WITH_OPTIONS = ("QA", "QM", "QS", "QT", "QC", "QZ")
TERMS = {
    "QM": "equivalents: [{product: QA, per: 3}]",
    "QS": "equivalents: [{product: QA}, {product: QB, factor: -2}]",
    "QT": "equivalents: [{product: QA}, {product: QA, factor: -1, months_later: 2}]",
    "QD": "equivalents: [{product: QA}], diminishing: true",
    "QC": "equivalents: [{product: QA}], cash_settled: true",
    "QA": "spot_month_start: [go_to: third friday, add_business_days: -4]",
}
RULES = {
    SPOT: "products: [QA], months: each, window: {spot_month: true}, more_than: 50, steps: ["
    "{window: {from_last_trading_day: [add_business_days: -2]}, more_than: 40},"
    "{window: {from_last_trading_day: [add_business_days: -1]}, more_than: 30}]",
    "one.limit.single-month": "products: [QA], months: each, window: {spot_month: false}, more_than: 60",
    "one.limit.all-months": "products: [QA, QB], more_than: 70",
    "one.reportable": "products: [QA, QM], months: each, measure: each-side, when: close, at_least: 60, "
    "outcome: reportable",
    "two.limit.single-month": "products: [QZ], months: each, more_than: 40",
    "two.limit.all-months": "products: [QZ], more_than: 50",
}


def exchange_of(product):
    return "TWO" if product == "QZ" else "ONE"


def pack(exchange):
    name, zone = exchange.lower(), "America/Chicago" if exchange == "ONE" else "Europe/London"
    lines = [
        f"format: 1\npack: {name}\ntitle: Made up\nauthority: exchange\nexchange: {exchange}",
        "sources: {s: {title: Made up}}",
        f"aggregation: [{{from: 2020-01-02, owns_at_least: {STAKE[exchange]}, cite: {{source: s}}}}]",
        f"calendars: [{{id: {name}, time_zone: {zone}, from: 2020-01-01, until: 2030-12-31,",
        f"  closed: [{CLOSED[exchange]}]}}]",
        "terms:",
    ]
    for product in (each for each in LEGS if exchange_of(each) == exchange):
        keys = [f"from: 2020-01-02, calendar: {name}, cycle: HKN, final_settlement: [go_to: third friday]"]
        keys += [TERMS[product]] if product in TERMS else []
        if product in WITH_OPTIONS:
            into = "exercises_into: {H: H, JK: K}"
            keys.append(f"options: [{{symbol: O{product}, expires: [go_to: third friday], {into}}}]")
        lines.append(f"  - {{product: {product}, name: Made up, versions: [{{{', '.join(keys)}}}]}}")
    lines.append("rules:")
    common = "from: 2020-01-02, cite: {source: s}, summary: Made up., kind: position"
    lines += [
        f"  - {{id: {rule}, title: Made up, versions: [{{{common}, {keys}}}]}}"
        for rule, keys in RULES.items()
        if rule.startswith(name)
    ]
    return "\n".join(lines)


class Instrument(NamedTuple):
    product: str
    month: int
    right: str = ""
    strike: str = ""

    @property
    def future_month(self):
        return 5 if self.month == 4 else self.month

    def alive(self, day):
        return self.month > 3 or day <= LAST_TRADING_DAY


class Trade(NamedTuple):
    minute: int
    account: str
    instrument: Instrument
    quantity: int
    assigned: bool = False


class Verdict(NamedTuple):
    outcome: str
    observed: Decimal
    threshold: int
    why: str
    lacking: tuple = ()
    """The day, account and product of each option that has no delta."""


def is_open(exchange, day):
    return day.weekday() < 5 and day != CLOSED[exchange]


def day_before(exchange, day):
    day -= timedelta(1)
    return day if is_open(exchange, day) else day_before(exchange, day)


def rounded(number, places):
    return Decimal(number).quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def accounts_of(book, person, exchange):
    """Returns the accounts that count toward a person under one exchange's ownership test."""
    group, size = {person}, 0
    while size < len(group):
        size, stakes = len(group), Counter()
        for parent, child, relation, percent in book.links:
            if parent in group:
                stakes[child] += Decimal(percent or 100)
            if child in group and relation == "acts-with":
                stakes[parent] += 100
        group |= {name for name, stake in stakes.items() if stake >= STAKE[exchange]}
    return {account for account, owner in book.owners.items() if owner in group}


@cache
def legs(instrument, day, base, month, part):
    """Returns the ratio of each leg that is in a total. With no month it spans all; with no part, both kinds."""
    if not instrument.alive(day) or (part and (part == "cash-settled") != (instrument.product == "QC")):
        return []
    share = 1
    if instrument.product == "QD" and instrument.month == day.month:
        days = [n for n in range(1, 32) if is_open("ONE", day.replace(day=n))]
        share = Decimal(sum(n >= day.day for n in days)) / len(days)
    return [
        rounded(factor * share, 12)
        for product, factor, later in LEGS[instrument.product]
        if product == base and month in (None, instrument.future_month + later)
    ]


class Total:
    """One person's total on one day, on one side. Its amounts are positive on that side."""

    def __init__(self, book, accounts, day, base, month, part, sign):
        self.book, self.day, self.sign = book, day, sign
        self.before = day_before(exchange_of(base), day)
        self.legs = lambda instrument: legs(instrument, day, base, month, part)
        self.close = {
            (account, each): quantity
            for account in accounts
            for each, quantity in book.closes[day][account].items()
            if self.legs(each)
        }
        self.trades, earlier = (
            [trade for trade in book.trades[when] if trade.account in accounts and self.legs(trade.instrument)]
            for when in (day, self.before)
        )
        self.assigned_before = any(trade.assigned for trade in earlier)

    def deltas(self, account, option):
        """Returns the day's delta and the previous day's, either standing in for the other, or None."""
        both = [
            self.book.deltas.get((day, option), self.book.row_deltas.get((day, account, option)))
            for day in (self.day, self.before)
        ]
        known = [delta for delta in both if delta is not None]
        return (known[0], known[-1]) if known else None

    def worth(self, holdings):
        """Returns the total by the day's deltas and by the previous day's."""
        totals, unknown = [0, 0], Counter()
        for (account, each), quantity in holdings.items():
            if deltas := self.deltas(account, each) if each.right else (1, 1):
                for n, delta in enumerate(deltas):
                    totals[n] += self.sign * quantity * rounded(sum(self.legs(each)) * delta, 12)
            else:
                unknown[each] += quantity
        worst = sum(
            max(0, self.sign * quantity * sum(self.legs(each)) * (1 if each.right == "C" else -1))
            for each, quantity in unknown.items()
        )
        return [rounded(total + worst, 4) for total in totals]

    def path(self, assignments=True):
        """Returns the total that counts at the opening, after each moment of trading, and at the close."""
        held, path = Counter(self.close), []
        for trade in self.trades:
            held[trade.account, trade.instrument] -= trade.quantity
        for minute in sorted({trade.minute for trade in self.trades}):
            path.append(min(self.worth(held)))
            for trade in self.trades:
                if trade.minute == minute and (assignments or not trade.assigned):
                    held[trade.account, trade.instrument] += trade.quantity
        last = self.worth(held)
        return [*path, min(last), last[0] if self.day == LAST_TRADING_DAY else min(last)]

    def judge(self, level, exemption, close_only=False, next_level=None):
        """Returns the verdict against one level, or None. `next_level` takes over at the close."""
        moments = slice(-1, None) if close_only else slice(None)
        path, allowed = self.path()[moments], max(level, exemption)
        peak, own = max(path), self.worth(self.close)[0]
        if peak <= allowed:
            if own > allowed and not next_level:
                return Verdict("warning", own, allowed, "grace for deltas")
            return Verdict("exempt", peak, level, "exempt") if peak > level else None
        if max(self.path(assignments=False)[moments]) <= allowed:
            return Verdict("warning", peak, allowed, "grace for assignment")
        lines = [line for line, quantity in self.close.items() if quantity]
        moved = [(trade.account, trade.instrument) for trade in self.trades if trade.assigned or not close_only]
        options = [(account, each) for account, each in lines + moved if each.right]
        lacking = {line for line in options if not self.deltas(*line)}
        # A delta cannot matter where the legs cancel, or where the person's accounts hold a series both ways.
        nets = {each: sum(self.close.get(line, 0) for line in lacking if line[1] == each) for _, each in lacking}
        if any(sum(self.legs(each)) and (nets[each] or (name, each) in moved) for name, each in lacking):
            rows = tuple((self.day, name, each.product) for name, each in lacking)
            return Verdict("review", peak, allowed, "missing delta", rows)
        if (options or self.assigned_before) and path[0] == peak and path[-1] <= max(next_level or level, exemption):
            return Verdict("review", peak, allowed, "day after")
        if self.sign > 0 and max(path[0], path[-1]) <= allowed:
            minute = sorted({trade.minute for trade in self.trades})[path.index(peak) - 1]
            if all(trade.quantity < 0 for trade in self.trades if trade.minute == minute):
                return Verdict("violation", peak, allowed, "long between the closes by a sale")
        return Verdict("violation", peak, allowed, "over an exemption" if exemption else "violation")


def tests_on(day):
    """Yields each total of a day as (rule, base, month, part), with its levels as arguments of `Total.judge`."""
    for (rule, base), level in LIMITS.items():
        for month in (3, 5, 7) if "single" in rule else (None,):
            if (base, month) != ("QA", 3) or day <= min(SPOT_STEPS):
                yield (rule, base, month, None), [{"level": level}]
    earlier = [level for start, level in SPOT_STEPS.items() if start < day]
    levels = [{"level": level, "next_level": SPOT_STEPS.get(day)} for level in earlier[-1:]]
    levels += [{"level": SPOT_STEPS[day], "close_only": True}] if day in SPOT_STEPS else []
    for part in ("physical", "cash-settled"):
        yield (SPOT, "QA", 3, part), levels


def reportable(book, accounts, day):
    """Yields each side and quadrant that reaches the level, as (product, month, part, sign) and its size."""
    sides = defaultdict(int)
    for account in accounts:
        for each, quantity in book.closes[day][account].items():
            if each.product in ("QA", "QM"):
                part = {"C": "calls", "P": "puts"}.get(each.right)
                sides[each.product, each.future_month, part, 1 if quantity > 0 else -1] += abs(quantity)
    yield from ((key, size) for key, size in sides.items() if size >= REPORTABLE)


def judge(book):
    """Returns the verdicts by (rule, day, person, product, month, part, sign). `observed` is without its sign."""
    found = {}
    for day, person, exchange in every(book.days, book.persons, STAKE):
        if not is_open(exchange, day):
            continue
        accounts = accounts_of(book, person, exchange)
        for ((rule, base, month, part), levels), sign in every(tests_on(day), (1, -1)):
            if exchange_of(base) == exchange:
                total = Total(book, accounts, day, base, month, part, sign)
                exemption = book.exemptions.get((person, rule, base, sign), 0)
                verdicts = [total.judge(exemption=exemption, **level) for level in levels]
                if any(verdicts):
                    key = rule, day, person, base, month, part if part == "cash-settled" else None, sign
                    found[key] = max(filter(None, verdicts), key=gravity)
        for key, size in reportable(book, accounts, day) if exchange == "ONE" else ():
            why = f"reportable {'long' if key[3] > 0 else 'short'} {key[2] or 'futures'}"
            found["one.reportable", day, person, *key] = Verdict("reportable", size, REPORTABLE, why)
    return found


def gravity(verdict):
    """Returns what decides between two steps on one day: a breach before grace or an exemption, and then the excess."""
    return {"exempt": 0, "warning": 1}.get(verdict.outcome, 2), verdict.observed - verdict.threshold
