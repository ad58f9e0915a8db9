"""Adds holdings up by person, and judges each side that could have come near a level."""

from checker._checks.context import RunContext
from checker._checks.position.intraday import EXTREMES, replay
from checker._checks.position.plan import Plan
from checker._checks.verdicts import unknown_gap
from checker._core.formatting import join_words, pluralize


def weighted(quantity: str) -> str:
    """By the scope `s`."""
    return f"s.weight * CAST({quantity} AS DECIMAL(28, 6))"


# An account is netted unless it is carried gross; a person's longs and shorts are then added up apart.
LONGS = "CASE WHEN h.gross THEN h.longs ELSE greatest(h.closing, 0) END"
SHORTS = "CASE WHEN h.gross THEN h.shorts ELSE greatest(-h.closing, 0) END"

_DOUBTS = """
    SELECT t.test, p.person, min({'account': d.account, 'cause': d.cause}) AS doubt
    FROM doubts d
    JOIN person_accounts p ON p.account = d.account
    JOIN position_tests t ON t.day = p.day
    JOIN position_products f ON f.test = t.test
    WHERE d.product IS NULL OR d.product = f.product
    GROUP BY t.test, p.person
"""

# These bound the day: no order of the trades could have taken a holding further.
_MOST_LONG = f"""
    CASE WHEN t.sided THEN {LONGS} WHEN t.intraday THEN greatest(h.closing, h.opening + h.bought) ELSE h.closing END
"""
_MOST_SHORT = f"""
    CASE WHEN t.sided THEN {SHORTS} WHEN t.intraday THEN greatest(-h.closing, h.sold - h.opening) ELSE -h.closing END
"""

# Persons who stay far from a level are only counted, in `n`, and have no name.
_TOTALS = f"""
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
            FROM holdings h
            JOIN position_scopes s ON s.slot = h.slot
            JOIN position_tests t ON t.test = s.test
            JOIN person_accounts p ON p.day = h.day AND p.account = h.account
            GROUP BY s.test, p.person
        ) AS a
        JOIN position_tests t ON t.test = a.test
        LEFT JOIN position_doubts d ON d.test = a.test AND d.person = a.person
        LEFT JOIN position_persons n ON n.test = a.test AND n.person = a.person
        WHERE NOT t.selective OR n.person IS NOT NULL
    ) AS bounded
    GROUP BY 1, 2, 3, 4, 5, 6, 7
"""

# All that follows reads the holdings of the few who came near from here.
_HELD = """
    SELECT h.slot, h.account, h.opening, h.closing, h.longs, h.shorts, h.gross, h.trade_rows, p.person, p.via,
           h.omnibus AND (h.trade_rows > 0 OR h.longs > 0 OR h.shorts > 0) AS omnibus,
           h.broken OR h.unconverted > 0 AS broken
    FROM holdings h JOIN (
        SELECT p.* FROM person_accounts p SEMI JOIN (
            SELECT t.day, a.person FROM position_totals a JOIN position_tests t ON t.test = a.test
        ) AS n ON n.day = p.day AND n.person = p.person
    ) AS p ON p.day = h.day AND p.account = h.account
"""

# Any month of the rule's products bears on a person's story and doubts, but only those in scope have a weight.
_ACTIVITY = f"""
    SELECT s.test, h.person, sum({weighted("h.opening")}) AS opening,
           sum({weighted(f"CASE WHEN s.sided THEN {LONGS} ELSE h.closing END")}) AS closing_long,
           sum({weighted(f"CASE WHEN s.sided THEN {SHORTS} ELSE -h.closing END")}) AS closing_short,
           bool_or(s.intraday AND h.trade_rows > 0) AS traded,
           min(CASE WHEN h.omnibus THEN h.account END) AS omnibus, min(CASE WHEN h.broken THEN h.account END) AS broken
    FROM position_held h
    JOIN (
        SELECT s.slot, t.test, t.sided, t.intraday, c.weight
        FROM position_tests t
        JOIN position_products p ON p.test = t.test
        JOIN slots s ON s.day = t.day AND s.product = p.product
        LEFT JOIN position_scopes c ON c.test = t.test AND c.slot = s.slot
        WHERE t.intraday OR t.accuses OR c.weight IS NOT NULL
    ) AS s ON s.slot = h.slot
    SEMI JOIN position_totals n ON n.test = s.test AND n.person = h.person
    GROUP BY s.test, h.person
"""

# From here on each side is seen from its own direction: `sgn` is 1 for long and -1 for short.
_NEAR = """
    SELECT n.*, CASE WHEN n.sgn = 1 THEN a.opening ELSE -a.opening END AS opening,
           CASE WHEN n.sgn = 1 THEN a.closing_long ELSE a.closing_short END AS closing, a.traded, a.omnibus, a.broken,
           coalesce(e.ceiling, t.lvl) AS ceiling, coalesce(e.warn_level, t.warn_level) AS warn_level
    FROM (
        SELECT test, person, 1 AS sgn FROM position_totals WHERE near_long
        UNION ALL SELECT test, person, -1 FROM position_totals WHERE near_short
    ) AS n
    JOIN position_activity a ON a.test = n.test AND a.person = n.person
    JOIN position_tests t ON t.test = n.test
    LEFT JOIN position_exemptions e ON e.test = n.test AND e.person = n.person AND e.sgn = n.sgn
"""

_VERDICTS = f"""
    WITH reach AS (
        SELECT n.*, t.matter, t.day, t.lvl, t.inclusive, t.warns, t.ahead, t.sided, w.watch,
               CASE WHEN n.traded
                    THEN greatest(n.closing, n.opening, n.opening + coalesce(n.sgn * s.high, 0),
                                  n.opening + coalesce(n.sgn * s.low, 0))
                    WHEN t.has_close THEN n.closing END AS peak
        FROM position_near n
        JOIN position_tests t ON t.test = n.test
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
                WHEN a.doubtful THEN 'not_checked'
                WHEN t.testable AND (t.has_close OR a.moved OR v.test IS NOT NULL) THEN 'passed'
                ELSE 'not_checked' END AS verdict,
           CAST(sum(a.n) AS BIGINT) AS n
    FROM position_totals a
    JOIN position_tests t ON t.test = a.test
    LEFT JOIN (
        SELECT test, person, bool_or(verdict = 'over') AS breached, bool_or(verdict = 'exempt') AS exempt
        FROM position_verdicts GROUP BY test, person
    ) AS v ON v.test = a.test AND v.person = a.person
    WHERE NOT t.ahead AND (a.held OR a.moved OR NOT t.has_close OR v.test IS NOT NULL)
    GROUP BY 1, 2
"""


def judge_totals(run: RunContext, plan: Plan) -> None:
    """Stores position_verdicts and position_held, and the moves and steps of the days that were replayed."""
    db = run.db
    db.store("position_doubts", _DOUBTS)
    db.store("position_totals", _TOTALS)
    db.store("position_held", _HELD)
    db.store("position_activity", _ACTIVITY)
    db.store("position_near", _NEAR)
    replay(run)
    db.store("position_verdicts", _VERDICTS)
    _tally(run, plan)
    db.drop("position_totals", "position_activity", "position_near")


def _tally(run: RunContext, plan: Plan) -> None:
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
            f"No closing positions were supplied for {pluralize(len(closeless), 'date')} with trades "
            f"({join_words(sorted(closeless), most=3)}). Limits were tested from the close before, for those "
            "who traded. "
            "Other persons, and reportable levels, were not checked."
        )
