"""Matches every row to one contract on one date.

Python sees only the distinct symbols, dates and quarter hours. The rows then join to its answers on equality.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache
from typing import NamedTuple

from checker._prepare.run import QUARTER, TIMED_TABLES, ResolvedRun, StagedRun
from checker._refdata.contract_day import ContractDay
from checker._refdata.expiries import Contract
from checker._refdata.symbols import Symbol, UnknownProduct, UnreadableSymbol
from checker._result.coverage import GapCode
from checker._sql.database import BIG, BOOL, DATE, INT, SECOND, STRING
from checker._sql.relation import Relation, subquery

_DATED = ("positions", "prices")
_UNSTATED = "DATE '0001-01-01'"
_STATED = f"coalesce(t.trade_date, {_UNSTATED})"


class _Cause(NamedTuple):
    """Why rows have no slot."""

    code: GapCode | None
    """None for a product that the config ignores."""
    message: str
    product: str | None = None


class _Sighting(NamedTuple):
    """A symbol, as written, that a table has on a date."""

    table: str
    spelling: str
    day: date


def resolve_contracts(run: StagedRun) -> ResolvedRun:
    """Returns the run with each row matched to its `ContractDay`, or to the cause for which it has none."""
    _apply_stated_settlements(run)
    timed = _date_timed_rows(run)
    parts = [f"SELECT DISTINCT table_name, spelling, day FROM {timed} AS t"]
    parts += [f"SELECT DISTINCT '{table}', spelling, day FROM {run.staged[table]} AS t" for table in _DATED]
    sightings = sorted(_Sighting(*row.values()) for row in run.db.rows(" UNION ALL ".join(parts)))

    resolver = _Resolver(run, sightings)
    matches = {(spelling, day): resolver.match(spelling, day) for _, spelling, day in sightings}
    table_slots: dict[str, set[int]] = defaultdict(set)
    unresolved: dict[str, set[GapCode | None]] = defaultdict(set)
    for table, spelling, day in sightings:
        if isinstance(match := matches[spelling, day], _Cause):
            unresolved[table].add(match.code)
        else:
            table_slots[table].add(match)
    openings = list(resolver.carry_closes(sorted(table_slots["positions"])))

    causes = {cause: n for n, cause in enumerate({m: None for m in matches.values() if isinstance(m, _Cause)})}
    rows = []
    for (spelling, day), match in matches.items():
        slot, cause = (None, causes[match]) if isinstance(match, _Cause) else (match, None)
        rows.append((spelling, day, slot, cause, run.judges(day), resolver.is_tas(spelling)))
    keys = run.db.load("matches", rows, spelling=STRING, day=DATE, slot=INT, cause=INT, judged=BOOL, tas=BOOL)
    slots = _load_slots(run, resolver.contract_days)
    timed_matches = f"{timed} t JOIN {keys} p ON p.spelling = t.spelling AND p.day = t.day"
    resolved = {table: _join_timed(run, table, sightings, timed_matches, slots) for table in TIMED_TABLES}
    for table in _DATED:
        resolved[table] = subquery(f"""
            SELECT t.*, p.slot, p.cause, p.judged
            FROM {run.staged[table]} t JOIN {keys} p ON p.spelling = t.spelling AND p.day = t.day
        """)
    clocks = f"SELECT DISTINCT p.slot, t.quarter, t.utc_offset, t.closed_day FROM {timed_matches}"
    cause_rows = ((n, cause.code or "ignored", cause.message, cause.product) for cause, n in causes.items())
    return ResolvedRun(
        **run.as_arguments(),
        contract_days=tuple(resolver.contract_days),
        resolved=resolved,
        slots=slots,
        openings=run.db.load("openings", openings, slot=INT, earlier_slot=INT),
        clocks=run.db.store("clocks", f"{clocks} WHERE p.slot IS NOT NULL"),
        causes=run.db.load("causes", cause_rows, cause=INT, code=STRING, message=STRING, product=STRING),
        rejected=_name_rejected_products(run, resolver.ignored),
        days=resolver.days,
        table_slots={table: frozenset(table_slots[table]) for table in resolved},
        unresolved={table: frozenset(unresolved[table]) for table in resolved},
        ignored_products=resolver.ignored,
    )


def _apply_stated_settlements(run: StagedRun) -> None:
    """Tells `run.contracts` the dates in the firm's contracts table, which beat the schedule."""
    if not run.has("contracts.final_settlement"):
        return
    query = f"SELECT * FROM {run.staged['contracts']} AS c WHERE final_settlement IS NOT NULL ORDER BY row_id"
    for row in run.db.rows(query):
        settles = row["final_settlement"]
        contract = run.contracts.resolve(row["spelling"], date(max(settles.year - 1, 1), 1, 1))
        if isinstance(contract, Contract):
            run.contracts.override_settlement(contract, settles)


