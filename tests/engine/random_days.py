"""Seeded days with ownership, groups and busts, and the plainest possible way to judge them."""

import random
from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

from tests.engine_runs import POSITIONS, TRADES

BEFORE, DAY, LIMIT = "2006-05-01", "2006-05-02", 5000
SYMBOLS = ("VTM06", "VTU06")


@dataclass(frozen=True)
class Trade:
    id: str
    tick: int
    account: str
    symbol: str
    size: int
    group: str = ""
    status: str = "new"

    def __str__(self):
        side = "buy" if self.size > 0 else "sell"
        time = f"{DAY} 10:{self.tick // 10:02}:{self.tick % 10:02}"
        return f"{self.id},{time},{self.account},{self.symbol},{side},{abs(self.size)},150,{self.group},{self.status}"


@dataclass
class Day:
    accounts: dict
    links: list
    opening: dict
    close: dict
    rows: list
    live: list
    has_opening: bool

    def tables(self):
        held = [(BEFORE, self.opening)] * self.has_opening + [(DAY, self.close)]
        return {
            "accounts": ["account,owner,controller", *(f"{a},{o},{c}" for a, (o, c) in self.accounts.items())],
            "links": ["parent,child,relation,percent", *(",".join(map(str, link)) for link in self.links)],
            "positions": [POSITIONS, *(f"{day},{a},{s},{n}" for day, book in held for (a, s), n in book.items())],
            "trades": [TRADES + ",group_id,status", *map(str, self.rows)],
        }


def random_links(chance, persons, count):
    pairs = chance.sample([(a, b) for a in persons for b in persons if a != b], count)
    relations = chance.choices(["owns", "controls", "acts-with", "disaggregated"], [6, 1, 1, 2], k=count)
    return [
        (*pair, how, chance.choice([4, 5, 6, Decimal("9.9"), 10, 60]) if how == "owns" else "")
        for pair, how in zip(pairs, relations, strict=True)
    ]


def random_day(seed):
    chance = random.Random(seed)
    persons = [f"P{n}" for n in range(14)]
    accounts = {f"A{n}": (chance.choice(persons), chance.choice([*persons, *[""] * 60])) for n in range(20)}
    opening = {(a, s): chance.randrange(-2500, 2501, 250) for a in accounts for s in SYMBOLS}
    rows, live = [], []
    for number in range(70):
        account, size = chance.choice(list(accounts)[:16]), chance.choice([-1, 1]) * chance.randrange(250, 4001, 250)
        trade = Trade(f"T{number}", chance.randrange(40), account, chance.choice(SYMBOLS), size)
        match chance.choices(["plain", "spread", "bust", "correct", "repeat"], [5, 2, 1, 1, 1])[0]:
            case "spread":
                near = replace(trade, symbol=SYMBOLS[0], group=f"G{number}")
                legs = [near, replace(near, symbol=SYMBOLS[1], size=-size, tick=near.tick + chance.randrange(9))]
                rows, live = rows + legs, live + legs
            case "bust":
                rows += [trade, replace(trade, status="bust")]
            case "correct":
                live.append(replace(trade, size=size * 2, status="correct"))
                rows += [trade, live[-1]]
            case how:
                live.append(trade)
                rows += [trade] * (2 if how == "repeat" else 1)
    close = dict(opening)
    for trade in live:
        close[trade.account, trade.symbol] += trade.size
    chance.shuffle(rows)
    return Day(accounts, random_links(chance, persons, 12), opening, close, rows, live, has_opening=seed % 2 == 0)


def naive_group(person, links):
    group, apart = {person}, {child for parent, child, how, _ in links if (parent, how) == (person, "disaggregated")}
    while True:
        more = {child for parent, child, how, _ in links if parent in group and how in ("controls", "acts-with")}
        more |= {parent for parent, child, how, _ in links if child in group and how == "acts-with"}
        for entity in {link[1] for link in links}:
            if sum(n for parent, child, how, n in links if parent in group and (child, how) == (entity, "owns")) >= 10:
                more.add(entity)
        if more - apart <= group:
            return group
        group |= more - apart


def naive_breaches(day):
    """For each person and side over the limit: the peak, the tick at which it began, and whether it was cured."""
    persons = {name for names in day.accounts.values() for name in names if name} | {
        n for link in day.links for n in link[:2]
    }
    found = {}
    for person in persons:
        group = naive_group(person, day.links)
        own = {account for account, names in day.accounts.items() if group & set(names)}
        steps = defaultdict(int)
        for trade in (trade for trade in day.live if trade.account in own):
            legs = [t.tick for t in day.live if t.group == trade.group] if trade.group else [trade.tick]
            steps[min(legs)] += trade.size
        path = [(None, sum(n for (account, _), n in day.opening.items() if account in own))]
        for tick in sorted(steps):
            path.append((tick, path[-1][1] + steps[tick]))
        for sign in (1, -1):
            if over := [(tick, net) for tick, net in path if sign * net > LIMIT]:
                found[person, sign] = (
                    sign * max(sign * net for _, net in over),
                    over[0][0],
                    sign * path[-1][1] <= LIMIT,
                )
    return found
