"""Adds holdings up by person, and judges each side that could have come near a level."""

from collections import defaultdict
from dataclasses import dataclass

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation, Tally, add_tallies
from checker._checks.position.intraday import Replays, replay_days
from checker._checks.position.plan import LONGS, SHORTS, PlanTables, exceeds_sql, weighted
from checker._checks.verdicts import unknown_figure_gaps
from checker._core.formatting import join_words, pluralize
from checker._limits.assessment import LimitStatus
from checker._packs.model import RuleVersion
from checker._prepare.gaps import refs_in_slots
from checker._sql.relation import Relation, declare

# These bound the day: no order of the trades could have taken a holding further.
_MOST_LONG = f"""
    CASE WHEN t.each_side THEN {LONGS} WHEN t.intraday THEN greatest(h.closing, h.opening + h.bought) ELSE h.closing END
"""
_MOST_SHORT = f"""
    CASE WHEN t.each_side THEN {SHORTS} WHEN t.intraday THEN greatest(-h.closing, h.sold - h.opening)
         ELSE -h.closing END
"""


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Every person against every test."""

    verdicts: Relation = declare(
        "test person sgn opening closing peak status traded each_side omnibus broken replay threshold inclusive "
        "reported"
    )
    """Each side that has a `LimitStatus` other than within. Amounts are counted in the direction of the side. Of the
    tests of one matter, one is `reported`."""
    bounds: Relation = declare("test person near_long near_short moved held doubtful n")
    """Persons who stay far from a level have no name here, and are only counted, in `n`."""
    held: Relation = declare("slot account opening closing longs shorts gross trade_rows person via omnibus broken")
    """The holdings of the few who came near."""
    doubts: Relation = declare("test person doubt")
    replays: Replays


def judge_totals(context: RunContext, plan: PlanTables, person_accounts: Relation) -> Totals:
    """Creates the verdicts on the persons in a relation like the context's `person_accounts`."""
    db = context.db
    doubts = db.store(
        "doubtful_totals",
        f"""
        SELECT t.test, p.person, min({{'account': d.account, 'cause': d.cause}}) AS doubt
        FROM {context.unread.suspect_accounts} d
        JOIN {person_accounts} p ON p.account = d.account
        JOIN {plan.tests} t ON t.day = p.day
        JOIN {plan.products} f ON f.test = t.test
        WHERE d.product IS NULL OR d.product = f.product
        GROUP BY t.test, p.person
        """,
    )
    bounds = _bound_days(context, plan, person_accounts, doubts)
    held = db.store(
        "near_holdings",
        f"""
        SELECT h.slot, h.account, h.opening, h.closing, h.longs, h.shorts, h.gross, h.trade_rows, p.person, p.via,
               h.omnibus AND (h.trade_rows > 0 OR h.longs > 0 OR h.shorts > 0) AS omnibus,
               h.broken OR h.unconverted > 0 AS broken
        FROM {context.positions.holdings} h JOIN (
            SELECT p.* FROM {person_accounts} p SEMI JOIN (
                SELECT t.day, a.person FROM {bounds} a JOIN {plan.tests} t ON t.test = a.test
            ) AS n ON n.day = p.day AND n.person = p.person
        ) AS p ON p.day = h.day AND p.account = h.account
        """,
    )
    activity = _add_up_persons(context, plan, held, bounds)
    near = db.store(
        "near_sides",
        f"""
        SELECT n.*, CASE WHEN n.sgn = 1 THEN a.opening ELSE -a.opening END AS opening,
               CASE WHEN n.sgn = 1 THEN a.closing_long ELSE a.closing_short END AS closing,
               a.traded, a.omnibus, a.broken, coalesce(e.exempt_level, t.rule_level) AS own_level,
               t.inclusive AND e.exempt_level IS NULL AS own_inclusive,
               coalesce(e.warn_level, t.warn_level) AS warn_level
        FROM (
            SELECT test, person, 1 AS sgn FROM {bounds} WHERE near_long
            UNION ALL SELECT test, person, -1 FROM {bounds} WHERE near_short
        ) AS n
        JOIN {activity} a ON a.test = n.test AND a.person = n.person
        JOIN {plan.tests} t ON t.test = n.test
        LEFT JOIN {plan.exemptions} e ON e.test = n.test AND e.person = n.person AND e.sgn = n.sgn
        """,
    )
    replays = replay_days(context, plan, held, activity, near)
    verdicts = _judge_sides(context, plan, near, replays)
    db.drop(activity, near)
    return Totals(verdicts=verdicts, bounds=bounds, held=held, doubts=doubts, replays=replays)