def _date_timed_rows(run: StagedRun) -> Relation:
    """Creates each table's distinct symbols and quarter hours, with their trade `day`, `utc_offset`, `closed_day`."""
    db = run.db

    def distinct(table: str) -> str:
        stated, column = (_STATED, ", trade_date") if run.has(f"{table}.trade_date") else (_UNSTATED, "")
        return f"""
            SELECT '{table}' AS table_name, spelling, {stated} AS stated, quarter
            FROM (SELECT DISTINCT spelling, instant // {QUARTER} AS quarter{column} FROM {run.staged[table]} AS r) AS t
        """

    tables = [table for table in TIMED_TABLES if run.has(table)] or TIMED_TABLES[:1]
    quarters = db.store("quarters", " UNION ALL ".join(map(distinct, tables)))
    read = ((s, run.contracts.symbols.read(s)) for s in db.column(f"SELECT DISTINCT spelling FROM {quarters}"))
    rows = ((spelling, symbol.product if isinstance(symbol, Symbol) else "") for spelling, symbol in read)
    products = db.load("symbol_products", rows, spelling=STRING, product=STRING)
    joined = f"{quarters} s JOIN {products} p ON p.spelling = s.spelling"
    found = db.rows(f"SELECT DISTINCT product, quarter FROM {joined}")
    clocks = db.load(
        "product_clocks",
        ((row["product"], row["quarter"], *_read_clock(run, row["product"], row["quarter"])) for row in found),
        product=STRING,
        quarter=BIG,
        day=DATE,
        utc_offset=BIG,
        closed_day=BOOL,
    )
    return db.shared_view(
        "dated_quarters",
        f"""
        SELECT s.*, CASE WHEN s.stated = {_UNSTATED} THEN c.day ELSE s.stated END AS day, c.utc_offset, c.closed_day
        FROM {joined} JOIN {clocks} c ON c.product = p.product AND c.quarter = s.quarter
        """,
    )


