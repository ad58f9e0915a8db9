"""What could make an answer about some accounts wrong."""

from dataclasses import replace

from checker._core.formatting import format_number
from checker._core.tables import FEED_SHIFT
from checker._result.coverage import Gap, GapCode
from checker._result.finding import SourceRow
from checker._services.explain.snapshot import Snapshot
from checker._sql.database import BIG

_NO_BEARING = ("orders", "quotes", "balances", "prices", "halts")
"""Tables whose rows move no position."""


def gaps_bearing_on(sat: Snapshot, accounts: str) -> tuple[Gap, ...]:
    """The run's gaps, less those whose every row is known to be about an account outside the relation `accounts`."""
    run = sat.run
    feeds = {(feed.file, feed.sheet, feed.table): feed for feed in run.feeds}
    refs = {
        (feed.number << FEED_SHIFT) + place.line
        for place in {place for gap in run.gaps for place in gap.evidence}
        for feed in feeds.values()
        if (feed.file, feed.sheet) == (place.file, place.sheet)
    }
    run.db.put("cited", ((ref,) for ref in refs), ref=BIG)
    # An account whose owner the files ought to give, and do not, might be anybody's.
    owners_expected = run.has("accounts|positions.owner|trades.owner")
    rows = run.db.rows(f"""
        WITH elsewhere AS (
            SELECT account FROM account_terms WHERE day = DATE '{sat.day}' AND (known OR NOT {owners_expected})
            UNION SELECT account FROM named_owners WHERE day = DATE '{sat.day}'
            EXCEPT SELECT account FROM {accounts}
        )
        SELECT r.ref, e.account IS NOT NULL AS elsewhere
        FROM (
            SELECT ref, account FROM positions_in UNION ALL SELECT ref, account FROM trades_in
            UNION ALL SELECT ref, account FROM rejected_in WHERE table_name IN ('positions', 'trades')
        ) AS r
        SEMI JOIN cited c ON c.ref = r.ref LEFT JOIN elsewhere e ON e.account = r.account
    """)
    verdicts = [(run.place(row["ref"]), row["elsewhere"]) for row in rows]
    others = {place for place, elsewhere in verdicts if elsewhere} - {p for p, elsewhere in verdicts if not elsewhere}
    bearing = {(feed.file, feed.sheet) for feed in run.feeds if feed.table not in _NO_BEARING}

    def may_bear(place: SourceRow) -> bool:
        return (place.file, place.sheet) in bearing and place not in others

    kept = []
    for gap in dict.fromkeys(run.gaps):
        evidence = tuple(filter(may_bear, gap.evidence))
        rest = gap.rows - (len(gap.evidence) - len(evidence))
        if rest or not gap.rows:
            kept.append(replace(gap, rows=rest, evidence=evidence))
    return tuple(sorted(kept, key=lambda gap: (gap.code, gap.rule or "", gap.message)))


def cautions(sat: Snapshot) -> tuple[str, ...]:
    """Rows of the person's that were read, but may not show what it holds."""
    said = []
    for row in sat.run.db.rows(f"""
        SELECT * FROM (
            SELECT h.*, s.settled AND h.longs + h.shorts > 0 AS expired
            FROM holdings h JOIN slots s ON s.slot = h.slot SEMI JOIN own_accounts o ON o.account = h.account
            WHERE h.day = DATE '{sat.day}'
        ) AS held
        WHERE omnibus OR broken OR expired ORDER BY account, slot
    """):
        symbol = sat.run.slots[row["slot"]].contract.symbol
        if row["expired"]:
            said.append(f"Account {row['account']} shows {symbol}, which has settled and is counted by no rule.")
        if row["omnibus"]:
            said.append(f"Account {row['account']} is an omnibus account, so the total may be several customers'.")
        if row["broken"]:
            expected = format_number(row["opening"] + row["bought"] - row["sold"])
            said.append(
                f"Account {row['account']} closed at {format_number(row['closing'])} in "
                f"{symbol}, but its opening and trades come to {expected}."
            )
    return tuple(dict.fromkeys(said))


def report_changes_overnight(sat: Snapshot) -> None:
    """A close that is carried forward keeps its own date's accounts and links."""
    changed = f"first_day > DATE '{sat.day}' AND first_day <= DATE '{sat.asked}'"
    changed += f" OR last_day >= DATE '{sat.day}' AND last_day < DATE '{sat.asked}'"
    rows = f"(SELECT ref FROM links_in WHERE {changed} UNION ALL SELECT ref FROM accounts_in WHERE {changed}) AS c"
    if refs := sorted(row["ref"] for row in sat.run.db.rows(f"SELECT ref FROM {rows}")):
        message = f"Links or accounts change between {sat.day} and {sat.asked}, and those of {sat.day} were used."
        sat.run.gap(GapCode.MISSING_DAY, f"{message} Supply the later date's rows.", rows=len(refs), refs=refs)
