"""A run's findings, set against what the ledger already holds for its days."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from checker._ledger.case import SEVERITY
from checker._ledger.case_matching import CaseUpdater
from checker._ledger.recorded_findings import CURRENT, Category, Sighting, first_day, lane_of
from checker._ledger.rerun_coverage import Resupply, Supply
from checker._ledger.rows import put, select
from checker._ledger.runs import Archive
from checker._ledger.serialization import Packed, RunOutline
from checker._ledger.store import Transaction
from checker._result.finding import Outcome
from checker._result.result import Result

_COLUMNS = ("id", "series", "date", "rule", "outcome", "subject", "subject_type", "product", "observed", "excess")


class Intake:
    def __init__(self, pen: Transaction, result: Result, outline: RunOutline, due_days: int) -> None:
        self._pen, self._result = pen, result
        self.archive = Archive(pen.db)
        self.docket = CaseUpdater(pen, self.archive, result, due_days)
        self.changed: set[date] = set()
        """The days on which something was found, changed or withdrawn."""
        self._ours = Supply(outline, lambda: result.presence)
        self._supply = cache(self._supply_of)
        self.resupply = cache(self._resupply)

    def take(self, packed: Packed) -> None:
        found: dict[date, dict[str, Category]] = defaultdict(dict)
        for sighting in self._sightings(packed):
            found[sighting.day][sighting.id] = self._admit(sighting)
        for day in self._result.days:
            earlier = f"{CURRENT} AND day = ? AND withdrawn = 0 AND +entry < ?"
            for held in list(select(self._pen.db, Sighting, earlier, day, self._pen.number)):
                if found[day].get(held.id) is not held.lane:
                    self._miss(held)
        self.docket.settle()

    def _resupply(self, earlier: int, later: int) -> Resupply:
        return Resupply(self._supply(earlier), self._supply(later))

    def _supply_of(self, run: int) -> Supply:
        if run == self._pen.number:
            return self._ours
        return Supply(self.archive.outline(run), lambda: self.archive.presence(run))

    def _sightings(self, packed: Packed) -> Iterator[Sighting]:
        batches = self._result.findings.columns(*_COLUMNS).to_batches(10_000)
        rows = (row for batch in batches for row in zip(*(column.to_pylist() for column in batch), strict=True))
        for position, (key, series, day, rule, outcome, subject, kind, product, observed, excess) in enumerate(rows):
            yield Sighting(
                key, lane_of(Outcome(outcome)), series, day, self._result.next_days.get(day, day), day, rule,
                Outcome(outcome), subject, kind, product, abs(Decimal(excess or observed or 0)), packed.facts[position],
                packed.digests[position], self._pen.number, position,
            )  # fmt: skip

    def _admit(self, new: Sighting) -> Category:
        """Records one finding, and says in which lane it now stands."""
        held = {old.lane: old for old in select(self._pen.db, Sighting, f"{CURRENT} AND id = ?", new.id)}
        if new.outcome is Outcome.EXEMPT and Category.CASE in held and not held[Category.CASE].withdrawn:
            # An exemption that turns up afterwards closes nothing by itself: someone must look at it.
            new = replace(new, lane=Category.CASE)
        old = held.get(new.lane)
        if old and not old.withdrawn:
            if new.lane is Category.CASE and new.outcome is not Outcome.EXEMPT:
                old = self.docket.refile(old)
            if old.digest == new.digest:
                return new.lane
            milder = (SEVERITY[new.outcome], -new.size) >= (SEVERITY[old.outcome], -old.size)
            if milder and (doubt := self._doubt(old)):
                if old.facts != new.facts:
                    self.docket.not_cleared(old, doubt)
                return new.lane
        if new.series != new.id:
            new = replace(new, since=first_day(self._pen.db, new.series, new.lane, new.day))
        if old is None or old.withdrawn or old.facts != new.facts:
            self.changed.add(new.day)
        if new.lane is Category.CASE:
            new = replace(new, case_number=self.docket.admit(new, old))
        elif new.outcome is Outcome.EXEMPT:
            self.docket.exemption_seen(new)
        put(self._pen, "sightings", new)
        return new.lane

    def _miss(self, held: Sighting) -> None:
        if doubt := self._doubt(held):
            self.docket.not_cleared(held, doubt)
            return
        put(self._pen, "sightings", replace(held, withdrawn=True))
        self.changed.add(held.day)
        self.docket.withdraw(held)

    def _doubt(self, held: Sighting) -> str | None:
        return self.resupply(held.run, self._pen.number).doubt(self.archive.finding(held.run, held.position))
