"""The positions that had to be reported (17 CFR 17.00(a)), from the position kind's own reportable verdicts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

from checker._checks.context import RunContext
from checker._checks.position.plan import Plan, plan_tests
from checker._checks.position.totals import judge_totals
from checker._checks.verdicts import report_gap
from checker._core.errors import user_error
from checker._core.formatting import join_words, pluralize
from checker._engine import coverage
from checker._engine.pipeline import prepare_run
from checker._inputs.formats.large_trader import ACCOUNT_WIDTH
from checker._packs.model import RuleVersion
from checker._prepare import input_gaps
from checker._refdata.expiries import Contract, Contracts
from checker._render.text_tables import sourcing_notices
from checker._result.coverage import Gap, GapCode
from checker._result.finding import Outcome, SourceRow
from checker._services.explain.snapshot import report_missing_tables
from checker._services.large_trader.inputs import Books
from checker._sql.database import DATE, first_of

_BEARING = ("positions", "accounts", "links", "contracts")
_ZERO = Decimal(0)

_REPORTABLE = """
    SELECT v.day, p.account, t.product, min(v.person) AS person
    FROM (SELECT DISTINCT test, day, person FROM position_verdicts WHERE verdict = 'over') AS v
    JOIN position_products t ON t.test = v.test
    JOIN person_accounts p ON p.day = v.day AND p.person = v.person
    GROUP BY v.day, p.account, t.product
"""

_HELD = """
    SELECT h.day, h.slot, h.account, s.product, s.settled,
           CASE WHEN h.gross THEN h.longs ELSE greatest(h.longs - h.shorts, 0) END AS longs,
           CASE WHEN h.gross THEN h.shorts ELSE greatest(h.shorts - h.longs, 0) END AS shorts
    FROM holdings h JOIN slots s ON s.slot = h.slot
    WHERE CASE WHEN h.gross THEN h.longs + h.shorts > 0 ELSE h.longs <> h.shorts END
"""

_CEASED = """
    SELECT d.day, d.eve, r.account, r.product, r.person
    FROM reportable r JOIN report_days d ON d.eve = r.day
    ANTI JOIN reportable n ON n.day = d.day AND n.account = r.account AND n.product = r.product
"""

_POSITIONS = f"""
    SELECT h.*, o.person, o.ceased, c.refs
    FROM (
        SELECT day, account, product, person, FALSE AS ceased FROM reportable SEMI JOIN report_days USING (day)
        UNION ALL SELECT day, account, product, person, TRUE FROM ceased
    ) AS o
    JOIN held h ON h.day = o.day AND h.account = o.account AND h.product = o.product
    JOIN (
        SELECT slot, account, {first_of("ref")} AS refs FROM closes SEMI JOIN reportable USING (account)
        GROUP BY slot, account
    ) AS c ON c.slot = h.slot AND c.account = h.account
"""

# An account that was reported the day before and now holds nothing can only say so with a record of zeros.
_EMPTIED = """
    SELECT c.day, c.account, c.product, c.person, array_agg(e.slot) AS slots
    FROM ceased c
    JOIN held e ON e.day = c.eve AND e.account = c.account AND e.product = c.product AND NOT e.settled
    ANTI JOIN held h ON h.day = c.day AND h.account = c.account AND h.product = c.product AND NOT h.settled
    GROUP BY c.day, c.account, c.product, c.person
