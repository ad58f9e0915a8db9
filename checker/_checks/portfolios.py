"""Each account's closing portfolio, margined under the schedule in force on its date."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Context, Decimal

from checker._checks.context import ContractDay, RunContext
from checker._margin.calculator import MarginCalculator, Unmargined, Worksheet
from checker._margin.pack_format import LIFE, DatedSchedule, dated_schedules, in_force, latest
from checker._margin.schedule import Month
from checker._packs.model import RuleVersion
from checker._result.coverage import GapCode
from checker._sql.database import BOOL, DATE, Row

_WIDE = Context(prec=60)
_ADD_RATES = "Add the rates with: pitcheck rules import margins FILE --from DATE, and give the new pack with --rules."

_BALANCES = """
    SELECT day, account, max(equity) AS equity, max(margin_charged) AS margin_charged,
           coalesce(min(equity) <> max(equity), FALSE) AS two_equity,
           coalesce(min(margin_charged) <> max(margin_charged), FALSE) AS two_margin_charged,
           list_sort(array_agg(ref)) AS refs
    FROM balances_in GROUP BY day, account
"""
# A portfolio is spelt as text, so that Python meets each distinct one once.
_PORTFOLIOS = """
    SELECT p.day, p.account, p.spelt, t.account_type, t.basis, c.cause AS doubt,
           b.equity, b.margin_charged, b.two_equity, b.two_margin_charged, b.refs
    FROM (
        SELECT h.day, h.account, d.scheduled,
               array_to_string(list_sort(array_agg(
                   CAST(h.slot AS VARCHAR) || ':' || CAST(h.longs - h.shorts AS VARCHAR)
               )), ' ') AS spelt
        FROM holdings h JOIN margin_days d ON d.day = h.day
        WHERE h.close_rows > 0
        GROUP BY h.day, h.account, d.scheduled
    ) AS p
    LEFT JOIN account_terms t ON t.day = p.day AND t.account = p.account
    LEFT JOIN account_balances b ON b.day = p.day AND b.account = p.account
    LEFT JOIN (SELECT account, min(cause) AS cause FROM doubts GROUP BY account) AS c ON c.account = p.account
    WHERE p.scheduled OR b.account IS NOT NULL
