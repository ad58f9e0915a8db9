"""One person on one date: what it held, and each position rule's arithmetic, as the run itself works them out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from checker._checks.position import messages
from checker._checks.position.evidence import gather_evidence
from checker._checks.position.plan import Plan, is_ceiling, plan_tests
from checker._checks.position.totals import LONGS, SHORTS, judge_totals, weighted
from checker._core.formatting import format_number
from checker._result.coverage import Gap, GapCode
from checker._result.finding import Finding, Outcome, SourceRow
from checker._result.result import Verdict
from checker._services.explain.caveats import cautions, gaps_bearing_on
from checker._services.explain.levels import SIDES, Exemption, Level, applies_to, exemption_in, level_for
from checker._services.explain.snapshot import DataSource, Snapshot, open_snapshot
from checker._services.explain.subject import Subject, find_subject
from checker._sql.database import Row, first_of

PASSED, NOT_CHECKED = "passed", "not-checked"
_ORDER = [*Outcome, NOT_CHECKED, PASSED]
_ZERO = Decimal(0)


@dataclass(frozen=True)
class Position:
    """One account in one contract. A short position is negative."""

    account: str
    symbol: str
    product: str
    expiry: str
    opening: Decimal
    bought: Decimal
    sold: Decimal
    close: Decimal
    long: Decimal
    short: Decimal
    """With `long`, as the closing rows give them."""
    counts: bool
    """False for a contract that no longer trades and that no position rule counts."""
    rows: tuple[SourceRow, ...]
    opening_rows: tuple[SourceRow, ...]
    trade_rows: tuple[SourceRow, ...]
    """The first hundred."""
    trades: int


@dataclass(frozen=True)
class Share:
    """What one account's position in one contract adds to a rule's total at the close."""

    account: str
    symbol: str
    quantity: Decimal
    weight: Decimal


@dataclass(frozen=True)
class Check:
    """One rule on one side. Short figures are negative."""

    level: Level
    result: str
    """The outcome of the run's finding, else "passed" or "not-checked"."""
    shares: tuple[Share, ...]
    opening: Decimal | None
    """None where only the close was tested."""
    close: Decimal
    peak: Decimal | None
    """The figure that was tested: the farthest from zero on this side. None if it was not checked."""
    peak_at: datetime | None
    """None for a peak at the opening or the close."""
    message: str
    finding: str | None
    """The id that the run gives its finding."""
    summary: str
    reading: str | None


@dataclass(frozen=True)
class HeldExemption:
    exemption: Exemption
    in_force: bool
    lifts: tuple[str, ...]
    """The rules, of those that this person's positions came under, whose level it raises."""


@dataclass(frozen=True)
class Explanation:
    date: date
    verdict: Verdict
    subject: Subject
    positions: tuple[Position, ...]
    checks: tuple[Check, ...]
    """Most pressing first."""
    exemptions: tuple[HeldExemption, ...]
    gaps: tuple[Gap, ...]
    """Those that may bear on this person."""
    cautions: tuple[str, ...]
    notices: tuple[str, ...]


def explain(basis: DataSource, person: str, day: date | None = None, *, rules: Sequence[Path] = ()) -> Explanation:
    """`person` may be an account. `rules` are packs to add to a ledger's."""
    with open_snapshot(basis, day, rules) as sat:
        run, subject = sat.run, find_subject(sat, person)
        run.db.store("person_accounts", f"SELECT DATE '{sat.day}' AS day, * FROM ties SEMI JOIN asked USING (person)")
        plan = plan_tests(run, sat.ready.runnable.get("position", ()))
        checks = sorted(_checks(sat, plan, subject.person), key=_order) if plan.tests else []
        if not sat.has_close:
            message = f"No closing positions were supplied for {sat.day}, so the close is the opening plus the trades."
            run.gap(GapCode.MISSING_DAY, f"{message} Supply them to have every rule checked.")
        if not run.has("trades"):
            run.notices.append("No trades were supplied, so only the close was tested.")
        gaps = gaps_bearing_on(sat, "own_accounts")
        violated = any(check.result == Outcome.VIOLATION for check in checks)
        return Explanation(
            sat.day,
            Verdict.VIOLATIONS if violated else Verdict.INCOMPLETE if gaps else Verdict.CLEAN,
            subject,
            tuple(_positions(sat)),
            tuple(checks),
            tuple(_exemptions(sat, checks)),
            gaps,
            cautions(sat),
            tuple(dict.fromkeys(run.notices)),
        )


def _order(check: Check) -> tuple[int, str, str, str, str]:
    level = check.level
    return _ORDER.index(check.result), level.product, level.rule, level.expiry or "", level.side


def _positions(sat: Snapshot) -> Iterator[Position]:
    run = sat.run

    def refs(relation: str) -> str:
        return f"""(
            SELECT slot, account, {first_of("ref")} AS refs FROM {relation} SEMI JOIN own_accounts USING (account)
            GROUP BY slot, account
        )"""

    def places(found: list[int] | None) -> tuple[SourceRow, ...]:
        return tuple(map(run.place, found or ()))

    rows = run.db.rows(f"""
        SELECT h.*, c.refs AS closes, e.refs AS earlier_closes, t.refs AS trades
        FROM holdings h
        SEMI JOIN own_accounts a ON a.account = h.account
        LEFT JOIN openings o ON o.slot = h.slot
        LEFT JOIN {refs("closes")} AS c ON c.slot = h.slot AND c.account = h.account
        LEFT JOIN {refs("closes")} AS e ON e.slot = o.earlier_slot AND e.account = h.account
        LEFT JOIN {refs("trades")} AS t ON t.slot = h.slot AND t.account = h.account
        WHERE h.day = DATE '{sat.day}'
    """)
    in_scope = {row["slot"] for row in run.db.rows("SELECT DISTINCT slot FROM position_scopes")}
    held = [(run.slots[row["slot"]].contract, row) for row in rows]
    for contract, row in sorted(held, key=lambda pair: (pair[0].product, pair[0].final_settlement, pair[1]["account"])):
        yield Position(
            row["account"], contract.symbol, contract.product, contract.expiry,
            row["opening"], row["bought"], row["sold"], row["closing"], row["longs"], row["shorts"],
            sat.day <= contract.last_trading_day or row["slot"] in in_scope,
            places(row["closes"]), places(row["earlier_closes"]), places(row["trades"]), row["trade_rows"],
        )  # fmt: skip


