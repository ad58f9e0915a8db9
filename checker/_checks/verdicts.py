"""The common end of a kind: count its query's verdicts, report the gaps among them, and hand back what it flagged.

A query gives `version` and a `verdict` for everything in scope: 'passed', 'flagged', 'unknown' where the version's
figures are not known, or else the name of what was missing.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from checker._checks.context import MOST_EVIDENCE, PATTERN, RunContext, clock
from checker._core.formatting import format_number, join_words, pluralize
from checker._core.tables import SPELLING_JOIN
from checker._packs.model import RuleVersion
from checker._result.coverage import GapCode
from checker._result.finding import Finding
from checker._sql.database import Row

Explain = Callable[[RunContext, RuleVersion, Row], Finding]

_ORDER = {"orders": "ORDER BY t.instant, t.quantity, t.row_id", "quotes": "ORDER BY t.instant, t.row_id"}
"""Rows of these tables can share an id, and are then numbered in this order."""


def evaluate_groups(
    run: RunContext, name: str, query: str, missing: Mapping[str, str] | None = None
) -> Iterator[tuple[RuleVersion, Row]]:
    """For a query over groups of rows, which also gives their `refs`. Stores it as `name`; yields the flagged.

    `missing` words each verdict that is a missing value, as in "3 blocks have no reported_at".
    """
    run.db.store(name, query)
    counts = list(run.db.rows(f"SELECT version, verdict, count(*) AS n FROM {name} GROUP BY version, verdict"))
    for row in counts:
        if _tally(run, row):
            refs = f"SELECT version, verdict, unnest(refs) AS ref FROM {name}"
            _report_gap(run, row, f"({refs})", missing or {})
    if any(row["verdict"] == "flagged" for row in counts):
        for row in run.db.rows(f"SELECT * FROM {name} WHERE verdict = 'flagged'"):
            yield run.versions[row["version"]], row


@dataclass(frozen=True)
class _Flags:
    table: str
    relation: str
    explain: Explain
    found: bool


def flag_rows(
    run: RunContext, table: str, query: str, explain: Explain, missing: Mapping[str, str] | None = None
) -> str:
    """For a query over single trades, orders or quotes, which gives `row_id`, `ref` and an integer `note` as well.

    Such a query reads only the columns that it tests. `explain_rows` later fetches the flagged rows of all kinds in
    one pass and gives each, with its `note`, to `explain`. A test that needs no time, id or account should read
    trade_patterns, which is far shorter than trades. Gives the name under which the verdicts are stored.
    """
    relation = f"flags_{len(run.flagged_rows)}"
    if table == "trade_patterns":
        run.db.store(relation, f"SELECT j.*, p.n FROM ({query}) AS j JOIN trade_patterns p ON p.row_id = j.row_id")
    else:
        thinned = f"""
            SELECT version, note, CASE WHEN verdict <> 'passed' THEN row_id END AS row_id,
                   CASE WHEN verdict <> 'passed' THEN ref END AS ref, nullif(verdict, 'passed') AS verdict
            FROM ({query}) AS judged
        """
        run.db.store(
            relation,
            f"""
            SELECT version, note, row_id, max(ref) AS ref, coalesce(max(verdict), 'passed') AS verdict, count(*) AS n
            FROM ({thinned}) AS thinned GROUP BY version, note, row_id
            """,
        )
    totals = f"SELECT version, verdict, CAST(sum(n) AS BIGINT) AS n FROM {relation} GROUP BY version, verdict"
    counts = list(run.db.rows(totals))
    run.flagged_rows.append(_Flags(table, relation, explain, any(row["verdict"] == "flagged" for row in counts)))
    if lacking := [row for row in counts if _tally(run, row)]:
        by_pattern = table == "trade_patterns"
        rows = f"({_rows_of_patterns(run, relation, 'f.version, f.verdict, t.ref')})" if by_pattern else relation
        for row in lacking:
            _report_gap(run, row, rows, missing or {})
    return relation


def _rows_of_patterns(run: RunContext, flags: str, columns: str) -> str:
    flagged = f"""
        SELECT f.*, {", ".join(f"p.{name}" for name in PATTERN)}
        FROM {flags} f JOIN trade_patterns p ON p.row_id = f.row_id WHERE f.verdict <> 'passed'
    """
    # A few cells, never blank in a market trade, pick the rows out before the rest of any row is read.
    near = " AND ".join(f"t.{name} = f.{name}" for name in ("slot", "quantity", "price"))
    likely = run.shaped(
        run.chosen_trades(
            f"rows_of_{flags}", f"SELECT t.row_id FROM trades_placed t SEMI JOIN ({flagged}) AS f ON {near}"
        )
    )
    alike = " AND ".join(f"t.{name} IS NOT DISTINCT FROM f.{name}" for name in PATTERN)
    return f"SELECT {columns} FROM {likely} AS t JOIN ({flagged}) AS f ON {alike}"


def explain_rows(run: RunContext) -> Iterator[Finding]:
    def gathered(table: str) -> bool:
        parts = [
            f"SELECT {number} AS flags, version, note, verdict, row_id FROM {flags.relation} WHERE verdict = 'flagged'"
            for number, flags in enumerate(run.flagged_rows)
            if flags.table == table and flags.found
        ]
        if parts:
            run.db.store(f"flags_of_{table}", " UNION ALL ".join(parts))
        return bool(parts)

    columns, queries, trades = "f.flags, f.version, f.note, t.*", [], []
    for table, order in _ORDER.items():
        if gathered(table):
            queries.append(f"SELECT {columns} FROM {table} t JOIN flags_of_{table} f ON f.row_id = t.row_id {order}")
    if gathered("trades"):
        chosen = run.shaped(run.chosen_trades("flagged_rows", "SELECT row_id FROM flags_of_trades"))
        trades.append(f"SELECT {columns} FROM {chosen} AS t JOIN flags_of_trades f ON f.row_id = t.row_id")
    if gathered("trade_patterns"):
        trades.append(_rows_of_patterns(run, "flags_of_trade_patterns", columns))
    if trades:
        queries.append(_with_legs(run, " UNION ALL ".join(trades)))
    for query in queries:
        for row in run.db.rows(query):
            yield run.flagged_rows[row["flags"]].explain(run, run.versions[row["version"]], row)


def _with_legs(run: RunContext, query: str) -> str:
    """Adds `maybe_leg`: a row with no group shares its account, product, type and time with another contract's."""
    run.db.store("flagged_trades", query)
    run.db.store(
        "flagged_peers",
        """
        SELECT account, instant, trade_type, slot, group_id FROM trades
        WHERE instant IN (SELECT instant FROM flagged_trades)
        """,
    )
    return """
        WITH legs AS (
            SELECT p.account, p.instant, p.trade_type, s.product
            FROM flagged_peers p JOIN slots s ON s.slot = p.slot
            SEMI JOIN flagged_trades f ON f.instant = p.instant AND f.account = p.account
            WHERE p.group_id IS NULL
            GROUP BY p.account, p.instant, p.trade_type, s.product
            HAVING min(s.expiry) <> max(s.expiry)
        )
        SELECT f.*, f.group_id IS NULL AND l.product IS NOT NULL AS maybe_leg
        FROM flagged_trades f
        JOIN slots s ON s.slot = f.slot
        LEFT JOIN legs l
          ON l.account = f.account AND l.instant = f.instant AND l.trade_type = f.trade_type AND l.product = s.product
    """


