"""What was due against what was filed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache
from pathlib import Path

from checker._checks.context import MOST_EVIDENCE
from checker._core.errors import user_error
from checker._core.formatting import format_number, join_words, pluralize
from checker._core.tables import SPELLING_JOIN
from checker._engine.request import Request
from checker._inputs.formats.large_trader import Action, Record
from checker._refdata.expiries import Contract
from checker._result.coverage import Gap, GapCode
from checker._result.finding import SourceRow
from checker._result.result import Verdict
from checker._services.large_trader.filed import Filed, FiledRecord, read_filed, standing
from checker._services.large_trader.inputs import Books, open_books
from checker._services.large_trader.reportable import Due, DuePosition, Reason, due_between, filled
from checker._services.large_trader.writer import Written, commodity_codes, write_due


class Fault(StrEnum):
    MISSING = "missing"
    FIRST_DAY_BELOW = "first-day-below"
    """Missing, on the first day on which the account was no longer reportable."""
    WRONG_QUANTITY = "wrong-quantity"
    WRONG_CODE = "wrong-code"
    DUPLICATE = "duplicate"
    EXTRA = "extra"


@dataclass(frozen=True)
class Sides:
    long: Decimal
    short: Decimal

    def __str__(self) -> str:
        return f"long {format_number(self.long)}, short {format_number(self.short)}"


@dataclass(frozen=True)
class Difference:
    fault: Fault
    date: date
    account: str
    product: str
    expiry: str
    person: str | None
    """Whose position made the account reportable."""
    due: Sides | None
    filed: Sides | None
    message: str
    rows: tuple[SourceRow, ...]
    filed_rows: tuple[SourceRow, ...]
    in_doubt: bool = False
    """Whether a row of the account's was rejected or given twice, so that the fault may be in the firm's files."""


@dataclass(frozen=True)
class Reconciliation:
    verdict: Verdict
    days: tuple[date, ...]
    due: int
    """How many positions had to be reported."""
    matched: int
    unfiled_days: tuple[date, ...]
    """Dates on which something was due and the filed reports have no position at all."""
    differences: tuple[Difference, ...]
    gaps: tuple[Gap, ...]
    notices: tuple[str, ...]
    written: Written | None


def reconcile(request: Request, paths: Sequence[Path], write: Path | None = None) -> Reconciliation:
    """With no dates in the request, from the first date that was filed to the last that has positions."""
    filed = read_filed(paths)
    if write and write.exists() and any(write.samefile(file) for file in filed.files):
        raise user_error(
            "this is a filed report, which must be kept as it was sent", "name another file to write", write
        )
    with open_books(request, filed.digests) as books:
        first, last = _period(request, books, filed)
        if write and first != last:
            raise user_error(f"--write takes one date, not {first} to {last}", "add --date")
        due = due_between(books, first, last)
        comparison = _Comparison(books, due)
        comparison.sort_out(filed, first, last)
        differences = sorted(comparison.differences(), key=lambda d: (d.date, filled(d.account), d.product, d.expiry))
        written = write_due(books, due, write) if write else None
    gaps = (*due.gaps, *comparison.gaps())
    notices = [*(written.notices if written else due.notices), *comparison.notices]
    if not (request.day or request.first_day) and (earlier := [day for day in books.closes if day < first][:-1]):
        notices.append(f"Positions from {earlier[0]} were supplied too. Give --from to check that they were filed.")
    differences = [replace(found, in_doubt=bool(due.gaps) and _in_doubt(found, due)) for found in differences]
    certain = any(not found.in_doubt for found in differences)
    reported = {entry.record.day for entry in filed.entries if entry.record.is_futures_position}
    return Reconciliation(
        Verdict.VIOLATIONS if certain else Verdict.INCOMPLETE if gaps else Verdict.CLEAN,
        due.days,
        len(due.positions),
        comparison.matched,
        tuple(sorted({position.day for position in due.positions} - reported)),
        tuple(differences),
        gaps,
        tuple(notices),
        written,
    )


def _in_doubt(found: Difference, due: Due) -> bool:
    doubts = {(filled(found.account), found.product), (filled(found.account), None)}
    return found.fault in (Fault.WRONG_QUANTITY, Fault.EXTRA) and not doubts.isdisjoint(due.doubted)


def _period(request: Request, books: Books, filed: Filed) -> tuple[date, date]:
    # A correction to an earlier day does not bring that day in: its own report may not have been given.
    days = [entry.record.day for entry in filed.entries if entry.record.action is Action.NEW]
    last = request.day or request.last_day or max([books.closes[-1], *days])
    first = request.day or request.first_day or min([last, *days])
    return first, max(first, last)


class _Comparison:
    def __init__(self, books: Books, due: Due) -> None:
        self.books, self.due = books, due
        self.codes = commodity_codes(books, due)
        self.products = {code: product for product, code in self.codes.items()}
        self.contract = cache(self._contract)
        self.filed: dict[tuple[date, str, Contract], list[FiledRecord]] = defaultdict(list)
        self.unreadable: list[FiledRecord] = []
        self.unjudged: dict[tuple[GapCode, str], list[SourceRow]] = defaultdict(list)
        self.notices: list[str] = []
        self.matched = 0

    def _product(self, code: str) -> str | None:
        return self.products.get(code) or self.due.contracts.symbols.product(code)

    def _contract(self, code: str, expiry: str, day: date) -> Contract | None:
        found = self.due.contracts.resolve(f"{self._product(code)}{SPELLING_JOIN}{expiry}", day)
        return found if isinstance(found, Contract) else None

    def _key(self, r: Record) -> tuple[object, ...]:
        expiry = self.contract(r.commodity, r.expiry, r.day) or r.expiry
        return r.firm, filled(r.account), r.day, r.exchange, r.commodity, expiry

    def sort_out(self, filed: Filed, first: date, last: date) -> None:
        """Files each standing record under its position, and accounts for those that cannot be compared."""
        futures = [entry for entry in filed.entries if entry.record.is_futures_position]
        dated = [entry for entry in futures if first <= entry.record.day <= last]
        ignored = {name.upper() for name in self.books.request.config.ignore_products}
        exchange, foreign = self.books.codes.exchange, 0
        for entry in standing(dated, self._key):
            record, product = entry.record, self._product(entry.record.commodity)
            if record.day not in self.due.days:
                self._set_aside(entry, GapCode.MISSING_DAY, f"The positions table has no rows for {record.day}")
            elif product in self.due.levelled[record.day]:
                contract = self.contract(record.commodity, record.expiry, record.day)
                kin = self.filed[record.day, filled(record.account), contract] if contract else self.unreadable
                kin.append(entry)
            elif {record.commodity.upper(), product} & ignored or exchange not in (None, record.exchange):
                foreign += 1
            elif product is None:
                cause = f"Neither a pack nor large_trader.commodities knows the commodity code {record.commodity}"
                self._set_aside(entry, GapCode.UNKNOWN_PRODUCT, cause)
            else:
                self._set_aside(entry, GapCode.NO_RULES, f"The packs give no reportable level for {product}")
        left_out = {
            "of options, deliveries or exchanges of futures": len(filed.entries) - len(futures),
            "of other dates": len(futures) - len(dated),
            "of other exchanges or ignored products": foreign,
        }
        if said := join_words(
            f"{pluralize(count, 'filed record')} {what}" for what, count in left_out.items() if count
        ):
            self.notices.append(f"Not compared: {said}.")
        if amendments := sum(entry.record.action is not Action.NEW for entry in dated):
            self.notices.append(
                f"Applied {pluralize(amendments, 'correction or deletion', 'corrections and deletions')}."
            )

    def _set_aside(self, entry: FiledRecord, code: GapCode, cause: str) -> None:
        self.unjudged[code, cause].append(entry.place)

    def gaps(self) -> Iterator[Gap]:
        for (code, cause), places in self.unjudged.items():
            message = f"{cause}, so these filed records were not compared."
            yield Gap(code, message, None, len(places), tuple(places[:MOST_EVIDENCE]))

    def differences(self) -> Iterator[Difference]:
        zeros = {
            (day, account, contract.product): contract
            for (day, account, contract), entries in self.filed.items()
            if _total(entries) == _NOTHING
        }
        for position in self.due.positions:
            day, account, contract = position.day, filled(position.account), position.contract
            if not (position.long or position.short) and (day, account, contract) not in self.filed:
                # A record of zeros says the same in any month of the product.
                contract = zeros.get((day, account, contract.product), contract)
            entries = self.filed.pop((day, account, contract), [])
            if found := self._fault(position, entries):
                fault, message = found
                yield Difference(
                    fault, day, position.account, contract.product, contract.expiry, position.person,
                    Sides(position.long, position.short), _total(entries) if entries else None, message,
                    position.rows, tuple(entry.place for entry in entries),
                )  # fmt: skip
            else:
                self.matched += 1
        yield from self._extras()

    def _fault(self, position: DuePosition, entries: list[FiledRecord]) -> tuple[Fault, str] | None:
        owed = Sides(position.long, position.short)
        if not entries and position.reason is Reason.FIRST_DAY_BELOW:
            why = f"{position.person} was reportable the business day before, and the first day below is reported too"
            return Fault.FIRST_DAY_BELOW, f"Not filed, though {why}: {owed}."
        if not entries:
            why = f"{position.person} is reportable in {position.contract.product}"
            return Fault.MISSING, f"Not filed, though {why}: {owed}."
        if len(entries) > 1:
            return Fault.DUPLICATE, f"Filed {len(entries):,} times, in all {_total(entries)}; due once, {owed}."
        record, settings = entries[0].record, self.books.codes
        codes = (
            ("firm", record.firm, settings.firm),
            ("exchange", record.exchange, settings.exchange),
            ("commodity", record.commodity, self.codes[position.contract.product]),
        )
        wrong = join_words(
            f"{name} code {had!r} in place of {right!r}" for name, had, right in codes if right and right != had
        )
        if _total(entries) != owed:
            also = f" It also has the {wrong}." if wrong else ""
            return Fault.WRONG_QUANTITY, f"Filed as {_total(entries)}; due as {owed}.{also}"
        return (Fault.WRONG_CODE, f"Filed with the {wrong}.") if wrong else None

    def _extras(self) -> Iterator[Difference]:
        owing = {(p.day, filled(p.account), p.contract.product) for p in self.due.positions}
        for (day, account, contract), entries in self.filed.items():
            if _total(entries) == _NOTHING:
                continue
            if (day, account, contract.product) in owing:
                yield _extra(entries, contract.product, contract.expiry, "the firm's files show no such position")
            elif day in self.due.eveless:
                cause = f"Without the close before {day}, nothing shows whether this was a first day below the level"
                for entry in entries:
                    self._set_aside(entry, GapCode.MISSING_DAY, cause)
            else:
                why = f"the firm's files do not make the account reportable in {contract.product} that day"
                yield _extra(entries, contract.product, contract.expiry, why)
        for entry in self.unreadable:
            product = self._product(entry.record.commodity) or entry.record.commodity
            yield _extra([entry], product, entry.record.expiry, f"no {product} contract has that expiry")


_NOTHING = Sides(Decimal(0), Decimal(0))


def _total(entries: Sequence[FiledRecord]) -> Sides:
    return Sides(Decimal(sum(e.record.longs for e in entries)), Decimal(sum(e.record.shorts for e in entries)))


def _extra(entries: Sequence[FiledRecord], product: str, expiry: str, why: str) -> Difference:
    record, sides, places = entries[0].record, _total(entries), tuple(entry.place for entry in entries)
    message = f"Filed as {sides}, but {why}."
    return Difference(Fault.EXTRA, record.day, record.account, product, expiry, None, None, sides, message, (), places)