def _bound_days(context: RunContext, plan: PlanTables, person_accounts: Relation, doubts: Relation) -> Relation:
    return context.db.store(
        "bounded_totals",
        f"""
        SELECT test, CASE WHEN near_long OR near_short THEN person END AS person, near_long, near_short, moved, held,
               doubtful, count(*) AS n
        FROM (
            SELECT a.test, a.person, a.moved, a.held, d.test IS NOT NULL AS doubtful,
                   t.testable AND a.most_long >= t.warn_level AND a.most_long > 0 AS near_long,
                   t.testable AND a.most_short >= t.warn_level AND a.most_short > 0 AS near_short
            FROM (
                SELECT s.test, p.person, sum({weighted(_MOST_LONG)}) AS most_long,
                       sum({weighted(_MOST_SHORT)}) AS most_short,
                       bool_or(h.trade_rows > 0) AS moved, bool_or(h.close_rows > 0) AS held
                FROM {context.positions.holdings} h
                JOIN {plan.scopes} s ON s.slot = h.slot
                JOIN {plan.tests} t ON t.test = s.test
                JOIN {person_accounts} p ON p.day = h.day AND p.account = h.account
                GROUP BY s.test, p.person
            ) AS a
            JOIN {plan.tests} t ON t.test = a.test
            LEFT JOIN {doubts} d ON d.test = a.test AND d.person = a.person
            LEFT JOIN {plan.persons} n ON n.test = a.test AND n.person = a.person
            WHERE NOT t.selective OR n.person IS NOT NULL
        ) AS bounded
        GROUP BY 1, 2, 3, 4, 5, 6, 7
        """,
    )


def _add_up_persons(context: RunContext, plan: PlanTables, held: Relation, bounds: Relation) -> Relation:
    # Any month of the rule's products bears on a person's story and doubts, but only those in scope have a weight.
    return context.db.store(
        "near_totals",
        f"""
        SELECT s.test, h.person, sum({weighted("h.opening")}) AS opening,
               sum({weighted(f"CASE WHEN s.each_side THEN {LONGS} ELSE h.closing END")}) AS closing_long,
               sum({weighted(f"CASE WHEN s.each_side THEN {SHORTS} ELSE -h.closing END")}) AS closing_short,
               bool_or(s.intraday AND h.trade_rows > 0) AS traded,
               min(CASE WHEN h.omnibus THEN h.account END) AS omnibus,
               min(CASE WHEN h.broken THEN h.account END) AS broken
        FROM {held} h
        JOIN (
            SELECT s.slot, t.test, t.each_side, t.intraday, c.weight
            FROM {plan.tests} t
            JOIN {plan.products} p ON p.test = t.test
            JOIN {context.slots} s ON s.day = t.day AND s.product = p.product
            LEFT JOIN {plan.scopes} c ON c.test = t.test AND c.slot = s.slot
            WHERE t.intraday OR t.accuses OR c.weight IS NOT NULL
        ) AS s ON s.slot = h.slot
        SEMI JOIN {bounds} n ON n.test = s.test AND n.person = h.person
        GROUP BY s.test, h.person
        """,
    )


