"""Gives every row its slot: one contract on one date.

Python sees only the distinct spellings, dates and quarter hours. The rows then join to its answers on equality.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from checker._checks.context import QUARTER, ContractDay, RunContext
from checker._refdata.expiries import Contract
from checker._refdata.symbols import Symbol, UnknownProduct, UnreadableSymbol
from checker._result.coverage import GapCode
from checker._sql.database import BIG, BOOL, DATE, INT, SECOND, STRING

TIMED = ("trades", "orders", "quotes")
DATED = ("positions", "prices")
_UNSTATED = "DATE '0001-01-01'"
_STATED = f"coalesce(t.trade_date, {_UNSTATED})"


@dataclass(frozen=True)
class Fault:
    """Why rows have no slot."""

    code: GapCode | None
    """None for a product that the config ignores."""
    message: str
    product: str | None = None


@dataclass
class Placing:
    faults: list[Fault] = field(default_factory=list)
    days: dict[str, set[date]] = field(default_factory=lambda: defaultdict(set))
    """The dates that each table has rows on, judged or not."""
    slots: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    """The slots that each table has rows in."""
    faulty: set[str] = field(default_factory=set)
    """The tables with rows that have no slot."""
    ignored: set[str] = field(default_factory=set)
    """The config's ignore_products, as products and roots."""


def place_rows(run: RunContext) -> Placing:
    """Makes slots, openings, clocks and NAME_placed. A placed row has either a `slot` or a `fault`."""
    placer = _Placer(run)
    placer.state_settlements()
    placer.sight()
    placer.place()
    placer.open_days()
    placer.publish()
    return placer.placing


