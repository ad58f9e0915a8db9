"""Replays the day for those who could have come near a level.

A `trader` is one person under one test, and a `replay` is one side of that, with or without the day's assignments.
"""

from dataclasses import dataclass

from checker._checks.context import RunContext
from checker._checks.position.plan import PlanTables, rounded, signed, times
from checker._sql.database import SECOND
from checker._sql.relation import Relation, declare, subquery


@dataclass(frozen=True, kw_only=True)
class Replays:
    """The days of the persons who traded, and whose buys or sells together could have reached a level."""

    moves: Relation = declare(
        "trader slot strike_key account moment row_id ref units assignment factor prior_factor no_delta"
    )
    """Their trades."""
    highs: Relation = declare("replay trader test person sgn unassigned high")
    """The sides that could have done so minute by minute as well, with the most that any step reached."""
    steps: Relation = declare("replay moment net on_prior next_moment nth steps")
    """Those sides' `net` after each moment, the `nth` of all `steps`, and whether that is by the deltas before."""
    tables: tuple[Relation, ...]
    """What may be dropped once these are no longer read."""


def replay_days(context: RunContext, plan: PlanTables, counted: Relation, near: Relation) -> Replays:
    """Creates the replays of the `near` sides of those who traded. `totals.judge_totals` makes both relations."""
    db = context.db
    traders = db.store(
        "traders",
        f"""
        SELECT test, person, CAST(row_number() OVER (ORDER BY test, person) AS INT) AS trader
        FROM (SELECT DISTINCT test, person FROM {near} WHERE traded) AS traded
        """,
    )
    holdings = db.store(
        "replayed_holdings",
        f"""
        SELECT w.trader, h.slot, h.strike_key, h.account, h.factor, h.prior_factor, h.no_delta, h.opening, h.trade_rows
        FROM {counted} h JOIN {traders} w ON w.test = h.test AND w.person = h.person
        WHERE h.trade_rows > 0 OR h.no_delta
        """,
    )
    moves = db.store(
        "replayed_trades",
        f"""
        SELECT w.trader, w.slot, w.strike_key, t.account, t.moment, t.row_id, t.ref, t.units,
               coalesce(t.stated_type = 'assignment', FALSE) AS assignment, w.factor, w.prior_factor, w.no_delta
        FROM {context.groups.shapes.add_to(context.rows.trades)} AS t
        JOIN {holdings} w ON w.slot = t.slot AND w.account = t.account
             {"AND w.strike_key = t.strike_key" if context.has_options else ""}
        WHERE t.units IS NOT NULL {"" if db.has_rows(holdings) else "LIMIT 0"}
        """,
    )
    replays = _find_reaching(context, plan, near, traders, moves)
    # With no options there is one total. With them there is one by each day's deltas, and the smaller counts.
    days = ("own", "prior") if context.has_options else ("own",)

    def each(column: str) -> str:
        return ", ".join(column.format(day) for day in days)

    # A person's trades at one moment apply together, as one step. The running sum is taken within each second and then
    # over the seconds, since DuckDB's grows with the square of a window's length, and Spark gives a window to one task.
    running = "sum({0}) OVER (PARTITION BY replay, tick ORDER BY moment ROWS UNBOUNDED PRECEDING) AS {0}"
    within_seconds = db.store(
        "steps_within_seconds",
        f"""
        SELECT replay, tick, moment, {each(running)},
               row_number() OVER one_second AS nth, lead(moment) OVER one_second AS next_moment
        FROM (
            SELECT replay, moment, moment // {SECOND} AS tick, {each("sum({0}) AS {0}")}
            FROM {_changes(context, replays, holdings, moves)} AS changes GROUP BY replay, moment
        ) AS m
        WINDOW one_second AS (PARTITION BY replay, tick ORDER BY moment)
        """,
    )
    seconds = db.store(
        "replayed_seconds",
        f"""
        SELECT replay, tick, {each("{0}_open + (sum({0}) OVER so_far) - {0} AS {0}")},
               CAST((sum(steps) OVER so_far) - steps AS BIGINT) AS steps_before,
               CAST(sum(steps) OVER (PARTITION BY replay) AS BIGINT) AS steps,
               lead(first_moment) OVER (PARTITION BY replay ORDER BY tick) AS next_moment
        FROM (
            SELECT replay, tick, min(moment) AS first_moment, count(*) AS steps,
                   {each("max({0}) FILTER (WHERE next_moment IS NULL) AS {0}")}
            FROM {within_seconds} GROUP BY replay, tick
        ) AS seconds JOIN {replays} r USING (replay)
        WINDOW so_far AS (PARTITION BY replay ORDER BY tick ROWS UNBOUNDED PRECEDING)
        """,
    )
    totals = [f"b.{day} + s.{day}" for day in days]
    steps = subquery(f"""
        SELECT s.replay, s.moment, {rounded(*totals)} AS net, {totals[-1]} < {totals[0]} AS on_prior,
               coalesce(s.next_moment, b.next_moment) AS next_moment, b.steps_before + s.nth AS nth, b.steps
        FROM {within_seconds} s JOIN {seconds} b ON b.replay = s.replay AND b.tick = s.tick
    """)
    highs = db.store(
        "replayed_highs",
        f"""
        SELECT r.replay, r.trader, r.test, r.person, r.sgn, r.unassigned, s.high
        FROM {replays} r
        LEFT JOIN (SELECT replay, max(net) AS high FROM {steps} AS s GROUP BY replay) AS s USING (replay)
        """,
    )
    db.drop(traders, holdings, replays)
    return Replays(moves=moves, highs=highs, steps=steps, tables=(moves, within_seconds, seconds))


