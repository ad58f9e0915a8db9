"""A schedule as it stands on one day for one class of account, and the worksheet that it gives a portfolio."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from itertools import groupby

from checker._core.formatting import format_number, join_words
from checker._margin.pairing import Pair, Unsolved, best_counts
from checker._margin.schedule import Month, Rate, Schedule
from checker._result.coverage import GapCode
from checker._result.margin import MarginLine

_CENT = Decimal("0.01")
_EXACT = Context(prec=100, rounding=ROUND_HALF_UP)
_PLACES = 40
"""More decimal places than a price, a multiplier and two percentages have between them."""

_Amounts = tuple[Decimal, Decimal]
"""Initial and maintenance."""
_Holdings = tuple[tuple[int, Decimal], ...]
"""Net positions, each with its month's place in `Tariff.months`."""


@dataclass(frozen=True, slots=True)
class Worksheet:
    initial: Decimal
    maintenance: Decimal
    lines: tuple[MarginLine, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Unmargined:
    """Why a portfolio has no worksheet."""

    code: GapCode
    month: Month
    unsolved: bool = False


@dataclass(frozen=True, slots=True)
class _Offer:
    """A spread or a credit that one long month and one short month could form."""

    pair: Pair
    kind: str
    what: str
    amounts: _Amounts
    note: str | None = None


class MarginCalculator:
    """`months` are all that are held or priced that day. Only a `speculative` account pays the initial column."""

    def __init__(self, schedule: Schedule, months: Iterable[Month], *, speculative: bool) -> None:
        self.months = sorted(months, key=lambda month: (schedule.family(month.product), month.product, month.expiry))
        self._schedule, self._speculative = schedule, speculative
        self._places = {(month.product, month.expiry): n for n, month in enumerate(self.months)}
        self._families = [schedule.family(month.product) for month in self.months]
        self._outrights: dict[int, tuple[_Amounts, str]] = {}
        self._offers: dict[tuple[int, int], _Offer | Unmargined | None] = {}
        self._parts: dict[_Holdings, Worksheet | Unmargined] = {}
        with localcontext(_EXACT):
            for n, month in enumerate(self.months):
                rate = schedule.outright(month)
                if rate and (month.value is not None or not rate.percent):
                    self._outrights[n] = self._amounts(rate, month.value), self._basis(rate, month.value)

    def worksheet(self, nets: Iterable[tuple[str, str, Decimal]]) -> Worksheet | Unmargined:
        """The margin on net positions, given once each as product, expiry and signed quantity, in any order."""
        held = sorted((self._places[product, expiry], net) for product, expiry, net in nets if net)
        initial = maintenance = Decimal(0)
        lines: tuple[MarginLine, ...] = ()
        notes: tuple[str, ...] = ()
        with localcontext(_EXACT):
            for _, family in groupby(held, key=lambda holding: self._families[holding[0]]):
                holdings = tuple(family)
                part = self._parts.get(holdings) or self._parts.setdefault(holdings, self._part(holdings))
                if isinstance(part, Unmargined):
                    return part
                initial, maintenance = initial + part.initial, maintenance + part.maintenance
                lines, notes = lines + part.lines, notes + part.notes
            return Worksheet(initial.quantize(_CENT), maintenance.quantize(_CENT), lines, notes)

    def _part(self, holdings: _Holdings) -> Worksheet | Unmargined:
        for n, _ in holdings:
            if n not in self._outrights:
                rated = self._schedule.outright(self.months[n])
                return Unmargined(GapCode.NO_PRICE if rated else GapCode.NO_MARGIN_RATE, self.months[n])
        offers = []
        for key in [(long, short) for long, a in holdings if a > 0 for short, b in holdings if b < 0]:
            offer = self._offers[key] if key in self._offers else self._offers.setdefault(key, self._offer(*key))
            if isinstance(offer, Unmargined):
                return offer
            if offer:
                offers.append(offer)
        sizes: dict[Hashable, int] = {n: int(abs(net)) for n, net in holdings}
        try:
            counts = best_counts(sizes, [offer.pair for offer in offers]) if offers else []
        except Unsolved:
            return Unmargined(GapCode.NO_MARGIN_RATE, self.months[holdings[0][0]], unsolved=True)
        return self._add_up(holdings, [(offer, count) for offer, count in zip(offers, counts, strict=True) if count])

    def _add_up(self, holdings: _Holdings, formed: Sequence[tuple[_Offer, int]]) -> Worksheet:
        left: dict[Hashable, Decimal] = {n: abs(net) for n, net in holdings}
        lines, credits = [], []
        for offer, count in formed:
            line = MarginLine(offer.kind, offer.what, Decimal(count), *offer.amounts)
            if offer.kind == "credit":
                credits.append(line)
                continue
            lines.append(line)
            left[offer.pair.long] -= count * offer.pair.long_lot
            left[offer.pair.short] -= count * offer.pair.short_lot
        for n, net in holdings:
            if left[n]:
                amounts, basis = self._outrights[n]
                what = f"{'long' if net > 0 else 'short'} {self.months[n]}{basis}"
                lines.append(MarginLine("outright", what, left[n], *amounts))
        lines += credits
        return Worksheet(
            sum((line.initial for line in lines), Decimal(0)),
            sum((line.maintenance for line in lines), Decimal(0)),
            tuple(lines),
            tuple(dict.fromkeys(offer.note for offer, _ in formed if offer.note)),
        )

    def _offer(self, long: int, short: int) -> _Offer | Unmargined | None:
        one, other = self.months[long], self.months[short]
        own = one.product == other.product
        found = self._schedule.spread(one, other) if own else self._schedule.credit(one.product, other.product)
        if found is None:
            return None
        rate, longs, shorts = found
        what = f"{longs} long {one} against {shorts} short {other}"
        alone = [
            longs * a + shorts * b for a, b in zip(self._outrights[long][0], self._outrights[short][0], strict=True)
        ]
        if not isinstance(rate, Rate):
            off = [amount * rate / 100 for amount in alone]
            pair = Pair(long, short, longs, shorts, (0, 0, 0, *map(_whole, off)))
            return _Offer(pair, "credit", f"{what}, {format_number(rate)}% off both", (-off[0], -off[1]))
        note = value = None
        if rate.percent:
            if one.value is None or other.value is None:
                return Unmargined(GapCode.NO_PRICE, one if one.value is None else other)
            value, note = self._highest(one.product)
        amounts = self._amounts(rate, value)
        saved = (_whole(whole - paid) for whole, paid in zip(alone, amounts, strict=True))
        pair = Pair(long, short, longs, shorts, (1, *saved, 0, 0))
        return _Offer(pair, "spread", what + self._basis(rate, value), amounts, note)

    def _highest(self, product: str) -> tuple[Decimal, str]:
        values = {m.expiry: m.value for m in self.months if m.product == product and m.value is not None}
        dearest = max(values, key=values.__getitem__)
        return values[dearest], (
            f"A spread in {product} is charged on {dearest}, the highest in value of the months with a price that day: "
            f"{join_words(values)}. If other months were trading, the true figure may be higher."
        )

    def _columns(self, rate: Rate) -> _Amounts:
        return rate.initial if self._speculative else rate.maintenance, rate.maintenance

    def _amounts(self, rate: Rate, value: Decimal | None) -> _Amounts:
        initial, maintenance = self._columns(rate)
        return (
            (initial * value / 100, maintenance * value / 100)
            if rate.percent and value is not None
            else (initial, maintenance)
        )

    def _basis(self, rate: Rate, value: Decimal | None) -> str:
        if not rate.percent or value is None:
            return ""
        return (
            f", at {join_words(dict.fromkeys(f'{format_number(share)}%' for share in self._columns(rate)))} "
            f"of {format_number(value)}"
        )


def _whole(amount: Decimal) -> int:
    return int(amount.scaleb(_PLACES))