"""


@dataclass(frozen=True)
class MissingData:
    """Why a portfolio could not be margined, in words that serve for every account with that cause."""

    code: GapCode
    words: str


@dataclass(frozen=True, slots=True)
class Portfolio:
    margin: Worksheet | MissingData
    products: tuple[str, ...]
    versions: tuple[RuleVersion, ...]
    """One for each margin rule that is in force for something in it."""


class Portfolios:
    def __init__(self, run: RunContext, versions: Sequence[RuleVersion]) -> None:
        self._run, self._versions = run, set(versions)
        self.has_balances = run.has("positions") and run.has("balances.equity|balances.margin_charged")
        self._editions = dated_schedules(run.rulebook)
        self._slots: dict[date, list[ContractDay]] = defaultdict(list)
        for slot in run.slots:
            if slot.judged and slot.has_close:
                self._slots[slot.day].append(slot)
        self._in_force = {day: in_force(self._editions, day) for day in self._slots}
        self._values: dict[int, Decimal] = {}
        self._price_refs: dict[tuple[date, str], list[int]] = defaultdict(list)
        self._tariffs: dict[tuple[date, bool], MarginCalculator] = {}
        self._known: dict[tuple[str, bool], Portfolio] = {}
        self._rules: dict[tuple[date, tuple[str, ...]], tuple[RuleVersion, ...]] = {}
        self._lacks: dict[tuple[date, Unmargined], MissingData] = {}

    def accounts(self) -> Iterator[tuple[Row, Portfolio]]:
        """Each account and date that has position rows, and either a schedule or a balance to be judged."""
        db, scheduled = self._run.db, [day for day, ruling in self._in_force.items() if ruling.editions]
        if not scheduled and not self.has_balances:
            return
        days = self._in_force if self.has_balances else scheduled
        db.put("margin_days", ((day, day in scheduled) for day in days), day=DATE, scheduled=BOOL)
        db.store("account_balances", _BALANCES)
        db.store("portfolios", _PORTFOLIOS)
        self._read_prices()
        for row in db.rows("SELECT * FROM portfolios ORDER BY day, account"):
            key = row["spelt"], row["account_type"] in (None, "speculator")
            yield row, self._known.get(key) or self._known.setdefault(key, self._portfolio(row["day"], *key))

    def editions(self, day: date, products: Sequence[str]) -> list[DatedSchedule]:
        ruling = self._in_force[day].editions
        return list(dict.fromkeys(ruling[product] for product in products if product in ruling))

    def price_refs(self, day: date, products: Sequence[str]) -> list[int]:
        return [ref for product in products for ref in self._price_refs.get((day, product), ())]

    def _read_prices(self) -> None:
        """Only for products that are margined by value. A month with two different prices has none."""
        by_value = {
            (day, each.product)
            for day, ruling in self._in_force.items()
            for rates in (ruling.schedule.outrights, ruling.schedule.spreads)
            for each in rates
            if each.rate.percent
        }
        slots = [s for slots in self._slots.values() for s in slots if (s.day, s.product) in by_value and _trading(s)]
        if not slots or not self._run.has("prices"):
            return
        for row in self._run.db.rows(f"""
            SELECT slot, max(settle) AS settle, max(multiplier) AS multiplier, list_sort(array_agg(ref)) AS refs
            FROM prices WHERE slot IN ({", ".join(str(slot.number) for slot in slots)})
            GROUP BY slot HAVING min(settle) = max(settle) AND coalesce(min(multiplier) = max(multiplier), TRUE)
            ORDER BY slot
        """):
            slot = self._run.slots[row["slot"]]
            multiplier = slot.terms.multiplier if row["multiplier"] is None else row["multiplier"]
            if multiplier and min(multiplier, row["settle"]) > 0:
                self._values[slot.number] = _WIDE.multiply(row["settle"], multiplier).normalize(_WIDE)
                self._price_refs[slot.day, slot.product] += row["refs"]

    def _portfolio(self, day: date, spelt: str, speculative: bool) -> Portfolio:
        parts = (part.split(":") for part in spelt.split())
        held = [(self._run.slots[int(number)], Decimal(net)) for number, net in parts]
        if (day, speculative) not in self._tariffs:
            months = map(self._month, filter(_trading, self._slots[day]))
            self._tariffs[day, speculative] = MarginCalculator(
                self._in_force[day].schedule, months, speculative=speculative
            )
        nets = [(slot.product, slot.contract.expiry, net) for slot, net in held if _trading(slot)]
        sheet = self._tariffs[day, speculative].worksheet(nets)
        products = tuple(sorted({slot.product for slot, _ in held}))
        if (day, products) not in self._rules:
            found = (v for slot, _ in held for v in self._run.in_force(slot) if v in self._versions)
            by_rule = {version.rule: version for version in sorted(found, key=lambda v: (v.general, v.key))}
            self._rules[day, products] = tuple(by_rule.values())
        if isinstance(sheet, Worksheet):
            return Portfolio(sheet, products, self._rules[day, products])
        lack = self._lacks.get((day, sheet)) or self._lacks.setdefault((day, sheet), self._lack(day, sheet))
        return Portfolio(lack, products, self._rules[day, products])

    def _month(self, slot: ContractDay) -> Month:
        contract, front = slot.contract, self._run.contracts.front_month(slot.product, slot.day).month
        number = (contract.month.year - front.year) * 12 + contract.month.month - front.month + 1
        return Month(slot.product, contract.expiry, None if contract.week else number, self._values.get(slot.number))

    def _lack(self, day: date, why: Unmargined) -> MissingData:
        product = why.month.product
        edition = latest(self._editions, day).get(product)
        if why.unsolved:
            words = f"The solver's pairing of {product} spreads could not be verified. Check the positions' sizes."
        elif why.code is GapCode.NO_PRICE:
            words = (
                f"{why.month} is margined on its value. Give it one settlement price above zero for each date in the "
                "prices table, with a multiplier if the packs have none."
            )
        elif edition is None:
            words = f"No margin schedule covers {product} then. {_ADD_RATES}"
        elif edition.last_day < day:
            words = (
                f"The last margin schedule for {product} ended on {edition.last_day}, and none is applied for more "
                f"than {LIFE.days + 1} days. {_ADD_RATES}"
            )
        else:
            words = f"The margin schedule of {edition.first_day} has no rate for {why.month}. {_ADD_RATES}"
        return MissingData(why.code, words)


def _trading(slot: ContractDay) -> bool:
    return slot.day <= slot.contract.last_trading_day
