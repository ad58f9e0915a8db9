"""Replays the day for those who could have come near a level. A `watch` is one person under one test."""

from checker._checks.context import RunContext
from checker._sql.database import SECOND

_WATCHES = """
    SELECT test, person, CAST(row_number() OVER (ORDER BY test, person) AS INT) AS watch
    FROM position_activity WHERE traded
"""

_WATCHED = """
    SELECT w.watch, h.account, h.slot, s.weight
    FROM position_held h
    JOIN position_scopes s ON s.slot = h.slot
    JOIN position_watches w ON w.test = s.test AND w.person = h.person
    WHERE h.trade_rows > 0
"""

_MOVES = """
    SELECT w.watch, t.account, t.moment, t.row_id, t.ref, w.weight, t.units
    FROM {trades} AS t JOIN position_watched w ON w.slot = t.slot AND w.account = t.account
"""
CHANGE = "weight * CAST(units AS DECIMAL(28, 6))"

# A second, closer bound: a busy person's buys add up to a great deal over a day, but to little within any minute.
_REACHING = f"""
    SELECT DISTINCT w.watch
    FROM (
        SELECT watch, max(so_far + bought) AS high, min(so_far + change - bought) AS low
        FROM (
            SELECT *, sum(change) OVER (PARTITION BY watch ORDER BY stretch) - change AS so_far
            FROM (
                SELECT watch, stretch, sum({CHANGE}) AS change, sum(weight * CAST(bought AS DECIMAL(28, 6))) AS bought
                FROM (
                    SELECT watch, moment // 60000000000 AS stretch, weight,
                           sum(units) AS units, sum(greatest(units, 0)) AS bought
                    FROM watched_moves WHERE units IS NOT NULL GROUP BY 1, 2, 3
                ) AS unweighted
                GROUP BY watch, stretch
            ) AS minutes
        ) AS running
        GROUP BY watch
    ) AS b
    JOIN position_watches w ON w.watch = b.watch
    JOIN position_near n ON n.test = w.test AND n.person = w.person
    JOIN position_tests t ON t.test = w.test
    WHERE greatest(n.closing, n.opening + CASE WHEN n.sgn = 1 THEN b.high ELSE -b.low END) >= t.warn_level
"""

# A person's trades at one moment apply together, as one step. The running sum is taken within each second and then
# over the seconds, since DuckDB's grows with the square of a window's length, and Spark gives a window to one task.
_STEPS_OF_SECONDS = f"""
    SELECT watch, tick, moment,
           sum(change) OVER (PARTITION BY watch, tick ORDER BY moment ROWS UNBOUNDED PRECEDING) AS moved,
           row_number() OVER one_second AS nth, lead(moment) OVER one_second AS next_moment
    FROM (
        SELECT watch, moment, moment // {SECOND} AS tick, sum({CHANGE}) AS change FROM watched_moves
        WHERE units IS NOT NULL AND watch IN (SELECT watch FROM position_reaching) GROUP BY watch, moment
    ) AS m
    WINDOW one_second AS (PARTITION BY watch, tick ORDER BY moment)
"""

_SECONDS = """
    SELECT watch, tick, high, low,
           (sum(moved) OVER so_far) - moved AS moved_before,
           CAST((sum(steps) OVER so_far) - steps AS BIGINT) AS steps_before,
           CAST(sum(steps) OVER (PARTITION BY watch) AS BIGINT) AS steps,
           lead(first_moment) OVER (PARTITION BY watch ORDER BY tick) AS next_moment
    FROM (
        SELECT watch, tick, min(moment) AS first_moment, count(*) AS steps, max(moved) AS high, min(moved) AS low,
               max(moved) FILTER (WHERE next_moment IS NULL) AS moved
        FROM watched_steps GROUP BY watch, tick
    ) AS seconds
    WINDOW so_far AS (PARTITION BY watch ORDER BY tick ROWS UNBOUNDED PRECEDING)
"""

_STEPS = """
    SELECT s.watch, s.moment, b.moved_before + s.moved AS moved, coalesce(s.next_moment, b.next_moment) AS next_moment,
           b.steps_before + s.nth AS nth, b.steps
    FROM watched_steps s JOIN watched_seconds b ON b.watch = s.watch AND b.tick = s.tick
"""

EXTREMES = """
    SELECT watch, max(moved_before + high) AS high, min(moved_before + low) AS low FROM watched_seconds GROUP BY watch
"""


def replay(run: RunContext) -> None:
    """Makes position_watches, watched_moves and position_steps, and readies EXTREMES."""
    db = run.db
    db.store("position_watches", _WATCHES)
    db.store("position_watched", _WATCHED)
    moves = _MOVES.format(trades=run.shaped("trades"))
    db.store("watched_moves", moves + ("" if db.has_rows("position_watched") else " LIMIT 0"))
    db.store("position_reaching", _REACHING)
    db.store("watched_steps", _STEPS_OF_SECONDS)
    db.store("watched_seconds", _SECONDS)
    db.view("position_steps", _STEPS)
