"""Replays the day for those who could have come near a level. A `replay` is one person under one test."""

from dataclasses import dataclass

from checker._checks.context import RunContext
from checker._checks.position.plan import PlanTables, weighted
from checker._sql.database import SECOND
from checker._sql.relation import Relation, declare, subquery

CHANGE = weighted("units", "weight")
"""What trades do to a total."""


@dataclass(frozen=True, kw_only=True)
class Replays:
    """The days of the persons who traded, and whose buys or sells together could have reached a level."""

    keys: Relation = declare("test person replay")
    moves: Relation = declare("replay account moment row_id ref weight units")
    """Their trades."""
    reaching: Relation = declare("replay")
    """Those that could have done so minute by minute as well. Only these have steps and extremes."""
    steps: Relation = declare("replay moment moved next_moment nth steps")
    """How far the total had `moved` from the opening after each moment, the `nth` of all `steps`."""
    extremes: Relation = declare("replay high low")
    tables: tuple[Relation, ...]
    """What may be dropped once these are no longer read."""


def replay_days(context: RunContext, plan: PlanTables, held: Relation, activity: Relation, near: Relation) -> Replays:
    """Creates the replays of the persons in `activity` who traded. `totals.judge_totals` makes the three relations."""
    db = context.db
    keys = db.store(
        "replays",
        f"SELECT test, person, CAST(row_number() OVER (ORDER BY test, person) AS INT) AS replay FROM {activity} "
        "WHERE traded",
    )
    accounts = db.store(
        "replayed_accounts",
        f"""
        SELECT w.replay, h.account, h.slot, s.weight
        FROM {held} h JOIN {plan.scopes} s ON s.slot = h.slot JOIN {keys} w ON w.test = s.test AND w.person = h.person
        WHERE h.trade_rows > 0
        """,
    )
    moves = db.store(
        "replayed_trades",
        f"""
        SELECT w.replay, t.account, t.moment, t.row_id, t.ref, w.weight, t.units
        FROM {context.groups.shapes.add_to(context.rows.trades)} AS t
        JOIN {accounts} w ON w.slot = t.slot AND w.account = t.account
        {"" if db.has_rows(accounts) else "LIMIT 0"}
        """,
    )
    # A second, closer bound: a busy person's buys add up to a great deal over a day, but to little within any minute.
    reaching = db.store(
        "reaching",
        f"""
        SELECT DISTINCT w.replay
        FROM (
            SELECT replay, max(so_far + bought) AS high, min(so_far + change - bought) AS low
            FROM (
                SELECT *, sum(change) OVER (PARTITION BY replay ORDER BY stretch) - change AS so_far
                FROM (
                    SELECT replay, stretch, sum({CHANGE}) AS change, sum({weighted("bought", "weight")}) AS bought
                    FROM (
                        SELECT replay, moment // {60 * SECOND} AS stretch, weight,
                               sum(units) AS units, sum(greatest(units, 0)) AS bought
                        FROM {moves} WHERE units IS NOT NULL GROUP BY 1, 2, 3
                    ) AS unweighted
                    GROUP BY replay, stretch
                ) AS minutes
            ) AS running
            GROUP BY replay
        ) AS b
        JOIN {keys} w ON w.replay = b.replay
        JOIN {near} n ON n.test = w.test AND n.person = w.person
        JOIN {plan.tests} t ON t.test = w.test
        WHERE greatest(n.closing, n.opening + CASE WHEN n.sgn = 1 THEN b.high ELSE -b.low END) >= t.warn_level
        """,
    )
    # A person's trades at one moment apply together, as one step. The running sum is taken within each second and then
    # over the seconds, since DuckDB's grows with the square of a window's length, and Spark gives a window to one task.
    within_seconds = db.store(
        "steps_within_seconds",
        f"""
        SELECT replay, tick, moment,
               sum(change) OVER (PARTITION BY replay, tick ORDER BY moment ROWS UNBOUNDED PRECEDING) AS moved,
               row_number() OVER one_second AS nth, lead(moment) OVER one_second AS next_moment
        FROM (
            SELECT replay, moment, moment // {SECOND} AS tick, sum({CHANGE}) AS change FROM {moves}
            WHERE units IS NOT NULL AND replay IN (SELECT replay FROM {reaching}) GROUP BY replay, moment
        ) AS m
        WINDOW one_second AS (PARTITION BY replay, tick ORDER BY moment)
        """,
    )
    seconds = db.store(
        "replayed_seconds",
        f"""
        SELECT replay, tick, high, low,
               (sum(moved) OVER so_far) - moved AS moved_before,
               CAST((sum(steps) OVER so_far) - steps AS BIGINT) AS steps_before,
               CAST(sum(steps) OVER (PARTITION BY replay) AS BIGINT) AS steps,
               lead(first_moment) OVER (PARTITION BY replay ORDER BY tick) AS next_moment
        FROM (
            SELECT replay, tick, min(moment) AS first_moment, count(*) AS steps, max(moved) AS high, min(moved) AS low,
                   max(moved) FILTER (WHERE next_moment IS NULL) AS moved
            FROM {within_seconds} GROUP BY replay, tick
        ) AS seconds
        WINDOW so_far AS (PARTITION BY replay ORDER BY tick ROWS UNBOUNDED PRECEDING)
        """,
    )
    return Replays(
        keys=keys,
        moves=moves,
        reaching=reaching,
        steps=subquery(f"""
            SELECT s.replay, s.moment, b.moved_before + s.moved AS moved,
                   coalesce(s.next_moment, b.next_moment) AS next_moment, b.steps_before + s.nth AS nth, b.steps
            FROM {within_seconds} s JOIN {seconds} b ON b.replay = s.replay AND b.tick = s.tick
        """),
        extremes=subquery(f"""
            SELECT replay, max(moved_before + high) AS high, min(moved_before + low) AS low FROM {seconds}
            GROUP BY replay
        """),
        tables=(moves, within_seconds, seconds),
    )