def _tally(run: RunContext, row: Row) -> bool:
    """True if the verdict is a gap."""
    tally = run.tallies[run.versions[row["version"]]]
    if row["verdict"] == "passed":
        tally.passed += row["n"]
    elif row["verdict"] == "flagged":
        tally.flagged += row["n"]
    else:
        tally.not_checked += row["n"]
    return row["verdict"] not in ("passed", "flagged")


def _report_gap(run: RunContext, row: Row, relation: str, missing: Mapping[str, str]) -> None:
    # The verdict is one of the query's own constants, so it is safe to quote.
    refs = f"SELECT ref FROM {relation} AS r WHERE version = {row['version']} AND verdict = '{row['verdict']}'"
    version = run.versions[row["version"]]
    if row["verdict"] == "unknown":
        unknown_gap(run, version, refs)
    else:
        what = missing.get(row["verdict"], f"{row['verdict']} is blank. Fill it in and run again.")
        report_gap(run, GapCode.MISSING_VALUE, f"{version.title} could not be judged: {what}", refs, version.rule)


def unknown_gap(run: RunContext, version: RuleVersion, refs: str) -> None:
    dates = f"from {version.first_day}" + (f" to {version.last_day}" if version.last_day else "")
    message = (
        f"{version.title}: the figures for {join_words(version.products, most=5)} {dates} are not known, so these rows "
        "were not judged by it. Add them in a pack of your own and give it with --rules."
    )
    report_gap(run, GapCode.NO_RULES, message, refs, version.rule)


def report_gap(run: RunContext, code: GapCode, message: str, refs: str, rule: str | None = None) -> int:
    """Reports one gap for the rows whose `ref` the query gives, if there are any, and says how many."""
    (total,) = run.db.rows(f"SELECT count(*) AS n FROM ({refs}) AS gap")
    if total["n"]:
        first = run.db.rows(f"SELECT ref FROM ({refs}) AS gap ORDER BY ref LIMIT {MOST_EVIDENCE}")
        run.gap(code, message, rule, total["n"], [row["ref"] for row in first])
    return int(total["n"])


def row_finding(run: RunContext, version: RuleVersion, row: Row, what: str, **more: Any) -> Finding:
    """A finding on one trade, order or quote. `what` follows the words that name the row."""
    slot = run.slots[row["slot"]]
    at = clock(run.moment(row["instant"], slot.product, slot.day), slot.day)
    more = {"day": slot.day, "product": slot.product, "expiry": slot.contract.expiry, "refs": [row["ref"]], **more}
    if "account" not in row:
        symbol = slot.contract.symbol if SPELLING_JOIN in row["spelling"] else row["spelling"]
        identity = (row["instant"], *(format_number(row[side]) for side in ("bid", "ask") if row[side] is not None))
        message = f"The {symbol} quote at {at} {what}"
        return run.finding(version, subject=symbol, subject_type="contract", identity=identity, message=message, **more)
    noun = "trade" if "trade_id" in row else "order"
    name, account = row[f"{noun}_id"], row["account"]
    message = (
        f"{noun.title()} {name} (account {account}, {row['side']} {format_number(row['quantity'])} "
        f"{slot.product} {slot.contract.expiry} at {at}) {what}"
    )
    return run.finding(
        version,
        subject=name,
        subject_type=noun,
        accounts=[account],
        side=row["side"],
        identity=[account],
        message=message,
        **more,
    )


def lots(run: RunContext, slot: int, quantity: Decimal) -> tuple[str, str]:
    """A trade's quantity in words, and the plural of its unit."""
    terms = run.slots[slot].terms
    if terms.vega_per_lot is None:
        return pluralize(quantity, terms.unit), f"{terms.unit}s"
    return f"{format_number(quantity * terms.vega_per_lot)} vega", f"lots of {format_number(terms.vega_per_lot)} vega"
