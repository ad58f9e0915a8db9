"""How much more a person may buy or sell, and whether a proposed trade would pass."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from checker._checks.context import RunContext
from checker._checks.position.plan import exemption_notices, read_exemptions
from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._core.log import logged_step
from checker._limits.book import FLAT, SIDES, Book, Sides
from checker._limits.headroom import LimitSchedule, LimitUsage
from checker._limits.limit import KIND
from checker._prepare.input_gaps import has_no_rules, lost_rules
from checker._refdata.contract_day import ContractDay
from checker._refdata.expiries import Contract
from checker._result.coverage import Gap, GapCode, GapScope
from checker._result.finding import Outcome
from checker._result.result import Verdict
from checker._services.explain.caveats import find_changes_overnight, list_cautions, select_gaps
from checker._services.explain.headroom_model import ContractRoom, Effect, Headroom, LimitRoom, Proposal, Room, StepDown
from checker._services.explain.holdings import closing_book, read_holdings
from checker._services.explain.levels import Level, describe_level
from checker._services.explain.snapshot import DataSource, Snapshot, open_snapshot
from checker._services.explain.subject import FoundSubject, find_subject, match_account
from checker._services.explain.tradable import Leg, find_nearest_contracts, resolve_tradable
from checker._sql.database import STRING, Row
from checker._sql.relation import Relation


@dataclass(frozen=True)
class AffectedPerson:
    """A person who counts an account in which the trade may be made."""

    person: str
    book: Book
    trading_accounts: Sequence[str]
    """Those of its accounts in which the trade may be made."""

    @cached_property
    def totals(self) -> Mapping[Contract, Sides]:
        return self.book.totals()

    def worst_account(self, contract: Contract, sign: int) -> str:
        """Returns the account in which a trade would close the least, and so open the most."""
        return min(self.trading_accounts, key=lambda account: self.book.closable(account, contract, sign))


def headroom(
    source: DataSource,
    person: str,
    day: date | None = None,
    legs: Sequence[Leg] = (),
    *,
    account: str | None = None,
    symbols: Sequence[str] = (),
    rules: Sequence[Path] = (),
) -> Headroom:
    """Returns a person's room in each contract, and what the `legs` of a proposed trade would do.

    `account` is where the trade would be made, `symbols` are more contracts to show, and `rules` add to a ledger's.
    """
    with open_snapshot(source, day, rules, carry=True) as snapshot, logged_step("Working out the room"):
        context, day, found = snapshot.context, snapshot.asked, find_subject(snapshot, person)
        accounts = _choose_trading_accounts(snapshot, found, account)
        ties = _tie_affected_persons(snapshot, found, accounts)
        holdings = read_holdings(snapshot, ties)
        affected = _read_affected_persons(snapshot, found, ties, holdings)

        changes: dict[Contract, Decimal] = defaultdict(Decimal)
        for leg in legs:
            changes[resolve_tradable(context.contracts, leg.symbol, day)] += leg.change
        shown = {contract for contract in affected[0].totals if day <= contract.last_trading_day}
        shown.update(changes, (resolve_tradable(context.contracts, symbol, day) for symbol in symbols))
        nearest, listing_notices = find_nearest_contracts(context.contracts, {each.product for each in shown}, day)
        shown.update(nearest)
        exemptions = read_exemptions(context)
        schedule = LimitSchedule(context.contracts, shown.union(*(each.totals for each in affected)), day, exemptions)

        order = sorted(shown, key=lambda contract: (contract.product, contract.final_settlement))
        unknown = {contract: _find_unknown_levels(context, schedule, contract) for contract in order}
        answerer = _Answerer(context, schedule, affected)
        contracts = tuple(answerer.contract_room(contract, known=not unknown[contract]) for contract in order)
        proposal = answerer.proposal(legs, changes) if legs else None

        further = [*(gap for gaps in unknown.values() for gap in gaps), *find_changes_overnight(snapshot)]
        gaps = select_gaps(snapshot, found.aggregation, ties, further)
        notices = [*snapshot.notices, *found.notices, *listing_notices, *exemption_notices(context, exemptions)]
        if not snapshot.has_close:
            notices.append(f"Positions are the close before {snapshot.day} plus that day's trades so far.")
        limits = (room.limit for contract in contracts for room in (contract.buy, contract.sell))
        violated = not proposal.passes if proposal else any(limit and limit.beyond for limit in limits)
        own = {entry.account for entry in found.subject.accounts}
        return Headroom(
            positions_date=snapshot.day,
            date=day,
            verdict=Verdict.of(violated, gaps),
            subject=found.subject,
            accounts=accounts,
            contracts=contracts,
            proposal=proposal,
            gaps=gaps,
            cautions=list_cautions(snapshot, [row for row in holdings if row["account"] in own]),
            notices=tuple(dict.fromkeys(notices)),
        )


def _choose_trading_accounts(snapshot: Snapshot, found: FoundSubject, name: str | None) -> tuple[str, ...]:
    """Returns the account named, else the person's own, else all that it counts."""
    subject = found.subject
    every = tuple(entry.account for entry in subject.accounts)
    if not (name := name or subject.named_account):
        return tuple(entry.account for entry in subject.accounts if entry.direct) or every
    if (account := match_account(snapshot, found.own_ties, name.strip())) is None:
        cause = f"account {name!r} does not count as {subject.person}'s on {snapshot.day}"
        raise user_error(cause, f"name {join_words(every, 'or', most=10)}")
    return (account,)