def _judge_sides(context: RunContext, plan: PlanTables, near: Relation, replays: Replays) -> Relation:
    """Creates the verdicts. This is `assessment.assess` in SQL."""
    precedence = " ".join(f"WHEN '{status}' THEN {n}" for n, status in enumerate(LimitStatus))
    return context.db.store(
        "limit_verdicts",
        f"""
        WITH peaks AS (
            SELECT n.*, t.matter, t.rule_level, t.inclusive AS rule_inclusive, t.warns, t.ahead, t.each_side, w.replay,
                   CASE WHEN n.traded
                        THEN greatest(n.closing, n.opening, n.opening + coalesce(n.sgn * s.high, 0),
                                      n.opening + coalesce(n.sgn * s.low, 0))
                        WHEN t.has_close THEN n.closing END AS peak
            FROM {near} n
            JOIN {plan.tests} t ON t.test = n.test
            LEFT JOIN {replays.keys} w ON w.test = n.test AND w.person = n.person
            LEFT JOIN {replays.extremes} AS s ON s.replay = w.replay
        ), judged AS (
            SELECT *, CASE WHEN {exceeds_sql("peak", "own_level", "own_inclusive")}
                               THEN CASE WHEN ahead THEN 'ahead' ELSE 'over' END
                           WHEN ahead THEN NULL
                           WHEN {exceeds_sql("peak", "rule_level", "rule_inclusive")} THEN 'exempt'
                           WHEN warns AND peak >= warn_level AND peak > 0 THEN 'near' END AS status
            FROM peaks
        )
        SELECT test, person, sgn, opening, closing, peak, status, traded, each_side, omnibus, broken, replay,
               CASE WHEN status = 'exempt' THEN rule_level ELSE own_level END AS threshold,
               CASE WHEN status = 'exempt' THEN rule_inclusive ELSE own_inclusive END AS inclusive,
               row_number() OVER (PARTITION BY matter, person, sgn ORDER BY CASE status {precedence} END, test) = 1
                 AS reported
        FROM judged WHERE status IS NOT NULL
        """,
    )


def measure_coverage(context: RunContext, plan: PlanTables, totals: Totals) -> Evaluation:
    """Returns the tallies of the persons' totals, with the gaps and notices for those that could not be tested."""
    # A total that lacks a row has not passed, however small it is.
    rows = context.db.rows(f"""
        SELECT a.test,
               CASE WHEN v.breached THEN 'flagged' WHEN v.exempt THEN 'exempt'
                    WHEN a.doubtful THEN 'not_checked'
                    WHEN t.testable AND (t.has_close OR a.moved OR v.test IS NOT NULL) THEN 'passed'
                    ELSE 'not_checked' END AS verdict,
               CAST(sum(a.n) AS BIGINT) AS n
        FROM {totals.bounds} a
        JOIN {plan.tests} t ON t.test = a.test
        LEFT JOIN (
            SELECT test, person, bool_or(status = 'over') AS breached, bool_or(status = 'exempt') AS exempt
            FROM {totals.verdicts} GROUP BY test, person
        ) AS v ON v.test = a.test AND v.person = a.person
        WHERE NOT t.ahead AND (a.held OR a.moved OR NOT t.has_close OR v.test IS NOT NULL)
        GROUP BY 1, 2
    """)
    counted = [(plan.source[row["test"]], Tally.of(row["verdict"], row["n"])) for row in rows]
    unknown: dict[RuleVersion, set[int]] = defaultdict(set)
    closeless = set()
    for test, _ in counted:
        if test.version.unknown:
            unknown[test.version].update(each.slot for each in test.counted)
        elif test.has_opening and not test.has_close:
            closeless.add(test.day)
    gaps = []
    for version, slots in unknown.items():
        gaps += unknown_figure_gaps(context, version, refs_in_slots(slots, context.rows.closes, context.rows.trades))
    notice = (
        f"No closing positions were supplied for {pluralize(len(closeless), 'date')} with trades "
        f"({join_words(sorted(closeless), most=3)}). Limits were tested from the close before, for those who traded. "
        "Other persons, and reportable levels, were not checked."
    )
    tallies = add_tallies((test.version, tally) for test, tally in counted)
    return Evaluation(tallies=tallies, gaps=gaps, notices=[notice] if closeless else [])
