"""The second pass, for findings only: the story of the day, the accounts, and the rows behind each."""

from collections.abc import Iterator

from checker._checks.context import RunContext
from checker._checks.position.intraday import CHANGE, Replays
from checker._checks.position.plan import LONGS, SHORTS, PlanTables, exceeds_sql, weighted
from checker._checks.position.totals import Totals
from checker._prepare.gaps import MOST_EVIDENCE
from checker._sql.database import Row, first_of
from checker._sql.relation import Relation, subquery

_MOST_HOLDINGS = 12
_STRETCHES = 100
"""A busy day is drawn as the high, the low and the end of this many stretches of its steps."""
_AT_ONCE = 100_000
"""Findings whose evidence is gathered together. Lists cannot spill to disk, so their number is held down."""


def gather_evidence(context: RunContext, plan: PlanTables, totals: Totals) -> Iterator[Row]:
    """Yields each reported verdict with its evidence, and then frees what `totals` holds of rows."""
    (count,) = context.db.column(f"SELECT count(*) AS n FROM {totals.verdicts} WHERE reported")
    rounds = -(-count // _AT_ONCE)
    for share in range(rounds):
        findings = context.db.store(
            "limit_findings",
            f"""
            SELECT *, CAST(row_number() OVER (ORDER BY test, person, sgn) AS INT) AS finding
            FROM {totals.verdicts} WHERE reported AND abs(hash(test, person) % {rounds}) = {share}
            """,
        )
        yield from _with_evidence(context, plan, totals, findings)
    context.db.drop(totals.held, *totals.replays.tables)


def _with_evidence(context: RunContext, plan: PlanTables, totals: Totals, findings: Relation) -> Iterator[Row]:
    db, replays = context.db, totals.replays
    path = _trace_path(context, replays, findings)
    stories = db.store(
        "stories",
        f"""
        SELECT finding,
               min(moment) AS first_moment,
               max(moment) FILTER (WHERE nth <= {MOST_EVIDENCE}) AS early_until,
               min(moment) FILTER (WHERE beyond) AS began,
               min(moment) FILTER (WHERE at_peak) AS peak_at,
               max(next_moment) FILTER (WHERE beyond) AS last_return,
               bool_or(beyond AND next_moment IS NULL) AS ends_beyond,
               sum(next_moment - moment) FILTER (WHERE beyond) AS nanoseconds
        FROM {path} GROUP BY finding
        """,
    )
    moves = f"""
        {replays.moves} m
        JOIN {findings} f ON f.replay = m.replay AND m.units IS NOT NULL
        JOIN {stories} s ON s.finding = f.finding
    """
    trades = _cite_trades(context, moves)
    parts = _find_parts(context, plan, totals, findings)
    accounts = _share_among_accounts(context, parts, moves)
    closes = _cite_closes(context, parts)
    yield from db.rows(f"""
        SELECT f.*, d.doubt, a.accounts, a.largest, list_transform(p.positions, lambda x: x.ref) AS positions,
               p.position_count, t.trades, n.trade_count, t.crossing, g.stretches,
               s.first_moment, s.began, s.peak_at, s.last_return, s.ends_beyond, s.nanoseconds
        FROM {findings} f
        JOIN {accounts} a ON a.finding = f.finding
        LEFT JOIN {closes} p ON p.finding = f.finding
        LEFT JOIN {stories} s ON s.finding = f.finding
        LEFT JOIN {trades} AS t ON t.finding = f.finding
        LEFT JOIN (
            SELECT replay, count(units) AS trade_count FROM {replays.moves}
            WHERE replay IN (SELECT replay FROM {replays.reaching}) GROUP BY replay
        ) AS n ON n.replay = f.replay
        LEFT JOIN {_chart_points(path)} AS g ON g.finding = f.finding
        LEFT JOIN {totals.doubts} d ON d.test = f.test AND d.person = f.person
    """)
    db.drop(findings, path, stories, trades, parts, accounts, closes)


def _trace_path(context: RunContext, replays: Replays, findings: Relation) -> Relation:
    """Creates each finding's `net` after each step, with its `stretch` and whether it is `at_peak` and `beyond`."""
    # As with ntile, which would sort the steps again, the first stretches take one step more than the rest.
    shorter, longer = f"(steps // {_STRETCHES})", f"(steps % {_STRETCHES})"
    return context.db.store(
        "paths",
        f"""
        SELECT finding, moment, next_moment, net, nth, net = peak AS at_peak,
               {exceeds_sql("net", "threshold", "inclusive")} AS beyond,
               CASE WHEN nth <= {longer} * ({shorter} + 1) THEN (nth - 1) // ({shorter} + 1)
                    ELSE (nth - 1 - {longer}) // {shorter} END AS stretch
        FROM (
            SELECT f.finding, f.peak, f.threshold, f.inclusive, s.moment, s.next_moment, s.nth, s.steps,
                   CASE WHEN f.sgn = 1 THEN f.opening + s.moved ELSE f.opening - s.moved END AS net
            FROM {replays.steps} s JOIN {findings} f ON f.replay = s.replay
        ) AS steps
        """,
    )


def _chart_points(path: Relation) -> Relation:
    point = "{'net': p.net, 'moment': p.moment}"
    return subquery(f"""
        SELECT finding, array_agg([low, high, final]) AS stretches
        FROM (
            SELECT p.finding, min({point}) AS low, max({point}) AS high, max_by({point}, p.moment) AS final
            FROM {path} p JOIN (
                SELECT finding, stretch, min(net) AS low, max(net) AS high, max(moment) AS last_moment
                FROM {path} GROUP BY finding, stretch
            ) AS e ON e.finding = p.finding AND e.stretch = p.stretch
            WHERE p.net = e.low OR p.net = e.high OR p.moment = e.last_moment
            GROUP BY p.finding, p.stretch
        ) AS stretches
        GROUP BY finding
    """)


def _cite_trades(context: RunContext, moves: str) -> Relation:
    """Creates each finding's first `trades`, and the one `crossing` its level.

    The trades that crossed, peaked and cured come first. Within a moment, the one that pushed hardest is named.
    """
    db = context.db
    turning = "m.moment IN (s.began, s.peak_at, coalesce(s.last_return, s.first_moment))"
    citable = db.store(
        "citable_trades",
        f"""
        SELECT f.finding, m.moment, m.row_id, m.ref, {turning} AS turning, m.moment = s.began AS crossed,
               -f.sgn * {CHANGE} AS push
        FROM {moves} WHERE m.moment <= s.early_until OR {turning}
        """,
    )
    ids = db.store(
        "crossing_ids",
        f"""
        SELECT row_id, trade_id FROM {context.staged["trades"]} AS t
        WHERE row_id IN (SELECT row_id FROM {citable} WHERE crossed)
        """,
    )
    cited = db.store(
        "cited_trades",
        f"""
        SELECT m.finding,
               {first_of("{'rank': CASE WHEN turning THEN 0 ELSE 1 END, 'moment': moment, 'ref': ref}")} AS trades,
               min(CASE WHEN crossed THEN {{'push': push, 'trade_id': trade_id}} END) AS crossing
        FROM {citable} m LEFT JOIN {ids} c ON c.row_id = m.row_id
        GROUP BY m.finding
        """,
    )
    db.drop(citable, ids)
    return cited


def _find_parts(context: RunContext, plan: PlanTables, totals: Totals, findings: Relation) -> Relation:
    """Creates each finding's holdings, with their `quantity` at the close if that is the peak, else at the opening."""
    share = f"""
        CASE WHEN f.each_side THEN CASE WHEN f.sgn = 1 THEN {LONGS} ELSE -{SHORTS} END
             WHEN f.peak = f.closing THEN h.closing ELSE h.opening END
    """
    return context.db.store(
        "finding_parts",
        f"""
        SELECT f.finding, h.slot, h.account, h.via, f.traded, {weighted(share)} AS quantity
        FROM {totals.held} h
        JOIN {plan.scopes} s ON s.slot = h.slot
        JOIN {findings} f ON f.test = s.test AND f.person = h.person
        WHERE {share} <> 0 OR (f.traded AND h.trade_rows > 0)
           OR (NOT f.each_side AND (h.closing <> 0 OR (f.traded AND h.opening <> 0)))
        """,
    )


def _share_among_accounts(context: RunContext, parts: Relation, moves: str) -> Relation:
    """Creates each finding's `accounts`, and the `largest` with their shares when the position was at its peak."""
    largest = "{'size': -abs(quantity), 'account': account, 'quantity': quantity, 'via': via}"
    return context.db.store(
        "finding_accounts",
        f"""
        SELECT finding, array_agg(account) AS accounts, {first_of(largest, _MOST_HOLDINGS)} AS largest
        FROM (
            SELECT finding, account, min(via) AS via, sum(quantity) AS quantity
            FROM (
                SELECT finding, account, via, quantity FROM {parts}
                UNION ALL
                SELECT finding, account, NULL, {CHANGE}
                FROM (
                    SELECT f.finding, m.account, m.weight, sum(m.units) AS units FROM {moves}
                    WHERE f.peak <> f.closing AND f.peak <> f.opening AND m.moment <= s.peak_at
                    GROUP BY f.finding, m.account, m.weight
                ) AS until_peak
            ) AS shares
            GROUP BY finding, account
        ) AS accounts
        GROUP BY finding
        """,
    )


def _cite_closes(context: RunContext, parts: Relation) -> Relation:
    """Creates each finding's largest rows of `positions`, the close before's too if it traded, and their count."""
    return context.db.store(
        "cited_closes",
        f"""
        SELECT finding, count(*) AS position_count,
               {first_of("{'size': -abs(c.longs - c.shorts), 'ref': c.ref}")} AS positions
        FROM (
            SELECT finding, slot, account FROM {parts}
            UNION ALL
            SELECT finding, o.earlier_slot, p.account FROM {parts} p JOIN {context.openings} o ON o.slot = p.slot
            WHERE p.traded
        ) AS p
        JOIN {context.rows.closes} c ON c.slot = p.slot AND c.account = p.account
        GROUP BY finding
        """,
    )