def _tie_affected_persons(snapshot: Snapshot, found: FoundSubject, accounts: Sequence[str]) -> Relation:
    """Creates all the accounts of each person who counts one of these, with whether each is `trading` and `gross`."""
    db = snapshot.context.db
    trading = db.load("trading_accounts", ((account,) for account in accounts), account=STRING)
    return db.store(
        "affected_ties",
        f"""
        SELECT t.person, t.account, t.account IN (SELECT account FROM {trading}) AS trading,
               coalesce(a.basis <> 'net', FALSE) AS gross
        FROM {found.ties} t
        LEFT JOIN {snapshot.context.aggregation.account_terms} a ON a.day = t.day AND a.account = t.account
        WHERE t.person IN (SELECT person FROM {found.ties} SEMI JOIN {trading} USING (account))
        """,
    )


def _read_affected_persons(
    snapshot: Snapshot, found: FoundSubject, ties: Relation, holdings: Sequence[Row]
) -> list[AffectedPerson]:
    """Returns the person asked about, and then the others in order of name."""
    context, theirs = snapshot.context, defaultdict[str, list[Row]](list, {found.subject.person: []})
    for row in context.db.rows(f"SELECT * FROM {ties} ORDER BY person, account"):
        theirs[row["person"]].append(row)

    def still_held(row: Row) -> bool:
        contract = context.contract_days[row["slot"]].contract
        return snapshot.asked <= max(contract.last_trading_day, contract.final_settlement)

    gross = (row["account"] for rows in theirs.values() for row in rows if row["gross"])
    book = closing_book(context, list(filter(still_held, holdings)), gross)
    return [
        AffectedPerson(
            person,
            book.of_accounts([row["account"] for row in rows]),
            [row["account"] for row in rows if row["trading"]],
        )
        for person, rows in theirs.items()
    ]


def _find_unknown_levels(context: RunContext, schedule: LimitSchedule, contract: Contract) -> list[Gap]:
    """Returns a gap for each level that a contract comes under and whose figure the packs lack."""
    each = ContractDay.of(context.contracts, contract, schedule.day)
    rules: list[str | None] = [test.version.rule for test in schedule.tests(contract) if test.version.unknown]
    rules += [rule.id for rule, shipped in lost_rules(context, each) if shipped.kind == KIND]
    rules += [None] if has_no_rules(each) else []
    return [
        Gap(
            GapCode.NO_RULES,
            f"The packs do not know {rule or 'the limits'} for {each.product} on {each.day}, so its room is unknown. "
            "Add a pack that gives the figure.",
            rule=rule,
            scope=(GapScope(first_day=each.day, last_day=each.day, product=each.product),),
        )
        for rule in rules
    ]


