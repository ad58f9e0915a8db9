"""A run as the kinds see it: prepared relations to query, and a place to put what they conclude."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from fnmatch import fnmatchcase
from hashlib import blake2b
from itertools import chain
from threading import Lock
from typing import Any

import numpy as np
import pyarrow as pa

from checker._config import Config, Confirmation
from checker._packs.model import ContractSpec, RuleVersion
from checker._packs.rulebook import Rulebook
from checker._refdata.expiries import Contract, Contracts
from checker._result.coverage import Gap, GapCode
from checker._result.feed import Feed
from checker._result.finding import NO_DETAILS, Details, Finding, Outcome, SourceRow
from checker._result.margin import AccountMargin
from checker._result.source_rows import Sheets, SourceRows, source_row_of
from checker._sql.database import BOOL, INT, SECOND, Database, table_of

MOST_EVIDENCE = 100
PATTERN = ("slot", "trade_type", "shape", "average_price", "stub", "quantity", "price", "market_price")
QUARTER = 900 * SECOND
"""Every time zone's offset, and every evening session's start, is a whole number of quarter hours."""
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_UNCONFIRMED = "No source at hand confirms this rule's figure."


@dataclass(frozen=True)
class ContractDay:
    """One contract on one date. Rows join to rules through their slot."""

    number: int
    day: date
    contract: Contract
    terms: ContractSpec
    judged: bool
    has_close: bool
    """Whether the positions table has this date."""
    has_opening: bool
    """Whether trades fall on this date and the positions table has the business day before."""

    @property
    def product(self) -> str:
        return self.contract.product


@dataclass
class Tally:
    passed: int = 0
    flagged: int = 0
    exempt: int = 0
    not_checked: int = 0
    unconfirmed: bool = False
    """Whether a part of the version that has no source was used."""


@dataclass
class RunContext:
    """The relations in `db`. Those with rows of the user's also have `row_id`, `ref` and the staged columns.

    slots            slot, day, product, expiry, judged, trading, settled, has_close, has_opening, in_vega, and
                     `market`, a number for the product on that day
    closes           positions with their slot, on every date
    trades           live trades on judged dates with slot, market, day, `size`, signed `units` and on_market.
                     `shaped` and `clocked` add more, and each costs a join: choose the rows first
    trade_patterns   the on_market ones, all that are alike in PATTERN as one row, numbered in row_id and ref, and `n`
    deals            the blocks and ECRPs, shaped and clocked, with `product`, `deal`, `lone_row` and `maybe_leg`
    orders, quotes   on judged dates, with slot, day, utc_offset and closed_day
    clocks           slot, quarter, utc_offset, closed_day: each QUARTER that has a trade, an order or a quote
    prices           with their slot, on every date
    openings         slot, earlier_slot: the same contract on the business day before
    holdings         slot, day, account, longs, shorts, opening, bought, sold, closing, volume, gross, omnibus,
                     reconcilable, broken, and the counts close_rows, trade_rows, market_rows and unconverted
    doubts           account, product (null for any), cause: rows that were rejected or given twice
    account_terms    day, account, known, basis, account_type, ecp
    person_accounts  day, person, account, via
    NAME_in          each table as it was staged, with no rows if it was not supplied
    """

    db: Database
    rulebook: Rulebook
    contracts: Contracts
    config: Config
    feeds: Sequence[Feed]
    supplied: Mapping[str, frozenset[str]]
    """The staged columns of each table that was supplied."""
    first_day: date | None = None
    last_day: date | None = None
    slots: list[ContractDay] = field(default_factory=list)
    versions: list[RuleVersion] = field(default_factory=list)
    numbers: dict[RuleVersion, int] = field(default_factory=dict)
    slots_in_force: dict[RuleVersion, list[int]] = field(default_factory=lambda: defaultdict(list))
    """Judged slots only."""
    route: Callable[[date, str, str], str] = lambda day, person, via: ""
    """Says, from a row of person_accounts, why the account counts as the person's."""
    rejections: dict[tuple[str, str], list[tuple[date | None, str | None]]] = field(default_factory=dict)
    """By table and account, the dates and products, where known, of the trades and orders that were rejected."""
    tallies: dict[RuleVersion, Tally] = field(default_factory=lambda: defaultdict(Tally))
    gaps: list[Gap] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    margin: list[AccountMargin] = field(default_factory=list)
    flagged_rows: list[Any] = field(default_factory=list)
    """What `verdicts.flag_rows` has put by, to be fetched in one pass."""
    usual_shape: str = "outright"
    """That of most groups of trades."""
    unusual_groups: bool = False
    """Whether any group has another shape, or rows at several times."""
    sheets: Sheets = field(init=False)
    _numbering: Lock = field(default_factory=Lock)
    _standing: dict[tuple[RuleVersion, date], tuple[bool, bool, bool]] = field(default_factory=dict)
    _in_force: dict[tuple[str, date], list[RuleVersion]] = field(default_factory=dict)
    _cites: dict[RuleVersion, str] = field(default_factory=dict)
    _repeats: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self.sheets = [(feed.file, feed.sheet) for feed in self.feeds]

    def judges(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)

    def has(self, need: str) -> bool:
        """Whether a table, a table.column, or either of a|b was supplied."""
        options = (option.partition(".") for option in need.split("|"))
        return any(table in self.supplied and column in ("", *self.supplied[table]) for table, _, column in options)

    def in_force(self, slot: ContractDay) -> list[RuleVersion]:
        """Rules for a whole exchange do not vouch for a product whose own rules are unknown."""
        if (key := (slot.product, slot.day)) not in self._in_force:
            versions = self.rulebook.in_force(*key)
            self._in_force[key] = [
                version for version in versions if not (version.general and slot.terms.rules_unknown)
            ]
        return self._in_force[key]

    def days_in_force(self, version: RuleVersion) -> set[date]:
        return {self.slots[number].day for number in self.slots_in_force.get(version, ())}

    def number(self, version: RuleVersion) -> int:
        """Its place in `versions`, which it joins on first use."""
        with self._numbering:
            if version not in self.numbers:
                self.numbers[version] = len(self.versions)
                self.versions.append(version)
            return self.numbers[version]

    def put_figures(
        self,
        name: str,
        versions: Iterable[RuleVersion],
        figures: Callable[[RuleVersion], Iterable[Sequence[Any]]],
        /,
        **columns: pa.DataType,
    ) -> None:
        """Stores `name`: slot, version, not_known and `columns`, for each slot where one of `versions` is in force."""
        rows = [(self.numbers[v], v.unknown, *row) for v in versions for row in figures(v)]
        slots = [self.slots_in_force[self.versions[row[0]]] for row in rows]
        table = table_of(rows, version=INT, not_known=BOOL, **columns)
        table = table.take(np.repeat(np.arange(len(rows)), [len(each) for each in slots]))
        self.db.put_table(name, table.add_column(0, "slot", pa.array(chain.from_iterable(slots), INT)))

    def chosen_trades(self, name: str, row_ids: str) -> str:
        """The trades whose `row_id` the query gives. With the ids stored first, other rows are skipped unread."""
        self.db.store(name, row_ids)
        return f"(SELECT * FROM trades WHERE row_id IN (SELECT row_id FROM {name}))"

    def shaped(self, trades: str) -> str:
        """The rows of a relation of trades, with their group's `shape` and first `moment`."""
        shape = f"CASE WHEN t.group_id IS NULL THEN 'outright' ELSE '{self.usual_shape}' END"
        if not self.unusual_groups:
            return f"(SELECT t.*, {shape} AS shape, t.instant AS moment FROM {trades} AS t)"
        return f"""(
            SELECT t.*, coalesce(g.shape, {shape}) AS shape, coalesce(g.moment, t.instant) AS moment
            FROM {trades} AS t
            LEFT JOIN unusual_groups g ON g.group_id = t.group_id AND g.account = t.account AND g.day = t.day
        )"""

    def place(self, ref: int) -> SourceRow:
        return source_row_of(ref, self.sheets)

    def moment(self, instant: int, product: str, day: date) -> datetime:
        """An instant on the exchange's clock."""
        return on_clock(instant, self.contracts.calendar(product, day).zone)

    def gap(
        self, code: GapCode, message: str, rule: str | None = None, rows: int = 0, refs: Iterable[int] = ()
    ) -> None:
        self.gaps.append(Gap(code, message, rule, rows, tuple(map(self.place, list(refs)[:MOST_EVIDENCE]))))

    def confirmation(self, version: RuleVersion) -> Confirmation | None:
        matching = (entry for entry in self.config.confirmations if fnmatchcase(version.rule, entry.rule))
        return max(matching, key=lambda entry: entry.through, default=None)

    def standing(self, version: RuleVersion, day: date) -> tuple[bool, bool, bool]:
        """Whether the version is stale, whether it is unconfirmed, and whether the firm has vouched for it."""
        if (standing := self._standing.get((version, day))) is None:
            vouched = (entry := self.confirmation(version)) is not None and day <= entry.through
            stale = day > (version.verified_through or day)
            standing = (stale and not vouched, version.unconfirmed and not vouched, vouched)
            self._standing[version, day] = standing
        return standing

    def finding(
        self,
        version: RuleVersion,
        *,
        day: date,
        subject: str,
        subject_type: str,
        message: str,
        refs: Sequence[int],
        accounts: Iterable[str] = (),
        product: str | None = None,
        expiry: str | None = None,
        side: str | None = None,
        observed: Decimal | None = None,
        threshold: Decimal | None = None,
        excess: Decimal | None = None,
        unit: str = "",
        rows: int | None = None,
        identity: Sequence[object] = (),
        outcome: Outcome | None = None,
        unconfirmed: bool = False,
        doubts: Sequence[str] = (),
        **details: Any,
    ) -> Finding:
        """`identity` is whatever else tells this matter from another; `doubts` turn a violation into a review."""
        stale, unsourced, vouched = self.standing(version, day)
        unconfirmed = unsourced or (unconfirmed and not vouched)
        outcome = outcome or version.outcome
        if outcome is Outcome.VIOLATION and (doubts or unconfirmed):
            outcome, details["doubts"] = Outcome.REVIEW, (*doubts, *([_UNCONFIRMED] if unconfirmed else []))
            message = " ".join((message, *details["doubts"]))
        matter = repr((version.rule, subject_type, subject, product, expiry, side, *map(str, identity)))
        name = _digest(day.isoformat() + matter)
        if subject_type in ("order", "contract"):
            # An amended order keeps its id, and two quotes can share a time and a price.
            self._repeats[name] += 1
            name += f"-{self._repeats[name]}" if self._repeats[name] > 1 else ""
        lasting = subject_type in ("person", "account") and not identity
        if version not in self._cites:
            self._cites[version] = version.cite
            self.number(version)
        return Finding(
            name, _digest(matter) if lasting else name, version.rule, version.key, outcome, day, subject, subject_type,
            tuple(sorted(set(accounts))), product, expiry, side, observed, threshold, unit, message,
            self._cites[version], stale, unconfirmed, SourceRows(refs[:MOST_EVIDENCE], self.sheets),
            len(refs) if rows is None else rows, Details(**details) if details else NO_DETAILS, excess,
        )  # fmt: skip


def clocked(relation: str) -> str:
    """The relation's rows with `utc_offset` and `closed_day`."""
    return f"""(
        SELECT r.*, c.utc_offset, c.closed_day
        FROM {relation} AS r JOIN clocks c ON c.slot = r.slot AND c.quarter = r.instant // {QUARTER}
    )"""


def on_clock(instant: int, zone: tzinfo) -> datetime:
    return (_EPOCH + timedelta(microseconds=instant // 1000)).astimezone(zone)


def _digest(text: str) -> str:
    return blake2b(text.encode(errors="backslashreplace"), digest_size=8).hexdigest()


def clock(moment: datetime, day: date) -> str:
    """A time of day, with its date if that is not the trade date."""
    text = moment.time().isoformat().rstrip("0") if moment.microsecond else moment.time().isoformat()
    return text if moment.date() == day else f"{text} on {moment.date()}"
