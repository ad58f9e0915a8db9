"""The second pass, for findings only: the story of the day, the accounts, and the rows behind each."""

from collections.abc import Iterator

from checker._checks.context import MOST_EVIDENCE, RunContext
from checker._checks.position.intraday import CHANGE
from checker._checks.position.totals import LONGS, SHORTS, weighted
from checker._sql.database import Row, first_of

_MOST_HOLDINGS = 12
_STRETCHES = 100
"""A busy day is drawn as the high, the low and the end of this many stretches of its steps."""

# As with ntile, which would sort the steps again, the first stretches take one step more than the rest.
_SHORTER, _LONGER = f"(steps // {_STRETCHES})", f"(steps % {_STRETCHES})"
_STRETCH = f"""
    CASE WHEN nth <= {_LONGER} * ({_SHORTER} + 1) THEN (nth - 1) // ({_SHORTER} + 1)
         ELSE (nth - 1 - {_LONGER}) // {_SHORTER} END
"""

_PATH = f"""
    SELECT finding, moment, next_moment, net, nth, {_STRETCH} AS stretch, net = peak AS at_peak,
           net > threshold OR (inclusive AND net = threshold) AS beyond
    FROM (
        SELECT f.finding, f.peak, f.threshold, f.inclusive, s.moment, s.next_moment, s.nth, s.steps,
               CASE WHEN f.sgn = 1 THEN f.opening + s.moved ELSE f.opening - s.moved END AS net
        FROM position_steps s JOIN position_findings f ON f.watch = s.watch
    ) AS steps
"""

_STORIES = f"""
    SELECT finding,
           min(moment) AS first_moment,
           max(moment) FILTER (WHERE nth <= {MOST_EVIDENCE}) AS early_until,
           min(moment) FILTER (WHERE beyond) AS began,
           min(moment) FILTER (WHERE at_peak) AS peak_at,
           max(next_moment) FILTER (WHERE beyond) AS last_return,
           bool_or(beyond AND next_moment IS NULL) AS ends_beyond,
           sum(next_moment - moment) FILTER (WHERE beyond) AS nanoseconds
    FROM position_path GROUP BY finding
"""

_PICTURES = """
    SELECT finding, array_agg([low, high, final]) AS stretches
    FROM (
        SELECT p.finding,
               min({'net': p.net, 'moment': p.moment}) AS low,
               max({'net': p.net, 'moment': p.moment}) AS high,
               max_by({'net': p.net, 'moment': p.moment}, p.moment) AS final
        FROM position_path p JOIN (
            SELECT finding, stretch, min(net) AS low, max(net) AS high, max(moment) AS last_moment
            FROM position_path GROUP BY finding, stretch
        ) AS e ON e.finding = p.finding AND e.stretch = p.stretch
        WHERE p.net = e.low OR p.net = e.high OR p.moment = e.last_moment
        GROUP BY p.finding, p.stretch
    ) AS stretches
    GROUP BY finding
"""

_MOVES = """
    watched_moves m
    JOIN position_findings f ON f.watch = m.watch AND m.units IS NOT NULL
    JOIN position_stories s ON s.finding = f.finding
"""
_TURNING = "m.moment IN (s.began, s.peak_at, coalesce(s.last_return, s.first_moment))"
_CITABLE = f"""
    SELECT f.finding, m.moment, m.row_id, m.ref, {_TURNING} AS turning, m.moment = s.began AS crossed,
           -f.sgn * {CHANGE} AS push
    FROM {_MOVES} WHERE m.moment <= s.early_until OR {_TURNING}
"""
_CROSSERS = """
    SELECT row_id, trade_id FROM trades_in WHERE row_id IN (SELECT row_id FROM position_citable WHERE crossed)
"""

# The trades that crossed, peaked and cured come first; within a moment, the one that pushed hardest.
_TRADE_ROWS = f"""
    SELECT m.finding,
           {first_of("{'rank': CASE WHEN turning THEN 0 ELSE 1 END, 'moment': moment, 'ref': ref}")} AS trades,
           min(CASE WHEN crossed THEN {{'push': push, 'trade_id': trade_id}} END) AS crossing
    FROM position_citable m LEFT JOIN position_crossers c ON c.row_id = m.row_id
    GROUP BY m.finding
"""
_TRADE_COUNTS = """
    SELECT watch, count(units) AS trade_count FROM watched_moves
    WHERE watch IN (SELECT watch FROM position_reaching) GROUP BY watch
"""

