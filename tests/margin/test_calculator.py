import random
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import combinations

import pytest

from checker._margin.calculator import MarginCalculator, Unmargined
from checker._margin.pack_format import dated_schedules, in_force
from checker._margin.schedule import Credit, Month, Months, Outright, Rate, Schedule, Spread
from checker._services.rulebook import load_rulebook

ALL = Months()


def rate(initial, maintenance, percent=False):
    return Rate(Decimal(initial), Decimal(maintenance), percent)


def months_of(product, count, values=None):
    return [Month(product, f"2030-{n + 1:02}", n + 1, values and Decimal(values[n])) for n in range(count)]


def margin(schedule, nets, speculative=True):
    rows = [(month.product, month.expiry, Decimal(net)) for month, net in nets.items()]
    return MarginCalculator(schedule, nets, speculative=speculative).worksheet(rows)


def brute_force(schedule, nets, speculative):
    """Tries every order of forming spreads and then credits, one at a time. Gives the spreads and the two totals."""
    months = list(nets)

    def amounts(rate, value):
        scale = value / 100 if rate.percent else 1
        return (rate.initial if speculative else rate.maintenance) * scale, rate.maintenance * scale

    alone = [amounts(schedule.outright(month), month.value) for month in months]

    def moves(left, own):
        for a, b in combinations(range(len(months)), 2):
            one, other = months[a], months[b]
            if left[a] * left[b] < 0 and (one.product == other.product) == own:
                found = schedule.spread(one, other) if own else schedule.credit(one.product, other.product)
                if found and abs(left[a]) >= found[1] and abs(left[b]) >= found[2]:
                    after = list(left)
                    for n, lot in ((a, found[1]), (b, found[2])):
                        after[n] -= lot if left[n] > 0 else -lot
                    yield a, b, found, tuple(after)

    @cache
    def credit(left):
        best = (0, 0)
        for a, b, (percent, lot_a, lot_b), after in moves(left, own=False):
            off = [(lot_a * alone[a][c] + lot_b * alone[b][c]) * percent / 100 for c in (0, 1)]
            best = min(best, (credit(after)[0] - off[0], credit(after)[1] - off[1]))
        return best

    @cache
    def spreads(left):
        best = (0, *(sum(abs(net) * each[c] for net, each in zip(left, alone, strict=True)) for c in (0, 1)))
        best += credit(left)
        for a, _, (rate, _, _), after in moves(left, own=True):
            paid = amounts(rate, max(m.value or 0 for m in months if m.product == months[a].product))
            fewer, initial, maintenance, *off = spreads(after)
            best = min(best, (fewer - 1, initial + paid[0], maintenance + paid[1], *off))
        return best

    fewer, initial, maintenance, *off = spreads(tuple(nets.values()))
    cents = [
        Decimal(total).quantize(Decimal("0.01"), "ROUND_HALF_UP") for total in (initial + off[0], maintenance + off[1])
    ]
    return -fewer, *cents


def agrees_with_brute_force(rng, schedule, nets):
    speculative = rng.random() < 0.7
    sheet = margin(schedule, nets, speculative)
    formed = sum(line.count for line in sheet.lines if line.kind == "spread")
    assert (formed, sheet.initial, sheet.maintenance) == brute_force(schedule, nets, speculative), nets
    assert abs(sum(line.initial for line in sheet.lines) - sheet.initial) <= Decimal("0.005")
    assert margin(schedule, dict(rng.sample(list(nets.items()), len(nets))), speculative) == sheet


def random_schedule(rng, months, widest):
    def any_rate(month):
        # Few distinct figures, so that ties are common.
        return rate(rng.choice([10, 20, 30, "33.3"]), rng.choice([5, 10]), month.value and rng.random() < 0.7)

    def ratio():
        return rng.randint(1, widest), rng.randint(1, widest)

    return Schedule(
        tuple(Outright(m.product, Months(expiry=m.expiry), any_rate(m)) for m in months),
        tuple(
            Spread(a.product, Months(expiry=a.expiry), Months(first=b.number, last=b.number), ratio(), any_rate(a))
            for a, b in combinations(months, 2)
            if a.product == b.product and rng.random() < 0.8
        ),
        tuple(Credit(*names, ratio(), Decimal(rng.choice([25, 70]))) for names in ("AB", "CB") if rng.random() < 0.7),
    )