def _read_clock(run: StagedRun, product: str, quarter: int) -> tuple[date, int, bool]:
    """Returns a quarter hour's trade date, its offset from UTC, and whether the exchange was closed that day."""
    moment = datetime.fromtimestamp(quarter * QUARTER // SECOND, UTC)
    calendar = run.contracts.calendar(product, moment.date()) if product else run.contracts.home
    local = moment.astimezone(calendar.zone)
    day = run.contracts.trade_date(product, moment) if product else local.date()
    offset = int((local.replace(tzinfo=UTC) - moment).total_seconds())
    return day, offset * SECOND, calendar.is_known_closed(local.date())


class _Resolver:
    """Numbers each contract and date as it is first met."""

    def __init__(self, run: StagedRun, sightings: Sequence[_Sighting]) -> None:
        self._run, self._contracts = run, run.contracts
        self._read = cache(run.contracts.symbols.read)
        self._applicable = cache(lambda product, day: tuple(run.rulebook.applicable(product, day)))
        self._slots: dict[tuple[date, Contract], int] = {}
        self.contract_days: list[ContractDay] = []
        self.days: Mapping[str, frozenset[date]] = {
            table: frozenset(each.day for each in sightings if each.table == table)
            for table in (*TIMED_TABLES, *_DATED)
        }
        ignored = (" ".join(name.upper().split()) for name in run.config.ignore_products)
        self.ignored = frozenset(run.contracts.symbols.product(name) or name for name in ignored)

    def is_tas(self, spelling: str) -> bool:
        return isinstance(symbol := self._read(spelling), Symbol) and symbol.tas

    def match(self, spelling: str, day: date) -> int | _Cause:
        """Returns the slot of a symbol on a date, or why it has none."""
        symbol = self._read(spelling)
        if isinstance(symbol, UnknownProduct):
            if symbol.root in self.ignored:
                return _Cause(None, symbol.root)
            fix = "Add a pack for it, map it under product_aliases in the config, or list it under ignore_products."
            return _Cause(GapCode.UNKNOWN_PRODUCT, f"No pack knows the product {symbol.root}. {fix}", symbol.root)
        if isinstance(symbol, Symbol):
            product = self._run.rulebook.products[symbol.product]
            if product.on(day) is None or not self._contracts.calendar(symbol.product, day).covers(day):
                if product.symbol in self.ignored:
                    return _Cause(None, product.symbol)
                periods = ", ".join(f"{t.first_day} to {t.last_day or 'now'}" for t in product.terms)
                message = f"The packs have no terms for {product.symbol} on these rows' dates, only for {periods}."
                return _Cause(GapCode.NO_RULES, f"{message} Check the dates, or add a pack.", product.symbol)
        contract = self._contracts.of(symbol, day) if isinstance(symbol, Symbol) else symbol
        if isinstance(contract, UnreadableSymbol):
            return _Cause(GapCode.REJECTED_ROW, f"{contract.cause}; {contract.fix}.", contract.product)
        return self._slot(day, contract)

    def carry_closes(self, closes: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Yields the slot that each close opens, with the close's, so that a contract sold out that day has one too."""
        if not self._run.has("trades"):
            return
        days = set(filter(self._run.judges, self.days["positions"] | self.days["trades"]))
        for earlier in (self.contract_days[slot] for slot in closes):
            for day in self._days_opened_by(earlier):
                current = self._run.rulebook.products[earlier.product].on(day) is not None
                if day in days and current and day <= earlier.contract.final_settlement:
                    yield self._slot(day, earlier.contract), earlier.slot

    def _days_opened_by(self, close: ContractDay) -> Iterator[date]:
        """Yields the next business day, and any closed days before it that rows may be dated on."""
        calendar = self._contracts.calendar(close.product, close.day)
        if calendar.is_open(close.day):
            following = calendar.add(close.day, 1)
            yield from map(date.fromordinal, range(close.day.toordinal() + 1, following.toordinal() + 1))

    def _slot(self, day: date, contract: Contract) -> int:
        if (day, contract) not in self._slots:
            closes, product = self.days["positions"], contract.product
            prior_day = self._contracts.calendar(product, day).add(day, -1)
            slot = self._slots[day, contract] = len(self.contract_days)
            self.contract_days.append(
                ContractDay(
                    slot=slot,
                    day=day,
                    contract=contract,
                    terms=self._contracts.terms(product, day),
                    versions=self._applicable(product, day),
                    judged=self._run.judges(day),
                    has_close=day in closes,
                    has_opening=self._run.has("trades") and prior_day in closes,
                )
            )
        return self._slots[day, contract]


def _load_slots(run: StagedRun, contract_days: Sequence[ContractDay]) -> Relation:
    product_days: dict[tuple[date, str], int] = {}
    return run.db.load_columns(
        "slots",
        contract_days,
        slot=(INT, lambda each: each.slot),
        day=(DATE, lambda each: each.day),
        product=(STRING, lambda each: each.product),
        expiry=(STRING, lambda each: each.contract.expiry),
        judged=(BOOL, lambda each: each.judged),
        trading=(BOOL, lambda each: each.day <= each.contract.last_trading_day),
        settles=(BOOL, lambda each: each.day == each.contract.final_settlement),
        settled=(BOOL, lambda each: each.day > each.contract.final_settlement),
        has_close=(BOOL, lambda each: each.has_close),
        has_opening=(BOOL, lambda each: each.has_opening),
        in_vega=(BOOL, lambda each: each.terms.vega_per_lot is not None),
        product_day=(INT, lambda each: product_days.setdefault((each.day, each.product), len(product_days))),
    )


def _join_timed(
    run: StagedRun, table: str, sightings: Sequence[_Sighting], timed_matches: str, slots: Relation
) -> Relation:
    """Returns a table with times, joined to its matches.

    Every pass over the rows pays for this join, so it has no more keys than it takes to tell matches apart.
    """
    keys = {"spelling": "t.spelling"}
    spellings = [each.spelling for each in sightings if each.table == table]
    if len(set(spellings)) < len(spellings):
        keys["quarter"] = f"t.instant // {QUARTER}"
        keys |= {"stated": _STATED} if run.has(f"{table}.trade_date") else {}
    if not spellings:
        return subquery(f"""
            SELECT t.*, CAST(NULL AS DATE) AS day, 0 AS slot, 0 AS cause, FALSE AS judged, FALSE AS tas,
                   FALSE AS in_vega, 0 AS product_day
            FROM {run.staged[table]} t WHERE FALSE
        """)
    matches = run.db.store(
        f"{table}_matches",
        f"""
        SELECT DISTINCT {", ".join(f"t.{key}" for key in keys)}, t.day, p.slot, p.cause, p.judged, p.tas,
               coalesce(s.in_vega, FALSE) AS in_vega, s.product_day
        FROM {timed_matches} LEFT JOIN {slots} s ON s.slot = p.slot WHERE t.table_name = '{table}'
        """,
    )
    return run.db.shared_view(
        f"{table}_resolved",
        f"""
        SELECT t.*, p.day, p.slot, p.cause, p.judged, p.tas, p.in_vega, p.product_day
        FROM {run.staged[table]} t JOIN {matches} p ON {" AND ".join(f"p.{key} = {keys[key]}" for key in keys)}
        """,
    )


def _name_rejected_products(run: StagedRun, ignored: frozenset[str]) -> Relation:
    rejected = run.staged["rejected"]
    products: list[tuple[str, str | None, bool]] = []
    for spelling in run.db.column(f"SELECT DISTINCT spelling FROM {rejected} AS r WHERE spelling IS NOT NULL"):
        symbol = run.contracts.symbols.read(spelling)
        if isinstance(symbol, UnknownProduct):
            products.append((spelling, None, symbol.root in ignored))
        else:
            products.append((spelling, symbol.product, False))
    named = run.db.load("rejected_products", products, spelling=STRING, product=STRING, ignored=BOOL)
    return subquery(f"""
        SELECT r.*, p.product, coalesce(p.ignored, FALSE) AS ignored
        FROM {rejected} r LEFT JOIN {named} p ON p.spelling = r.spelling
    """)
