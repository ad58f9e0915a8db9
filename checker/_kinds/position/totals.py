"""Adds holdings up by person, and judges each side that could have come near a level."""

from checker._kinds.position.plan import Plan
from checker._kinds.position.replay import EXTREMES, replay
from checker._kinds.run import Run
from checker._kinds.verdicts import unknown_gap
from checker._words import counted, listed


def weighted(quantity: str) -> str:
    """By the scope `s`."""
    return f"s.weight * CAST({quantity} AS DECIMAL(28, 6))"


# An account is netted unless it is carried gross; a person's longs and shorts are then added up apart.
LONGS = "CASE WHEN h.gross THEN h.longs ELSE greatest(h.closing, 0) END"
SHORTS = "CASE WHEN h.gross THEN h.shorts ELSE greatest(-h.closing, 0) END"

# `highest` and `lowest` bound the day: no order of the trades could have gone beyond them.
_TOTALS = f"""
    SELECT a.test, a.person, a.opening, a.closing, a.moved, a.held,
           CASE WHEN t.sided THEN a.up WHEN t.intraday THEN greatest(a.closing, a.opening + a.up)
                ELSE a.closing END AS highest,
           CASE WHEN t.sided THEN -a.down WHEN t.intraday THEN least(a.closing, a.opening - a.down)
                ELSE a.closing END AS lowest
    FROM (
        SELECT s.test, p.person, sum({weighted("h.opening")}) AS opening, sum({weighted("h.closing")}) AS closing,
               sum({weighted(f"CASE WHEN t.sided THEN {LONGS} ELSE h.bought END")}) AS up,
               sum({weighted(f"CASE WHEN t.sided THEN {SHORTS} ELSE h.sold END")}) AS down,
               bool_or(h.trade_rows > 0) AS moved, bool_or(h.close_rows > 0) AS held
        FROM holdings h
        JOIN position_scopes s ON s.slot = h.slot
        JOIN position_tests t ON t.test = s.test
        JOIN person_accounts p ON p.day = h.day AND p.account = h.account
        GROUP BY s.test, p.person
    ) AS a
    JOIN position_tests t ON t.test = a.test
    LEFT JOIN position_persons n ON n.test = a.test AND n.person = a.person
    WHERE NOT t.selective OR n.person IS NOT NULL
"""

# From here on each side is seen from its own direction: `sgn` is 1 for long and -1 for short.
_NEAR = """
    SELECT n.*, coalesce(e.ceiling, t.lvl) AS ceiling, coalesce(e.warn_level, t.warn_level) AS warn_level
    FROM (
        SELECT a.test, a.person, 1 AS sgn, a.opening, CASE WHEN t.sided THEN a.highest ELSE a.closing END AS closing
        FROM position_totals a JOIN position_tests t ON t.test = a.test
        WHERE t.testable AND a.highest >= t.warn_level AND a.highest > 0
        UNION ALL
        SELECT a.test, a.person, -1 AS sgn, -a.opening, -CASE WHEN t.sided THEN a.lowest ELSE a.closing END
        FROM position_totals a JOIN position_tests t ON t.test = a.test
        WHERE t.testable AND -a.lowest >= t.warn_level AND a.lowest < 0
    ) AS n
    JOIN position_tests t ON t.test = n.test
    LEFT JOIN position_exemptions e ON e.test = n.test AND e.person = n.person AND e.sgn = n.sgn
"""

_NEAR_ACCOUNTS = """
    SELECT n.test, n.person, t.day, t.intraday, p.account
    FROM (SELECT DISTINCT test, person FROM position_near) AS n
    JOIN position_tests t ON t.test = n.test
    JOIN person_accounts p ON p.day = t.day AND p.person = n.person
    WHERE t.intraday OR t.accuses
"""

# What each of those accounts did in the rule's products, in any month.
_ACTIVITY = """
    SELECT a.test, a.person, bool_or(a.intraday AND h.trade_rows > 0) AS traded,
           min(CASE WHEN h.omnibus AND (h.trade_rows > 0 OR h.longs > 0 OR h.shorts > 0) THEN h.account END) AS omnibus,
           min(CASE WHEN h.broken OR h.unconverted > 0 THEN h.account END) AS broken
    FROM position_near_accounts a
    JOIN holdings h ON h.day = a.day AND h.account = a.account
    JOIN slots s ON s.slot = h.slot
    JOIN position_products p ON p.test = a.test AND p.product = s.product
    GROUP BY a.test, a.person
"""

_DOUBTS = """
    SELECT a.test, a.person, min({'account': d.account, 'cause': d.cause}) AS doubt
    FROM position_near_accounts a
    JOIN doubts d ON d.account = a.account
    JOIN position_products p ON p.test = a.test
    WHERE d.product IS NULL OR d.product = p.product
    GROUP BY a.test, a.person
"""

