"""What was due against what was filed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache
from pathlib import Path

from checker._core.errors import user_error
from checker._core.formatting import join_words, pluralize
from checker._core.spelling import SPELLING_JOIN
from checker._engine.request import Request
from checker._inputs.formats.large_trader import Action, Record
from checker._limits.book import FLAT, Sides
from checker._prepare.gaps import MOST_EVIDENCE
from checker._refdata.instruments import Contract
from checker._result.coverage import Gap, GapCode
from checker._result.finding import SourceRow
from checker._result.result import Verdict
from checker._services.large_trader.filed import Filed, FiledRecord, apply_amendments, read_filed
from checker._services.large_trader.inputs import FirmFiles, open_firm_files
from checker._services.large_trader.reportable import Due, DuePosition, Reason, find_due, zero_fill
from checker._services.large_trader.writer import Written, commodity_codes, write_due


class Discrepancy(StrEnum):
    """The way in which a filed report differs from what was due."""

    MISSING = "missing"
    FIRST_DAY_BELOW = "first-day-below"
    """Missing, on the first day on which the account was no longer reportable."""
    WRONG_QUANTITY = "wrong-quantity"
    WRONG_CODE = "wrong-code"
    DUPLICATE = "duplicate"
    EXTRA = "extra"


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One position that was not filed as it was due."""

    fault: Discrepancy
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
    """Whether a row of the account's was rejected or given twice, so that the error may be in the firm's files."""


@dataclass(frozen=True, kw_only=True)
class Reconciliation:
    """The answer of `reconcile`."""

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
    """Returns how the reports at `paths` differ from what was due, and writes the right file to `write` if given.

    With no dates in the request, it covers the first date that was filed to the last that has positions.
    """
    filed = read_filed(paths)
    if write and write.exists() and any(write.samefile(file) for file in filed.files):
        raise user_error(
            "this is a filed report, which must be kept as it was sent", "name another file to write", write
        )
    with open_firm_files(request, filed.digests) as files:
        first, last = _period(request, files, filed)
        if write and first != last:
            raise user_error(f"--write takes one date, not {first} to {last}", "add --date")
        due = find_due(files, first, last)
        comparison = _Comparison(files, due)
        comparison.match_records(filed, first, last)
        differences = sorted(
            comparison.differences(), key=lambda d: (d.date, zero_fill(d.account), d.product, d.expiry)
        )
        written = write_due(files, due, write) if write else None
    gaps = (*due.gaps, *comparison.gaps())
    notices = [*(written.notices if written else due.notices), *comparison.notices]
    if not (request.day or request.first_day) and (earlier := [day for day in files.closes if day < first][:-1]):
        notices.append(f"Positions from {earlier[0]} were supplied too. Give --from to check that they were filed.")
    differences = [replace(found, in_doubt=bool(due.gaps) and _in_doubt(found, due)) for found in differences]
    certain = any(not found.in_doubt for found in differences)
    reported = {entry.record.day for entry in filed.entries if entry.record.is_futures_position}
    return Reconciliation(
        verdict=Verdict.of(certain, gaps),
        days=due.days,
        due=len(due.positions),
        matched=comparison.matched,
        unfiled_days=tuple(sorted({position.day for position in due.positions} - reported)),
        differences=tuple(differences),
        gaps=gaps,
        notices=tuple(notices),
        written=written,
    )


def _in_doubt(found: Difference, due: Due) -> bool:
    doubts = {(zero_fill(found.account), found.product), (zero_fill(found.account), None)}
    return found.fault in (Discrepancy.WRONG_QUANTITY, Discrepancy.EXTRA) and not doubts.isdisjoint(
        due.suspect_accounts
    )


def _period(request: Request, files: FirmFiles, filed: Filed) -> tuple[date, date]:
    # A correction to an earlier day does not bring that day in: its own report may not have been given.
    days = [entry.record.day for entry in filed.entries if entry.record.action is Action.NEW]
    last = request.day or request.last_day or max([files.closes[-1], *days])
    first = request.day or request.first_day or min([last, *days])
    return first, max(first, last)