class _Placer:
    def __init__(self, run: RunContext) -> None:
        self.run, self.db, self.contracts = run, run.db, run.contracts
        ignored = (" ".join(name.upper().split()) for name in run.config.ignore_products)
        self.placing = Placing(ignored={self.contracts.symbols.product(name) or name for name in ignored})
        self.symbols: dict[str, Symbol | UnknownProduct | UnreadableSymbol] = {}
        self.numbers: dict[tuple[date, Contract], int] = {}
        self.faults: dict[Fault, int] = {}
        self.wanted: list[tuple[str, str, date]] = []
        self.openings: list[tuple[int, int]] = []

    def symbol(self, spelling: str) -> Symbol | UnknownProduct | UnreadableSymbol:
        if spelling not in self.symbols:
            self.symbols[spelling] = self.contracts.symbols.read(spelling)
        return self.symbols[spelling]

    def state_settlements(self) -> None:
        if not self.run.has("contracts.final_settlement"):
            return
        for row in self.db.rows("SELECT * FROM contracts_in WHERE final_settlement IS NOT NULL ORDER BY row_id"):
            settles = row["final_settlement"]
            contract = self.contracts.resolve(row["spelling"], date(max(settles.year - 1, 1), 1, 1))
            if isinstance(contract, Contract):
                self.contracts.state_settlement(contract, settles)

    def sight(self) -> None:
        """Finds each table's distinct spellings and dates, working out the trade date where rows have times."""
        db, timed = self.db, [table for table in TIMED if self.run.has(table)]
        db.store("sightings", " UNION ALL ".join(map(self._sightings, timed or TIMED[:1])))
        spellings = [row["spelling"] for row in db.rows("SELECT DISTINCT spelling FROM sightings")]
        products = [s.product if isinstance(s := self.symbol(spelling), Symbol) else "" for spelling in spellings]
        db.put("spelt", zip(spellings, products, strict=True), spelling=STRING, product=STRING)
        quarters = db.rows("SELECT DISTINCT product, quarter FROM sightings s JOIN spelt p ON p.spelling = s.spelling")
        clocks = [(row["product"], row["quarter"], *self._clock(row["product"], row["quarter"])) for row in quarters]
        db.put("product_clocks", clocks, product=STRING, quarter=BIG, day=DATE, utc_offset=BIG, closed_day=BOOL)
        db.name(
            "timed_sightings",
            """
            SELECT s.*, CASE WHEN s.stated = DATE '0001-01-01' THEN c.day ELSE s.stated END AS day,
                   c.utc_offset, c.closed_day
            FROM sightings s
            JOIN spelt p ON p.spelling = s.spelling
            JOIN product_clocks c ON c.product = p.product AND c.quarter = s.quarter
            """,
        )
        parts = ["SELECT DISTINCT table_name, spelling, day FROM timed_sightings"]
        parts += [f"SELECT DISTINCT '{table}', spelling, day FROM {table}_in" for table in DATED]
        self.wanted = sorted((r["table_name"], r["spelling"], r["day"]) for r in db.rows(" UNION ALL ".join(parts)))
        for table, _, day in self.wanted:
            self.placing.days[table].add(day)

    def _sightings(self, table: str) -> str:
        stated, column = (_STATED, ", trade_date") if self.run.has(f"{table}.trade_date") else (_UNSTATED, "")
        return f"""
            SELECT '{table}' AS table_name, spelling, {stated} AS stated, quarter
            FROM (SELECT DISTINCT spelling, instant // {QUARTER} AS quarter{column} FROM {table}_in) AS t
        """

    def _clock(self, product: str, quarter: int) -> tuple[date, int, bool]:
        moment = datetime.fromtimestamp(quarter * QUARTER // SECOND, UTC)
        calendar = self.contracts.calendar(product, moment.date()) if product else self.contracts.home
        local = moment.astimezone(calendar.zone)
        day = self.contracts.trade_date(product, moment) if product else local.date()
        offset = int((local.replace(tzinfo=UTC) - moment).total_seconds())
        return day, offset * SECOND, calendar.is_known_shut(local.date())

    def place(self) -> None:
        places: dict[tuple[str, date], tuple[int | None, int | None, bool, bool]] = {}
        for table, spelling, day in self.wanted:
            if (spelling, day) not in places:
                symbol = self.symbol(spelling)
                found, tas = self._locate(symbol, day), isinstance(symbol, Symbol) and symbol.tas
                fault = self.faults.setdefault(found, len(self.faults)) if isinstance(found, Fault) else None
                places[spelling, day] = (None if isinstance(found, Fault) else found, fault, self.run.judges(day), tas)
            slot = places[spelling, day][0]
            if slot is None:
                self.placing.faulty.add(table)
            else:
                self.placing.slots[table].add(slot)
        self.placing.faults = list(self.faults)
        rows = ((*key, *value) for key, value in places.items())
        self.db.put("places", rows, spelling=STRING, day=DATE, slot=INT, fault=INT, judged=BOOL, tas=BOOL)

    def _locate(self, symbol: Symbol | UnknownProduct | UnreadableSymbol, day: date) -> int | Fault:
        if isinstance(symbol, UnknownProduct):
            if symbol.root in self.placing.ignored:
                return Fault(None, symbol.root)
            fix = "Add a pack for it, map it under product_aliases in the config, or list it under ignore_products."
            return Fault(GapCode.UNKNOWN_PRODUCT, f"No pack knows the product {symbol.root}. {fix}", symbol.root)
        if isinstance(symbol, Symbol):
            product = self.run.rulebook.products[symbol.product]
            if product.on(day) is None or not self.contracts.calendar(symbol.product, day).covers(day):
                spans = ", ".join(f"{t.first_day} to {t.last_day or 'now'}" for t in product.terms)
                message = f"The packs have no terms for {product.symbol} on these rows' dates, only for {spans}."
                if product.symbol in self.placing.ignored:
                    return Fault(None, product.symbol)
                return Fault(GapCode.NO_RULES, f"{message} Check the dates, or add a pack.", product.symbol)
        contract = self.contracts.of(symbol, day) if isinstance(symbol, Symbol) else symbol
        if isinstance(contract, UnreadableSymbol):
            return Fault(GapCode.REJECTED_ROW, f"{contract.cause}; {contract.fix}.", contract.product)
        return self._slot(day, contract)

    def _slot(self, day: date, contract: Contract) -> int:
        if (day, contract) not in self.numbers:
            slots, closes = self.run.slots, self.placing.days["positions"]
            before = self.contracts.calendar(contract.product, day).add(day, -1)
            has_opening = self.run.has("trades") and before in closes
            terms = self.contracts.terms(contract.product, day)
            self.numbers[day, contract] = len(slots)
            slots.append(
                ContractDay(len(slots), day, contract, terms, self.run.judges(day), day in closes, has_opening)
            )
        return self.numbers[day, contract]

    def open_days(self) -> None:
        """Carries each close into the next judged day, so that a contract sold out that day has a slot in it too."""
        if not self.run.has("trades"):
            return
        days = {day for day in self.placing.days["positions"] | self.placing.days["trades"] if self.run.judges(day)}
        for number in sorted(self.placing.slots["positions"]):
            earlier = self.run.slots[number]
            for day in self._days_opened_by(earlier):
                current = self.run.rulebook.products[earlier.product].on(day) is not None
                if day in days and current and day <= earlier.contract.final_settlement:
                    self.openings.append((self._slot(day, earlier.contract), number))

    def _days_opened_by(self, slot: ContractDay) -> Iterator[date]:
        """The next business day, and any closed days before it that rows may be dated on."""
        calendar = self.contracts.calendar(slot.product, slot.day)
        if calendar.is_open(slot.day):
            following = calendar.add(slot.day, 1)
            yield from map(date.fromordinal, range(slot.day.toordinal() + 1, following.toordinal() + 1))

    def publish(self) -> None:
        db = self.db
        markets: dict[tuple[date, str], int] = {}
        slots = (
            (s.number, s.day, s.product, s.contract.expiry, s.judged, s.day <= s.contract.last_trading_day,
             s.day == s.contract.final_settlement, s.day > s.contract.final_settlement, s.has_close, s.has_opening,
             s.terms.vega_per_lot is not None, markets.setdefault((s.day, s.product), len(markets)))
            for s in self.run.slots
        )  # fmt: skip
        db.put(
            "slots", slots, slot=INT, day=DATE, product=STRING, expiry=STRING, judged=BOOL, trading=BOOL, settles=BOOL,
            settled=BOOL, has_close=BOOL, has_opening=BOOL, in_vega=BOOL, market=INT,
        )  # fmt: skip
        faults = [(n, fault.code or "ignored", fault.message, fault.product) for fault, n in self.faults.items()]
        db.put("faults", faults, fault=INT, code=STRING, cause=STRING, product=STRING)
        db.put("openings", self.openings, slot=INT, earlier_slot=INT)
        self._join_timed_rows()
        for table in DATED:
            db.view(
                f"{table}_placed",
                f"""
                SELECT t.*, p.slot, p.fault, p.judged
                FROM {table}_in t JOIN places p ON p.spelling = t.spelling AND p.day = t.day
                """,
            )

    def _join_timed_rows(self) -> None:
        """Every pass over the rows pays for this join, so it has no more keys than it takes to tell places apart."""
        db = self.db
        placed = "timed_sightings t JOIN places p ON p.spelling = t.spelling AND p.day = t.day"
        db.store(
            "clocks",
            f"SELECT DISTINCT p.slot, t.quarter, t.utc_offset, t.closed_day FROM {placed} WHERE p.slot IS NOT NULL",
        )
        for table in TIMED:
            keys = {"spelling": "t.spelling"}
            spellings = [spelling for name, spelling, _ in self.wanted if name == table]
            if len(set(spellings)) < len(spellings):
                keys["quarter"] = f"t.instant // {QUARTER}"
                keys |= {"stated": _STATED} if self.run.has(f"{table}.trade_date") else {}
            if not spellings:
                nothing = "SELECT t.*, p.day, p.slot, p.fault, p.judged, p.tas, FALSE AS in_vega, 0 AS market"
                db.view(f"{table}_placed", f"{nothing} FROM {table}_in t CROSS JOIN places p WHERE FALSE")
                continue
            db.store(
                f"{table}_places",
                f"""
                SELECT DISTINCT {", ".join(f"t.{key}" for key in keys)}, t.day, p.slot, p.fault, p.judged, p.tas,
                       coalesce(s.in_vega, FALSE) AS in_vega, s.market
                FROM {placed} LEFT JOIN slots s ON s.slot = p.slot WHERE t.table_name = '{table}'
                """,
            )
            db.name(
                f"{table}_placed",
                f"""
                SELECT t.*, p.day, p.slot, p.fault, p.judged, p.tas, p.in_vega, p.market
                FROM {table}_in t JOIN {table}_places p ON {" AND ".join(f"p.{key} = {keys[key]}" for key in keys)}
                """,
            )
