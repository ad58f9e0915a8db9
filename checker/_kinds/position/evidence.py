"""The second pass, for findings only: the story of the day, the accounts, and the rows behind each."""

from collections.abc import Iterator

from checker._kinds.database import Row, first_of
from checker._kinds.position.totals import LONGS, SHORTS, weighted
from checker._kinds.run import Run

_STRETCHES = 100
"""A busy day is drawn as the high, the low and the end of this many stretches of its steps."""

_KEY = "test, person, sgn"


def _same(left: str, right: str) -> str:
    return " AND ".join(f"{left}.{name} = {right}.{name}" for name in _KEY.split(", "))


_PATH = """
    SELECT *, net > threshold OR (inclusive AND net = threshold) AS beyond
    FROM (
        SELECT f.test, f.person, f.sgn, f.peak, f.threshold, f.inclusive, s.moment, s.next_moment,
               f.opening + f.sgn * s.moved AS net
        FROM position_findings f JOIN position_steps s ON s.test = f.test AND s.person = f.person
    ) AS steps
"""

_STORIES = f"""
    SELECT {_KEY},
           min(moment) AS first_moment,
           min(CASE WHEN beyond THEN moment END) AS began,
           min(CASE WHEN net = peak THEN moment END) AS peak_at,
           max(CASE WHEN beyond THEN next_moment END) AS last_return,
           max_by(beyond, moment) AS ends_beyond,
           count(CASE WHEN beyond THEN 1 END) AS steps_beyond,
           sum(CASE WHEN beyond THEN next_moment - moment END) AS nanoseconds
    FROM position_path GROUP BY {_KEY}
"""

_PICTURES = f"""
    SELECT {_KEY}, array_agg([low, high, final]) AS stretches
    FROM (
        SELECT {_KEY},
               min({{'net': net, 'moment': moment}}) AS low,
               max({{'net': net, 'moment': moment}}) AS high,
               max_by({{'net': net, 'moment': moment}}, moment) AS final
        FROM (SELECT *, ntile({_STRETCHES}) OVER (PARTITION BY {_KEY} ORDER BY moment) AS stretch FROM position_path)
          AS cut
        GROUP BY {_KEY}, stretch
    ) AS stretches
    GROUP BY {_KEY}
"""

_CROSSERS = """
    SELECT row_id, trade_id FROM trades_in WHERE row_id IN (
        SELECT m.row_id
        FROM position_stories s JOIN position_moves m ON m.test = s.test AND m.person = s.person AND m.moment = s.began
    )
"""

# The trades that crossed, peaked and cured come first; within a moment, the one that pushed hardest.
_TRADE_ROWS = f"""
    SELECT {_KEY}, count(*) AS trade_count,
           {first_of("{'rank': CASE WHEN turning THEN 0 ELSE 1 END, 'moment': moment, 'ref': ref}")} AS trades,
           min(CASE WHEN moment = began THEN {{'push': -sgn * change, 'trade_id': trade_id}} END) AS crossing
    FROM (
        SELECT s.test, s.person, s.sgn, s.began, m.moment, m.ref, c.trade_id, m.change,
               m.moment IN (s.began, s.peak_at, coalesce(s.last_return, s.first_moment)) AS turning
        FROM position_stories s JOIN position_moves m ON m.test = s.test AND m.person = s.person
        LEFT JOIN position_crossers c ON c.row_id = m.row_id
    ) AS moves
    GROUP BY {_KEY}
"""

# Each account's share when the position was at its peak.
_SHARE = f"""
    CASE WHEN f.sided THEN CASE WHEN f.sgn = 1 THEN {LONGS} ELSE -{SHORTS} END
         WHEN f.peak = f.closing THEN h.closing ELSE h.opening END
"""
_PARTS = f"""
    SELECT f.test, f.person, f.sgn, h.slot, h.account, p.via, f.traded, {weighted(_SHARE)} AS quantity
    FROM position_findings f
    JOIN person_accounts p ON p.day = f.day AND p.person = f.person
    JOIN position_scopes s ON s.test = f.test
    JOIN holdings h ON h.slot = s.slot AND h.account = p.account
    WHERE {_SHARE} <> 0 OR (f.traded AND h.trade_rows > 0)
       OR (NOT f.sided AND (h.closing <> 0 OR (f.traded AND h.opening <> 0)))
"""

_ACCOUNTS = f"""
    SELECT {_KEY}, array_agg({{'account': account, 'quantity': quantity, 'via': via}}) AS accounts
    FROM (
        SELECT {_KEY}, account, min(via) AS via, sum(quantity) AS quantity
        FROM (
            SELECT {_KEY}, account, via, quantity FROM position_parts
            UNION ALL
            SELECT f.test, f.person, f.sgn, m.account, NULL, m.change
            FROM position_findings f
            JOIN position_stories s ON {_same("s", "f")}
            JOIN position_moves m ON m.test = f.test AND m.person = f.person
            WHERE f.peak <> f.closing AND f.peak <> f.opening AND m.moment <= s.peak_at
        ) AS shares
        GROUP BY {_KEY}, account
    ) AS accounts
    GROUP BY {_KEY}
"""

_POSITION_ROWS = f"""
    SELECT {_KEY}, count(*) AS position_count,
           {first_of("{'size': -abs(c.longs - c.shorts), 'ref': c.ref}")} AS positions
    FROM (
        SELECT {_KEY}, slot, account FROM position_parts
        UNION ALL
        SELECT {_KEY}, o.earlier_slot, p.account FROM position_parts p JOIN openings o ON o.slot = p.slot WHERE p.traded
    ) AS p
    JOIN closes c ON c.slot = p.slot AND c.account = p.account
    GROUP BY {_KEY}
"""

_FINDINGS = f"""
    SELECT f.*, d.doubt, a.accounts, p.positions, p.position_count, t.trades, t.trade_count, t.crossing, g.stretches,
           s.first_moment, s.began, s.peak_at, s.last_return, s.ends_beyond, s.steps_beyond, s.nanoseconds
    FROM position_findings f
    JOIN position_accounts a ON {_same("a", "f")}
    LEFT JOIN position_rows p ON {_same("p", "f")}
    LEFT JOIN position_stories s ON {_same("s", "f")}
    LEFT JOIN ({_TRADE_ROWS}) AS t ON {_same("t", "f")}
    LEFT JOIN ({_PICTURES}) AS g ON {_same("g", "f")}
    LEFT JOIN position_doubts d ON d.test = f.test AND d.person = f.person
"""

_AT_ONCE = 100_000
"""Findings whose evidence is gathered together. Lists cannot spill to disk, so their number is held down."""


def gather_evidence(run: Run) -> Iterator[Row]:
    db = run.db
    (total,) = db.rows("SELECT count(*) AS n FROM position_verdicts WHERE reported")
    rounds = -(-total["n"] // _AT_ONCE)
    for share in range(rounds):
        chosen = f"abs(hash(test, person) % {rounds}) = {share}"
        db.store("position_findings", f"SELECT * FROM position_verdicts WHERE reported AND {chosen}")
        db.store("position_path", _PATH)
        db.store("position_stories", _STORIES)
        db.store("position_crossers", _CROSSERS)
        db.store("position_parts", _PARTS)
        db.store("position_accounts", _ACCOUNTS)
        db.store("position_rows", _POSITION_ROWS)
        yield from db.rows(_FINDINGS)
        db.drop("position_path", "position_parts", "position_accounts", "position_rows")
    db.drop("watched_moves", "watched_steps")