@pytest.mark.parametrize(("widest", "rounds", "size"), [(1, 300, 3), pytest.param(3, 120, 6, marks=pytest.mark.slow)])
def test_random_schedules_match_brute_force(widest, rounds, size):
    rng = random.Random(widest)
    for _ in range(rounds):
        months = months_of("A", rng.randint(2, 5)) + months_of("B", 2, ["201.5", "187.25"]) + months_of("C", 1)
        nets = {month: rng.randint(-size, size) for month in months}
        agrees_with_brute_force(rng, random_schedule(rng, months, widest), nets)


def shipped():
    expiries = [*(f"2013-{month:02}" for month in range(6, 13)), "2014-01"]
    months = [
        Month(name, e, n, Decimal(20_000 + 150 * n))
        for name in ("VX", "VM", "VN", "GV")
        for n, e in enumerate(expiries, 1)
    ]
    months += [Month("VA", expiries[n], n + 1) for n in (0, 3, 6)]
    return in_force(dated_schedules(load_rulebook()), date(2013, 6, 13)).schedule, months


@pytest.mark.parametrize(
    ("products", "held", "size"), [("VX", 6, 4), ("VM", 5, 4), ("VX VN", 6, 3), ("VA", 3, 25), ("GV", 5, 4)]
)
def test_the_shipped_schedule_matches_brute_force(products, held, size):
    rng, (schedule, months) = random.Random(products), shipped()
    months = [month for month in months if month.product in products.split()]
    for _ in range(100):
        agrees_with_brute_force(rng, schedule, {month: rng.randint(-size, size) for month in rng.sample(months, held)})


def test_a_billion_times_a_portfolio_pays_a_billion_times_its_margin():
    rng, (schedule, months) = random.Random(9), shipped()
    for _ in range(50):
        nets = {month: 6 * rng.randint(-9, 9) for month in rng.sample(months, 20)}
        large = {month: net * 10**9 for month, net in nets.items()}
        assert margin(schedule, large).initial == margin(schedule, nets).initial * 10**9


def test_the_narrowest_rate_applies_whatever_the_order():
    rates = [
        Outright("A", ALL, rate(1, 1)),
        Outright("A", Months(first=2), rate(2, 2)),
        Outright("A", Months(first=3, last=4), rate(3, 3)),
        Outright("A", Months(expiry="2030-04"), rate(4, 4)),
        Outright("A", Months(weekly=True), rate(5, 5)),
    ]
    months = [*months_of("A", 5), Month("A", "2030-01-09", None)]
    for order in (rates, rates[::-1]):
        assert [Schedule(tuple(order)).outright(month).initial for month in months] == [1, 2, 3, 4, 2, 5]


def test_a_ratio_that_fits_either_way_starts_with_the_earlier_month():
    schedule = Schedule((), (Spread("A", ALL, ALL, (2, 1), rate(1, 1)),))
    near, far = months_of("A", 2)
    assert (schedule.spread(near, far)[1:], schedule.spread(far, near)[1:]) == ((2, 1), (1, 2))


def test_part_of_a_contract_pays_outright():
    schedule = Schedule((Outright("A", ALL, rate(100, 90)),), (Spread("A", ALL, ALL, (1, 1), rate(10, 9)),))
    near, far = months_of("A", 2)
    assert margin(schedule, {near: "1.5", far: "-1.25"}).initial == 85


def test_a_percentage_needs_a_price_and_a_month_needs_a_rate():
    schedule = Schedule((Outright("A", Months(first=1, last=1), rate(30, 30, True)),))
    near, far = months_of("A", 2)
    assert margin(schedule, {near: 1}) == Unmargined("no-price", near)
    assert margin(schedule, {far: 1}) == Unmargined("no-margin-rate", far)
    assert margin(schedule, {near: 0, far: 0}).initial == 0