def _find_reaching(
    context: RunContext, plan: PlanTables, near: Relation, traders: Relation, moves: Relation
) -> Relation:
    """Creates the replays, by a second and closer bound.

    A busy person's buys add up to a great deal over a day, but to little within any minute. The bound takes the day's
    own deltas, and does not hold for one who traded an option that has none.
    """
    reach = rounded("greatest(n.own_close, n.own_open, n.own_open + CASE WHEN n.sgn = 1 THEN b.high ELSE -b.low END)")
    return context.db.store(
        "replays",
        f"""
        SELECT *, CAST(row_number() OVER (ORDER BY trader, sgn, unassigned) AS INT) AS replay
        FROM (
            SELECT w.trader, n.test, n.person, n.sgn, v.unassigned, n.own_open, n.prior_open
            FROM (
                SELECT trader, max(so_far + rise) AS high, min(so_far + change - rise) AS low,
                       bool_or(no_delta) AS no_delta
                FROM (
                    SELECT *, sum(change) OVER (PARTITION BY trader ORDER BY stretch) - change AS so_far
                    FROM (
                        SELECT trader, stretch, sum({times("units")}) AS change, bool_or(no_delta) AS no_delta,
                               sum({times("CASE WHEN factor < 0 THEN units - bought ELSE bought END")}) AS rise
                        FROM (
                            SELECT trader, moment // {60 * SECOND} AS stretch, factor, no_delta,
                                   sum(units) AS units, sum(greatest(units, 0)) AS bought
                            FROM {moves} GROUP BY 1, 2, 3, 4
                        ) AS unweighted
                        GROUP BY trader, stretch
                    ) AS minutes
                ) AS running
                GROUP BY trader
            ) AS b
            JOIN {traders} w ON w.trader = b.trader
            JOIN {near} n ON n.test = w.test AND n.person = w.person
            JOIN {plan.tests} t ON t.test = w.test
            JOIN (SELECT FALSE AS unassigned UNION ALL SELECT TRUE) AS v ON n.assigned OR NOT v.unassigned
            WHERE b.no_delta OR {reach} >= t.warn_level
        ) AS reaching
        """,
    )


def _changes(context: RunContext, replays: Relation, holdings: Relation, moves: Relation) -> Relation:
    """Returns what each trade does to each replay's side, by the day's `own` deltas and by the `prior` ones."""
    trades = f"{moves} m JOIN {replays} r ON r.trader = m.trader AND NOT (r.unassigned AND m.assignment)"
    known = f"""
        SELECT r.replay, m.moment, {times("m.units", signed("m.factor"))} AS own,
               {times("m.units", signed("m.prior_factor"))} AS prior
        FROM {trades} WHERE NOT m.no_delta
    """
    if not context.has_options:
        return subquery(known)
    # An option with no delta counts only while the person's net in its series raises the side.
    change = f"greatest({times('net')}, 0) - greatest({times('net - units')}, 0)"
    return subquery(f"""
        {known}
        UNION ALL
        SELECT replay, moment, {change}, {change}
        FROM (
            SELECT m.*, o.opening + sum(m.units) OVER (
                       PARTITION BY m.replay, m.slot, m.strike_key ORDER BY m.moment ROWS UNBOUNDED PRECEDING
                   ) AS net
            FROM (
                SELECT r.replay, m.trader, m.slot, m.strike_key, m.moment, min({signed("m.factor")}) AS factor,
                       sum(m.units) AS units
                FROM {trades} WHERE m.no_delta GROUP BY 1, 2, 3, 4, 5
            ) AS m
            JOIN (
                SELECT trader, slot, strike_key, sum(opening) AS opening FROM {holdings} WHERE no_delta GROUP BY 1, 2, 3
            ) AS o ON o.trader = m.trader AND o.slot = m.slot AND o.strike_key = m.strike_key
        ) AS series
    """)
