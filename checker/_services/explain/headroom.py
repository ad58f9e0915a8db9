"""How much more a person may buy or sell, and whether a proposed trade would pass."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._refdata.expiries import Contract
from checker._result.finding import Outcome
from checker._result.result import Verdict
from checker._services.explain.caveats import cautions, gaps_bearing_on, report_changes_overnight
from checker._services.explain.headroom_model import ContractRoom, Effect, Headroom, LimitRoom, Proposal, Room, StepDown
from checker._services.explain.levels import SIDES, Level
from checker._services.explain.limit_schedule import Book, Holding, LimitUsage, Outlook
from checker._services.explain.snapshot import DataSource, Snapshot, open_snapshot
from checker._services.explain.subject import Subject, find_subject, matching_account
from checker._services.explain.tradable import Leg, nearest_contracts, tradable
from checker._sql.database import STRING

_ZERO = Decimal(0)
_NOTHING = Holding()

# As in the position kind, an account is netted unless it is carried gross. With no close, only the net is known.
_SIDED = """
    SELECT h.slot, h.account,
           CASE WHEN h.gross AND s.has_close THEN h.longs ELSE greatest(h.closing, 0) END AS longs,
           CASE WHEN h.gross AND s.has_close THEN h.shorts ELSE greatest(-h.closing, 0) END AS shorts
    FROM holdings h JOIN slots s ON s.slot = h.slot WHERE h.day = DATE '{day}'
"""


@dataclass(frozen=True)
class AffectedPerson:
    """A person who counts an account in which the trade may be made."""

    person: str
    book: Book
    closable: Book
    """What a trade is sure to close before it opens anything, whichever of the accounts it is made in."""


def headroom(
    basis: DataSource,
    person: str,
    day: date | None = None,
    legs: Sequence[Leg] = (),
    *,
    account: str | None = None,
    symbols: Sequence[str] = (),
    rules: Sequence[Path] = (),
) -> Headroom:
    """`account` is where the trade would be made, `symbols` are more contracts to show, `rules` add to a ledger's."""
    with open_snapshot(basis, day, rules, carry=True) as sat:
        run, subject, day = sat.run, find_subject(sat, person), sat.asked
        accounts = _trading_accounts(sat, subject, account)
        watchers = _watchers(sat, subject)
        changes: dict[Contract, Decimal] = defaultdict(Decimal)
        for leg in legs:
            changes[tradable(run, leg.symbol, day)] += leg.change
        held = (contract for contract in watchers[0].book if day <= contract.last_trading_day)
        shown = {*held, *changes, *(tradable(run, symbol, day) for symbol in symbols)}
        shown.update(list(nearest_contracts(run, {contract.product for contract in shown}, day)))
        outlook = Outlook(run, shown.union(*(watcher.book for watcher in watchers)), day)
        contracts = tuple(
            _contract_room(sat, outlook, watchers, contract)
            for contract in sorted(shown, key=lambda contract: (contract.product, contract.final_settlement))
        )
        proposal = _proposal(outlook, watchers, legs, changes) if legs else None
        report_changes_overnight(sat)
        if not sat.has_close:
            run.notices.append(f"Positions are the close before {sat.day} plus that day's trades so far.")
        gaps = gaps_bearing_on(sat, "watched_accounts")
        limits = (room.limit for contract in contracts for room in (contract.buy, contract.sell))
        violated = not proposal.passes if proposal else any(bound and bound.beyond for bound in limits)
        verdict = Verdict.VIOLATIONS if violated else Verdict.INCOMPLETE if gaps else Verdict.CLEAN
        notices = tuple(dict.fromkeys(run.notices))
        return Headroom(sat.day, day, verdict, subject, accounts, contracts, proposal, gaps, cautions(sat), notices)


def _trading_accounts(sat: Snapshot, subject: Subject, name: str | None) -> tuple[str, ...]:
    """Stores `trading_accounts`: the one named, else the person's own, else all that it counts."""
    accounts = [entry.account for entry in subject.accounts if entry.direct] or [e.account for e in subject.accounts]
    if name := name or subject.named_account:
        if (found := matching_account(sat, "own_accounts", name.strip())) is None:
            known = join_words((entry.account for entry in subject.accounts), "or", most=10)
            raise user_error(f"account {name!r} does not count as {subject.person}'s on {sat.day}", f"name {known}")
        accounts = [found]
    sat.run.db.put("trading_accounts", ((account,) for account in accounts), account=STRING)
    return tuple(accounts)


def _watchers(sat: Snapshot, subject: Subject) -> list[AffectedPerson]:
    """The person asked about comes first. Stores `watched_accounts`: all that any of them counts."""
    run, db = sat.run, sat.run.db
    db.view("sided", _SIDED.format(day=sat.day))
    db.store("trading_ties", "SELECT person, account FROM ties SEMI JOIN trading_accounts USING (account)")
    db.store("watched_accounts", "SELECT person, account FROM ties SEMI JOIN trading_ties USING (person)")
    totals = """
        SELECT person, slot, sum(longs) AS longs, sum(shorts) AS shorts
        FROM watched_accounts JOIN sided USING (account) GROUP BY person, slot
    """
    closable = f"""
        SELECT t.person, s.slot, min(s.longs) AS longs, min(s.shorts) AS shorts
        FROM trading_ties t JOIN sided s ON s.account = t.account
        JOIN (SELECT person, count(*) AS n FROM trading_ties GROUP BY person) AS a ON a.person = t.person
        ANTI JOIN gross_accounts g ON g.account = t.account AND g.day = DATE '{sat.day}'
        GROUP BY t.person, s.slot HAVING count(*) = min(a.n)
    """

    def books(query: str) -> Mapping[str, Book]:
        found: dict[str, dict[Contract, Holding]] = defaultdict(dict)
        for row in db.rows(query):
            contract = run.slots[row["slot"]].contract
            if (row["longs"] or row["shorts"]) and sat.asked <= max(
                contract.last_trading_day, contract.final_settlement
            ):
                found[row["person"]][contract] = Holding(row["longs"], row["shorts"])
        return found

    held, closed = books(totals), books(closable)
    others = {row["person"] for row in db.rows("SELECT DISTINCT person FROM trading_ties")} - {subject.person}
    return [AffectedPerson(person, held[person], closed[person]) for person in (subject.person, *sorted(others))]