# Each account's share when the position was at its peak.
_SHARE = f"""
    CASE WHEN f.sided THEN CASE WHEN f.sgn = 1 THEN {LONGS} ELSE -{SHORTS} END
         WHEN f.peak = f.closing THEN h.closing ELSE h.opening END
"""
_PARTS = f"""
    SELECT f.finding, h.slot, h.account, h.via, f.traded, {weighted(_SHARE)} AS quantity
    FROM position_held h
    JOIN position_scopes s ON s.slot = h.slot
    JOIN position_findings f ON f.test = s.test AND f.person = h.person
    WHERE {_SHARE} <> 0 OR (f.traded AND h.trade_rows > 0)
       OR (NOT f.sided AND (h.closing <> 0 OR (f.traded AND h.opening <> 0)))
"""

_ACCOUNT_SHARES = f"""
    SELECT finding, account, min(via) AS via, sum(quantity) AS quantity
    FROM (
        SELECT finding, account, via, quantity FROM position_parts
        UNION ALL
        SELECT finding, account, NULL, {CHANGE}
        FROM (
            SELECT f.finding, m.account, m.weight, sum(m.units) AS units FROM {_MOVES}
            WHERE f.peak <> f.closing AND f.peak <> f.opening AND m.moment <= s.peak_at
            GROUP BY f.finding, m.account, m.weight
        ) AS until_peak
    ) AS shares
    GROUP BY finding, account
"""
_LARGEST = "{'size': -abs(quantity), 'account': account, 'quantity': quantity, 'via': via}"
_ACCOUNTS = f"""
    SELECT finding, array_agg(account) AS accounts, {first_of(_LARGEST, _MOST_HOLDINGS)} AS largest
    FROM ({_ACCOUNT_SHARES}) AS accounts GROUP BY finding
"""

_POSITION_ROWS = f"""
    SELECT finding, count(*) AS position_count,
           {first_of("{'size': -abs(c.longs - c.shorts), 'ref': c.ref}")} AS positions
    FROM (
        SELECT finding, slot, account FROM position_parts
        UNION ALL
        SELECT finding, o.earlier_slot, p.account FROM position_parts p JOIN openings o ON o.slot = p.slot
        WHERE p.traded
    ) AS p
    JOIN closes c ON c.slot = p.slot AND c.account = p.account
    GROUP BY finding
"""

_FINDINGS = f"""
    SELECT f.*, d.doubt, a.accounts, a.largest, list_transform(p.positions, lambda x: x.ref) AS positions,
           p.position_count, t.trades, n.trade_count, t.crossing, g.stretches,
           s.first_moment, s.began, s.peak_at, s.last_return, s.ends_beyond, s.nanoseconds
    FROM position_findings f
    JOIN position_accounts a ON a.finding = f.finding
    LEFT JOIN position_rows p ON p.finding = f.finding
    LEFT JOIN position_stories s ON s.finding = f.finding
    LEFT JOIN ({_TRADE_ROWS}) AS t ON t.finding = f.finding
    LEFT JOIN ({_TRADE_COUNTS}) AS n ON n.watch = f.watch
    LEFT JOIN ({_PICTURES}) AS g ON g.finding = f.finding
    LEFT JOIN position_doubts d ON d.test = f.test AND d.person = f.person
"""

_STAGES = {
    "position_path": _PATH, "position_stories": _STORIES, "position_citable": _CITABLE, "position_crossers": _CROSSERS,
    "position_parts": _PARTS, "position_accounts": _ACCOUNTS, "position_rows": _POSITION_ROWS,
}  # fmt: skip

_AT_ONCE = 100_000
"""Findings whose evidence is gathered together. Lists cannot spill to disk, so their number is held down."""


def gather_evidence(run: RunContext) -> Iterator[Row]:
    db = run.db
    (total,) = db.rows("SELECT count(*) AS n FROM position_verdicts WHERE reported")
    rounds = -(-total["n"] // _AT_ONCE)
    for share in range(rounds):
        db.store(
            "position_findings",
            f"""
            SELECT *, CAST(row_number() OVER (ORDER BY test, person, sgn) AS INT) AS finding
            FROM position_verdicts WHERE reported AND abs(hash(test, person) % {rounds}) = {share}
            """,
        )
        for name, query in _STAGES.items():
            db.store(name, query)
        yield from db.rows(_FINDINGS)
        db.drop(*_STAGES)
    db.drop("position_held", "watched_moves", "watched_steps", "watched_seconds")