def _checks(sat: Snapshot, plan: Plan, person: str) -> Iterator[Check]:
    run, db = sat.run, sat.run.db
    judge_totals(run, plan)
    found = {(row["test"], row["sgn"]): messages.explain(run, plan, row) for row in gather_evidence(run)}
    verdicts = {(row["test"], row["sgn"]): row["verdict"] for row in db.rows("SELECT * FROM position_verdicts")}
    # A run replays only those who could have come near a level. With warnings from zero, it replays every side.
    db.store("position_tests", "SELECT * REPLACE (0 * lvl AS warn_level, TRUE AS warns) FROM position_tests")
    db.store("position_exemptions", "SELECT * REPLACE (0 * ceiling AS warn_level) FROM position_exemptions")
    judge_totals(run, plan)
    db.store("position_verdicts", "SELECT * REPLACE (TRUE AS reported) FROM position_verdicts")
    replayed = {(row["test"], row["sgn"]): row for row in gather_evidence(run)}
    shares: dict[int, list[Row]] = {}
    for row in db.rows(f"""
        SELECT s.test, s.weight, h.slot, h.account, h.trade_rows, {weighted("h.closing")} AS closing,
               {weighted(LONGS)} AS longs, {weighted(SHORTS)} AS shorts
        FROM holdings h JOIN position_scopes s ON s.slot = h.slot
        SEMI JOIN own_accounts a ON a.account = h.account
        WHERE h.day = DATE '{sat.day}' ORDER BY h.account, h.slot
    """):
        shares.setdefault(row["test"], []).append(row)
    for number, rows in shares.items():
        test = plan.tests[number]
        if test.version.unknown or not applies_to(plan, number, person):
            continue
        signs = [sign for sign in SIDES if (number, sign) in (found if test.starts else replayed)]
        for sign in signs or ([] if test.starts else [-1 if sum(row["closing"] for row in rows) < 0 else 1]):
            key = number, sign
            yield _check(sat, plan, key, person, rows, replayed.get(key), found.get(key), verdicts.get(key))


def _check(
    sat: Snapshot,
    plan: Plan,
    key: tuple[int, int],
    person: str,
    rows: list[Row],
    replay: Row | None,
    finding: Finding | None,
    verdict: str | None,
) -> Check:
    run, (number, sign) = sat.run, key
    test, level = plan.tests[number], level_for(sat.run, plan, number, person, sign)
    sided = test.sided and test.has_close
    amounts = [(row["longs"] if sign > 0 else -row["shorts"]) if sided else row["closing"] for row in rows]
    shares = tuple(
        Share(row["account"], run.slots[row["slot"]].contract.symbol, amount / row["weight"], row["weight"])
        for row, amount in zip(rows, amounts, strict=True)
        if amount
    )
    checked = test.testable and (test.has_close or replay is not None or any(row["trade_rows"] for row in rows))
    peak = (sign * replay["peak"] if replay else _ZERO) if checked else None
    traded = bool(replay and replay["traded"])
    timeline = messages.explain(run, plan, replay).details.timeline if replay and traded else None
    if finding:
        result, message = finding.outcome.value, finding.message
    elif peak is None:
        result, message = NOT_CHECKED, f"It needs the closing positions of {sat.day}."
    elif verdict == "exempt" and level.exemption:
        # The run gives one finding for a rule and side, and a coming step-down took this one's place.
        result, message = Outcome.EXEMPT.value, f"Over the {level.name}, but within its exemption."
    else:
        result, message = PASSED, _passed(level, abs(peak), is_ceiling(test.version))
    return Check(
        level,
        result,
        shares,
        sign * replay["opening"] if replay and traded else None,
        sum(amounts, _ZERO),
        peak,
        timeline.peak_at if timeline else None,
        message,
        finding.id if finding else None,
        test.version.summary,
        test.version.reading,
    )


def _passed(level: Level, held: Decimal, ceiling: bool) -> str:
    bar = "its exemption" if level.exemption else f"the {level.name}"
    sums = f"{format_number(level.ceiling)} - {format_number(held)} = {format_number(level.ceiling - held)}"
    return f"{sums} {'within' if ceiling and not level.inclusive else 'below'} {bar}."


def _exemptions(sat: Snapshot, checks: Sequence[Check]) -> Iterator[HeldExemption]:
    for row in sat.run.db.rows("SELECT * FROM exemptions_in SEMI JOIN asked USING (person) ORDER BY ref"):
        exemption = exemption_in(sat.run, row)
        lifted = (c.level for c in checks if c.level.exemption and c.level.exemption.place == exemption.place)
        in_force = (exemption.first_day or sat.day) <= sat.day <= (exemption.last_day or sat.day)
        yield HeldExemption(exemption, in_force, tuple(sorted({level.rule for level in lifted})))