def _contract_room(sat: Snapshot, outlook: Outlook, watchers: list[AffectedPerson], contract: Contract) -> ContractRoom:
    steps = [
        step
        for watcher in watchers
        for step in _step_downs(outlook, watcher.person, watcher.book, contract)
        if step.shed or watcher is watchers[0]
    ]
    return ContractRoom(
        contract.symbol,
        contract.product,
        contract.expiry,
        contract.last_trading_day,
        sat.run.contracts.terms(contract.product, sat.asked).unit,
        watchers[0].book.get(contract, _NOTHING).net,
        outlook.vouches_for(contract),
        _room(outlook, watchers, contract, 1),
        _room(outlook, watchers, contract, -1),
        tuple(sorted(steps, key=lambda step: step.on)),
    )


def _kind(level: Level) -> Outcome:
    return level.outcome if level.outcome in (Outcome.VIOLATION, Outcome.REPORTABLE) else Outcome.ACCOUNTABILITY


def _room(outlook: Outlook, watchers: list[AffectedPerson], contract: Contract, sign: int) -> Room:
    bounds = []
    for watcher in watchers:
        closable = watcher.closable.get(contract, _NOTHING).on_side(-sign)
        for gauge in outlook.gauges(watcher.person, contract, sign):
            held, room = gauge.held(watcher.book), gauge.room(watcher.book, contract, closable)
            weight, level = gauge.weights[contract], gauge.level
            bounds.append(LimitRoom(watcher.person, level, sign * held, weight, room, level.passed_by(held)))
    bounds.sort(key=lambda bound: (bound.room, not bound.beyond))
    kinds = (Outcome.VIOLATION, Outcome.ACCOUNTABILITY, Outcome.REPORTABLE)
    limit, accountability, reportable = (next((b for b in bounds if _kind(b.level) is k), None) for k in kinds)
    return Room(limit, accountability, reportable, tuple(bounds))


def _step_downs(outlook: Outlook, person: str, book: Book, contract: Contract) -> Iterator[StepDown]:
    """Each later day on which a level over this contract begins or falls, if it then binds or is exceeded."""
    sign = -1 if book.get(contract, _NOTHING).net < 0 else 1

    def ceilings(day: date | None) -> dict[str, LimitUsage]:
        gauges = outlook.gauges(person, contract, sign, day)
        return {gauge.level.rule: gauge for gauge in gauges if gauge.level.outcome is not Outcome.REPORTABLE}

    before = ceilings(None)
    for day in outlook.later_days(contract):
        after = ceilings(day)
        for rule, gauge in after.items():
            if rule not in before or gauge.level.ceiling < before[rule].level.ceiling:
                rivals = (other for other in after.values() if _kind(other.level) is _kind(gauge.level))
                binds = gauge.room(book, contract) <= min(other.room(book, contract) for other in rivals)
                shed = gauge.shed(book, contract) if contract in book else 0
                if binds or shed:
                    yield StepDown(day, person, contract.symbol, gauge.level, sign * gauge.held(book), shed)
        before = after


def _proposal(
    outlook: Outlook, watchers: list[AffectedPerson], legs: Sequence[Leg], changes: Mapping[Contract, Decimal]
) -> Proposal:
    effects: list[Effect] = []
    steps: list[StepDown] = []
    for watcher in watchers:
        after = dict(watcher.book)
        for contract, change in changes.items():
            after[contract] = _traded(after.get(contract, _NOTHING), change, watcher.closable.get(contract, _NOTHING))
        effects += _effects(outlook, watcher, after, changes)
        steps += (s for contract in changes for s in _step_downs(outlook, watcher.person, after, contract) if s.shed)
    passes = not any(effect.beyond and effect.level.outcome is Outcome.VIOLATION for effect in effects)
    effects.sort(key=lambda effect: (not effect.beyond, list(Outcome).index(effect.level.outcome)))
    return Proposal(tuple(legs), passes, tuple(effects), tuple(sorted(steps, key=lambda step: step.on)))


def _traded(held: Holding, change: Decimal, closable: Holding) -> Holding:
    closed = min(abs(change), closable.short if change > 0 else closable.long)
    opened = abs(change) - closed
    if change > 0:
        return Holding(held.long + opened, held.short - closed)
    return Holding(held.long - closed, held.short + opened)


def _effects(outlook: Outlook, watcher: AffectedPerson, after: Book, contracts: Iterable[Contract]) -> Iterator[Effect]:
    """For each level that the legs touch, the side on which the position ends."""
    gauges = {
        (gauge.number, sign): gauge
        for contract in contracts
        for sign in SIDES
        for gauge in outlook.gauges(watcher.person, contract, sign)
    }
    for (_, sign), gauge in gauges.items():
        was, will_be = gauge.held(watcher.book), gauge.held(after)
        if will_be > 0 or (will_be == 0 and was > 0):
            beyond = gauge.level.passed_by(will_be)
            yield Effect(watcher.person, gauge.level, sign * was, sign * will_be, beyond, will_be < was)