"""


class Reason(StrEnum):
    REPORTABLE = "reportable"
    """The person is at the level in this month, or in another of the product."""
    FIRST_DAY_BELOW = "first-day-below"


@dataclass(frozen=True)
class DuePosition:
    day: date
    account: str
    contract: Contract
    long: Decimal
    short: Decimal
    reason: Reason
    person: str
    """Whose position made the account reportable."""
    rows: tuple[SourceRow, ...]


@dataclass(frozen=True)
class Due:
    days: tuple[date, ...]
    """Those of the dates asked for that have closing positions."""
    positions: tuple[DuePosition, ...]
    eveless: frozenset[date]
    """Dates whose business day before has no close, so that nobody is known to have fallen below the level."""
    levelled: Mapping[date, frozenset[str]]
    """By date, the products whose reportable level is known."""
    doubted: frozenset[tuple[str, str | None]]
    """Each zero-filled account, with the product or None for any, that has a rejected or doubled row."""
    contracts: Contracts
    gaps: tuple[Gap, ...]
    notices: tuple[str, ...]


def filled(account: str) -> str:
    return account.rjust(ACCOUNT_WIDTH, "0")


def due_between(books: Books, first: date, last: date) -> Due:
    home = Contracts(books.request.rulebook).home
    days = [day for day in books.closes if first <= day <= last]
    if not days:
        asked, held = _period(first, last), _period(books.closes[0], books.closes[-1])
        raise user_error(f"the files have no closing positions for {asked}", f"supply them; they cover {held}")
    eves = {day: home.add(day, -1) for day in days}
    request = replace(books.request, day=None, first_day=eves[days[0]], last_day=last, engine="duckdb")
    with prepare_run(request, inputs=books.inputs) as ready:
        run, db = ready.run, ready.run.db
        plan = plan_tests(run, [v for v in ready.runnable.get("position", ()) if _calls_for_report(run, v)])
        judge_totals(run, plan)
        db.put("report_days", eves.items(), day=DATE, eve=DATE)
        for name, query in (("reportable", _REPORTABLE), ("held", _HELD), ("ceased", _CEASED)):
            db.store(name, query)
        run.notices[:] = [*books.notices, *coverage.replacement_notices(run)]
        positions = sorted(_positions(run), key=_order)
        _insist_on_distinct_accounts(positions)
        levelled = {day: _levelled(run, day) for day in days}
        eveless = frozenset(day for day, eve in eves.items() if eve not in books.closes)
        _report_unlevelled(run, levelled)
        _report_missing_days(run, [day for day in home.between(first, last) if day not in days], eveless, eves)
        input_gaps.report_unruled_slots(run, ready.placing)
        report_missing_tables(run, _BEARING)
        notices = (*run.notices, *_further_duties(run), *_sourcing(run, plan))
        doubted = frozenset((filled(row["account"]), row["product"]) for row in db.rows("SELECT * FROM doubts"))
        return Due(tuple(days), tuple(positions), eveless, levelled, doubted, run.contracts, _bearing(run), notices)


def _period(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _order(position: DuePosition) -> tuple[date, str, str, date]:
    return position.day, filled(position.account), position.contract.product, position.contract.final_settlement


def _calls_for_report(run: RunContext, version: RuleVersion) -> bool:
    """A level that a firm sets for its own use is no duty to the regulator."""
    official = version.authority != "house" or run.rulebook.rules[version.rule].replaces is not None
    reportable = version.kind == "position" and version.outcome is Outcome.REPORTABLE
    return reportable and (official or "filing_due" in version.parameters)


def _positions(run: RunContext) -> Iterator[DuePosition]:
    expired = []
    for row in run.db.rows(_POSITIONS):
        reason = Reason.FIRST_DAY_BELOW if row["ceased"] else Reason.REPORTABLE
        contract, rows = run.slots[row["slot"]].contract, tuple(map(run.place, row["refs"]))
        if row["settled"]:
            expired.append(f"{row['account']} {contract.symbol}")
        else:
            yield DuePosition(
                row["day"], row["account"], contract, row["longs"], row["shorts"], reason, row["person"], rows
            )
    if expired:
        names = join_words(sorted(set(expired)), most=5)
        run.notices.append(f"Left out, since their contracts had already settled: positions of {names}.")
    for row in run.db.rows(_EMPTIED):
        held = (run.slots[slot].contract for slot in row["slots"])
        open_still = [contract for contract in held if contract.final_settlement >= row["day"]]
        months = open_still or [run.contracts.front_month(row["product"], row["day"])]
        contract = min(months, key=lambda contract: contract.final_settlement)
        yield DuePosition(row["day"], row["account"], contract, _ZERO, _ZERO, Reason.FIRST_DAY_BELOW, row["person"], ())


def _insist_on_distinct_accounts(positions: list[DuePosition]) -> None:
    names: dict[tuple[date, str], str] = {}
    for position in positions:
        if (other := names.setdefault((position.day, filled(position.account)), position.account)) != position.account:
            cause = f"accounts {other!r} and {position.account!r} are the same once a record fills them with zeros"
            raise user_error(cause, "spell one account one way in all files, or rename one of them")


def _levelled(run: RunContext, day: date) -> frozenset[str]:
    return frozenset(
        name
        for name, product in run.rulebook.products.items()
        if product.on(day)
        and any(_calls_for_report(run, v) and not v.unknown for v in run.rulebook.in_force(name, day))
    )


def _report_unlevelled(run: RunContext, levelled: Mapping[date, frozenset[str]]) -> None:
    slots: dict[str, list[str]] = defaultdict(list)
    ignored = {run.contracts.symbols.product(name) for name in run.config.ignore_products}
    for slot in run.slots:
        known = slot.day not in levelled or slot.product in levelled[slot.day]
        if not (known or slot.terms.rules_unknown or slot.product in ignored):
            slots[slot.product].append(str(slot.number))
    for product, numbers in slots.items():
        message = (
            f"The packs give no reportable level for {product} on these rows' dates, so what was due in it is unknown. "
            "Add a rule with outcome: reportable and a filing_due, or list it under ignore_products."
        )
        report_gap(run, GapCode.NO_RULES, message, f"SELECT ref FROM closes WHERE slot IN ({', '.join(numbers)})")


def _report_missing_days(
    run: RunContext, missing: list[date], eveless: frozenset[date], eves: Mapping[date, date]
) -> None:
    if missing:
        days = f"{pluralize(len(missing), 'business day')} ({join_words(missing, most=10)})"
        run.gap(GapCode.MISSING_DAY, f"The positions table has no rows for {days}. Supply the missing files.")
    if eveless:
        message = (
            f"The positions table has no rows for {join_words(sorted(eves[day] for day in eveless), most=5)}, so an "
            "account that fell below the level on the next business day cannot be found. Supply that close too."
        )
        run.gap(GapCode.MISSING_DAY, message)


def _further_duties(run: RunContext) -> Iterator[str]:
    rows = run.db.rows("""
        SELECT DISTINCT t.account FROM trades t JOIN slots s ON s.slot = t.slot
        SEMI JOIN report_days d ON d.day = t.day
        SEMI JOIN reportable r ON r.day = t.day AND r.account = t.account AND r.product = s.product
        WHERE t.trade_type = 'ecrp' ORDER BY t.account
    """)
    if accounts := join_words((row["account"] for row in rows), most=5):
        yield f"Exchanges of futures by {accounts} are reportable too, in EP records, which pitcheck does not cover."


def _sourcing(run: RunContext, plan: Plan) -> Iterator[str]:
    return sourcing_notices((test.version.rule, *run.standing(test.version, test.day)[:2]) for test in plan.tests)


def _bearing(run: RunContext) -> tuple[Gap, ...]:
    """A report shows closing positions, so a fault in trades or orders alone does not put it in doubt."""
    files = {(feed.file, feed.sheet) for feed in run.feeds if feed.table in _BEARING}
    return tuple(
        gap
        for gap in dict.fromkeys(run.gaps)
        if not 0 < gap.rows == len(gap.evidence) or any((place.file, place.sheet) in files for place in gap.evidence)
    )