class _Comparison:
    """Sets the filed records against the positions due."""

    def __init__(self, files: FirmFiles, due: Due) -> None:
        self.files, self.due = files, due
        self.codes = commodity_codes(files, due)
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
        return r.firm, zero_fill(r.account), r.day, r.exchange, r.commodity, expiry

    def match_records(self, filed: Filed, first: date, last: date) -> None:
        """Files each apply_amendments record under its position, and accounts for those that cannot be compared."""
        futures = [entry for entry in filed.entries if entry.record.is_futures_position]
        dated = [entry for entry in futures if first <= entry.record.day <= last]
        ignored = {name.upper() for name in self.files.request.config.ignore_products}
        exchange, foreign = self.files.codes.exchange, 0
        for entry in apply_amendments(dated, self._key):
            record, product = entry.record, self._product(entry.record.commodity)
            if record.day not in self.due.days:
                self._set_aside(entry, GapCode.MISSING_DAY, f"The positions table has no rows for {record.day}")
            elif product in self.due.products_with_level[record.day]:
                contract = self.contract(record.commodity, record.expiry, record.day)
                alike = self.filed[record.day, zero_fill(record.account), contract] if contract else self.unreadable
                alike.append(entry)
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
        if counts := join_words(
            f"{pluralize(count, 'filed record')} {what}" for what, count in left_out.items() if count
        ):
            self.notices.append(f"Not compared: {counts}.")
        if amendments := sum(entry.record.action is not Action.NEW for entry in dated):
            self.notices.append(
                f"Applied {pluralize(amendments, 'correction or deletion', 'corrections and deletions')}."
            )

    def _set_aside(self, entry: FiledRecord, code: GapCode, cause: str) -> None:
        self.unjudged[code, cause].append(entry.place)

    def gaps(self) -> Iterator[Gap]:
        for (code, cause), places in self.unjudged.items():
            message = f"{cause}, so these filed records were not compared."
            yield Gap(code, message, rows=len(places), evidence=tuple(places[:MOST_EVIDENCE]))

    def differences(self) -> Iterator[Difference]:
        zeros = {
            (day, account, contract.product): contract
            for (day, account, contract), entries in self.filed.items()
            if _total(entries) == FLAT
        }
        for position in self.due.positions:
            day, account, contract = position.day, zero_fill(position.account), position.contract
            if not position.sides and (day, account, contract) not in self.filed:
                # A record of zeros says the same in any month of the product.
                contract = zeros.get((day, account, contract.product), contract)
            entries = self.filed.pop((day, account, contract), [])
            if found := self._compare(position, entries):
                fault, message = found
                yield Difference(
                    fault=fault,
                    date=day,
                    account=position.account,
                    product=contract.product,
                    expiry=contract.expiry,
                    person=position.person,
                    due=position.sides,
                    filed=_total(entries) if entries else None,
                    message=message,
                    rows=position.rows,
                    filed_rows=tuple(entry.place for entry in entries),
                )
            else:
                self.matched += 1
        yield from self._extras()

    def _compare(self, position: DuePosition, entries: list[FiledRecord]) -> tuple[Discrepancy, str] | None:
        owed = position.sides
        if not entries and position.reason is Reason.FIRST_DAY_BELOW:
            why = f"{position.person} was reportable the business day before, and the first day below is reported too"
            return Discrepancy.FIRST_DAY_BELOW, f"Not filed, though {why}: {owed}."
        if not entries:
            why = f"{position.person} is reportable in {position.contract.product}"
            return Discrepancy.MISSING, f"Not filed, though {why}: {owed}."
        if len(entries) > 1:
            return Discrepancy.DUPLICATE, f"Filed {len(entries):,} times, in all {_total(entries)}; due once, {owed}."
        record, settings = entries[0].record, self.files.codes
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
            return Discrepancy.WRONG_QUANTITY, f"Filed as {_total(entries)}; due as {owed}.{also}"
        return (Discrepancy.WRONG_CODE, f"Filed with the {wrong}.") if wrong else None

    def _extras(self) -> Iterator[Difference]:
        owing = {(p.day, zero_fill(p.account), p.contract.product) for p in self.due.positions}
        for (day, account, contract), entries in self.filed.items():
            if _total(entries) == FLAT:
                continue
            if (day, account, contract.product) in owing:
                yield _extra(entries, contract.product, contract.expiry, "the firm's files show no such position")
            elif day in self.due.missing_prior_close:
                cause = f"Without the close before {day}, nothing shows whether this was a first day below the level"
                for entry in entries:
                    self._set_aside(entry, GapCode.MISSING_DAY, cause)
            else:
                why = f"the firm's files do not make the account reportable in {contract.product} that day"
                yield _extra(entries, contract.product, contract.expiry, why)
        for entry in self.unreadable:
            product = self._product(entry.record.commodity) or entry.record.commodity
            yield _extra([entry], product, entry.record.expiry, f"no {product} contract has that expiry")


def _total(entries: Sequence[FiledRecord]) -> Sides:
    return Sides(Decimal(sum(e.record.longs for e in entries)), Decimal(sum(e.record.shorts for e in entries)))


def _extra(entries: Sequence[FiledRecord], product: str, expiry: str, why: str) -> Difference:
    record, sides, places = entries[0].record, _total(entries), tuple(entry.place for entry in entries)
    message = f"Filed as {sides}, but {why}."
    return Difference(
        fault=Discrepancy.EXTRA,
        date=record.day,
        account=record.account,
        product=product,
        expiry=expiry,
        person=None,
        due=None,
        filed=sides,
        message=message,
        rows=(),
        filed_rows=places,
    )