@dataclass(frozen=True)
class _Answerer:
    """Puts the working of `_limits` into the records of an answer."""

    context: RunContext
    schedule: LimitSchedule
    affected: Sequence[AffectedPerson]
    """The person asked about comes first."""

    def contract_room(self, contract: Contract, known: bool) -> ContractRoom:
        asked = self.affected[0]
        steps = [
            step
            for each in self.affected
            for step in self._step_downs(each.person, each.totals, contract)
            if step.shed or each is asked
        ]
        return ContractRoom(
            symbol=contract.symbol,
            product=contract.product,
            expiry=contract.expiry,
            last_trading_day=contract.last_trading_day,
            unit=self.context.contracts.terms(contract.product, self.schedule.day).unit,
            net=asked.totals.get(contract, FLAT).net,
            known=known,
            buy=self._room(contract, 1),
            sell=self._room(contract, -1),
            step_downs=tuple(sorted(steps, key=lambda step: step.on)),
        )

    def proposal(self, legs: Sequence[Leg], changes: Mapping[Contract, Decimal]) -> Proposal:
        effects: list[Effect] = []
        steps: list[StepDown] = []
        for each in self.affected:
            book = each.book.copy()
            for contract, change in changes.items():
                book.fill(each.worst_account(contract, 1 if change > 0 else -1), contract, change)
            after = book.totals()
            effects += self._effects(each, after, list(changes))
            steps += (s for contract in changes for s in self._step_downs(each.person, after, contract) if s.shed)
        passes = not any(effect.beyond and effect.level.outcome is Outcome.VIOLATION for effect in effects)
        effects.sort(key=lambda effect: (not effect.beyond, list(Outcome).index(effect.level.outcome)))
        return Proposal(tuple(legs), passes, tuple(effects), tuple(sorted(steps, key=lambda step: step.on)))

    def _level(self, usage: LimitUsage) -> Level:
        return describe_level(self.context, usage.test, usage.person, usage.sign)

    def _room(self, contract: Contract, sign: int) -> Room:
        found: list[tuple[Outcome, LimitRoom]] = []
        for each in self.affected:
            closable = each.book.closable(each.worst_account(contract, sign), contract, sign)
            for usage in self.schedule.usages(each.person, each.totals, contract, sign):
                room = LimitRoom(
                    person=each.person,
                    level=self._level(usage),
                    held=sign * usage.held,
                    weight=usage.test.weights[contract],
                    room=usage.room(contract, closable),
                    beyond=usage.exceeded,
                )
                found.append((usage.category, room))
        found.sort(key=lambda entry: (entry[1].room, not entry[1].beyond))
        tightest = dict(reversed(found))
        return Room(
            limit=tightest.get(Outcome.VIOLATION),
            accountability=tightest.get(Outcome.ACCOUNTABILITY),
            reportable=tightest.get(Outcome.REPORTABLE),
            bounds=tuple(room for _, room in found),
        )

    def _step_downs(self, person: str, totals: Mapping[Contract, Sides], contract: Contract) -> Iterator[StepDown]:
        for usage, over in self.schedule.step_downs(person, totals, contract):
            yield StepDown(
                on=usage.test.day,
                person=person,
                symbol=contract.symbol,
                level=self._level(usage),
                held=usage.sign * usage.held,
                shed=over,
            )

    def _effects(
        self, each: AffectedPerson, after: Mapping[Contract, Sides], contracts: Sequence[Contract]
    ) -> Iterator[Effect]:
        """Yields, for each level that counts one of the contracts, the side on which the position ends."""
        usages = {
            (usage.test, sign): usage
            for contract in contracts
            for sign in SIDES
            for usage in self.schedule.usages(each.person, after, contract, sign)
        }
        for (test, sign), usage in usages.items():
            before = test.held(each.totals, sign)
            if usage.held > 0 or (usage.held == 0 and before > 0):
                yield Effect(
                    person=each.person,
                    level=self._level(usage),
                    before=sign * before,
                    after=sign * usage.held,
                    beyond=usage.exceeded,
                    reduces=usage.held < before,
                )