_VERDICTS = f"""
    WITH reach AS (
        SELECT n.*, t.matter, t.day, t.lvl, t.inclusive, t.warns, t.ahead, t.sided, a.omnibus, a.broken, w.watch,
               coalesce(a.traded, FALSE) AS traded,
               CASE WHEN a.traded
                    THEN greatest(n.closing, n.opening, n.opening + coalesce(n.sgn * s.high, 0),
                                  n.opening + coalesce(n.sgn * s.low, 0))
                    WHEN t.has_close THEN n.closing END AS peak
        FROM position_near n
        JOIN position_tests t ON t.test = n.test
        LEFT JOIN position_activity a ON a.test = n.test AND a.person = n.person
        LEFT JOIN position_watches w ON w.test = n.test AND w.person = n.person
        LEFT JOIN ({EXTREMES}) AS s ON s.watch = w.watch
    ), judged AS (
        SELECT *, CASE WHEN peak > ceiling OR (inclusive AND peak = ceiling AND ceiling = lvl)
                           THEN CASE WHEN ahead THEN 'ahead' ELSE 'over' END
                       WHEN ahead THEN NULL
                       WHEN peak > lvl OR (inclusive AND peak = lvl) THEN 'exempt'
                       WHEN warns AND peak >= warn_level AND peak > 0 THEN 'near' END AS verdict
        FROM reach
    )
    SELECT test, person, sgn, day, opening, closing, peak, verdict, traded, sided, omnibus, broken, watch,
           CASE WHEN verdict = 'exempt' THEN lvl ELSE ceiling END AS threshold,
           inclusive AND (verdict = 'exempt' OR ceiling = lvl) AS inclusive,
           row_number() OVER (
               PARTITION BY matter, person, sgn
               ORDER BY CASE verdict WHEN 'over' THEN 0 WHEN 'ahead' THEN 1 WHEN 'exempt' THEN 2 ELSE 3 END, test
           ) = 1 AS reported
    FROM judged WHERE verdict IS NOT NULL
"""

# A total that lacks a row has not passed, however small it is.
_COVERAGE = """
    SELECT a.test,
           CASE WHEN v.breached THEN 'flagged' WHEN v.exempt THEN 'exempt'
                WHEN d.test IS NOT NULL THEN 'not_checked'
                WHEN t.testable AND (t.has_close OR a.moved OR v.test IS NOT NULL) THEN 'passed'
                ELSE 'not_checked' END AS verdict,
           count(*) AS n
    FROM position_totals a
    JOIN position_tests t ON t.test = a.test
    LEFT JOIN (
        SELECT test, person, bool_or(verdict = 'over') AS breached, bool_or(verdict = 'exempt') AS exempt
        FROM position_verdicts GROUP BY test, person
    ) AS v ON v.test = a.test AND v.person = a.person
    LEFT JOIN (
        SELECT DISTINCT t.test, p.person
        FROM doubts d
        JOIN person_accounts p ON p.account = d.account
        JOIN position_tests t ON t.day = p.day
        JOIN position_products f ON f.test = t.test
        WHERE d.product IS NULL OR d.product = f.product
    ) AS d ON d.test = a.test AND d.person = a.person
    WHERE NOT t.ahead AND (a.held OR a.moved OR NOT t.has_close OR v.test IS NOT NULL)
    GROUP BY 1, 2
"""


def judge_totals(run: Run, plan: Plan) -> None:
    """Stores position_verdicts, and the moves and steps of the days that were replayed."""
    db = run.db
    db.store("position_totals", _TOTALS)
    db.store("position_near", _NEAR)
    db.store("position_near_accounts", _NEAR_ACCOUNTS)
    db.store("position_activity", _ACTIVITY)
    db.store("position_doubts", _DOUBTS)
    replay(run)
    db.store("position_verdicts", _VERDICTS)
    _tally(run, plan)
    db.drop("position_totals", "position_near")


def _tally(run: Run, plan: Plan) -> None:
    unknown: dict[object, list[int]] = {}
    closeless = set()
    for row in run.db.rows(_COVERAGE):
        test = plan.tests[row["test"]]
        tally = run.tallies[test.version]
        setattr(tally, row["verdict"], getattr(tally, row["verdict"]) + row["n"])
        if test.version.unknown:
            unknown.setdefault(test.version, []).append(row["test"])
        elif test.has_opening and not test.has_close:
            closeless.add(test.day)
    for tests in unknown.values():
        scope = f"slot IN (SELECT slot FROM position_scopes WHERE test IN ({', '.join(map(str, tests))}))"
        refs = f"SELECT ref FROM closes WHERE {scope} UNION ALL SELECT ref FROM trades WHERE {scope}"
        unknown_gap(run, plan.tests[tests[0]].version, refs)
    if closeless:
        run.notices.append(
            f"No closing positions were supplied for {counted(len(closeless), 'date')} with trades "
            f"({listed(sorted(closeless), most=3)}). Limits were tested from the close before, for those who traded. "
            "Other persons, and reportable levels, were not checked."
        )
