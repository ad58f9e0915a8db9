"""Accounts for the rows that could not be read or matched to a contract, and finds whose totals they put in doubt."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from checker._core.formatting import join_words, pluralize
from checker._prepare.amendments import Amendments
from checker._prepare.gaps import MOST_EVIDENCE, make_gaps, scoped_rejects
from checker._prepare.run import JUDGED_TABLES, ResolvedRun
from checker._result.coverage import Gap, GapCode
from checker._sql.relation import Relation, declare, subquery

_MOST_CAUSES = 50
"""Of one code. The rest are reported together, so that a file of nonsense is not a thousand gaps."""
_OTHER_CAUSES = {
    GapCode.UNKNOWN_PRODUCT: "Further rows are in other products that no pack knows. Check the column mapping.",
    GapCode.NO_RULES: "Further rows are in other products that have no terms on their dates.",
    GapCode.REJECTED_ROW: "Further rows name other contracts that cannot be read.",
    GapCode.MISSING_DELTA: "Further options that the config leaves out cannot be read.",
}
_UNREADABLE = "'a row that could not be read'"


@dataclass(frozen=True, kw_only=True)
class UnreadRows:
    """What the rows that count toward nothing mean for the others."""

    suspect_accounts: Relation = declare("account product cause")
    """Accounts with a position or trade that was rejected or given twice. A null product stands for any."""
    rejected_legs: Mapping[tuple[str, str], Sequence[tuple[date | None, str | None]]]
    """By table and account, the dates and products, where known, of the trades and orders that were rejected."""
    gaps: Sequence[Gap]
    notices: Sequence[str]


def account_for_unread_rows(run: ResolvedRun, amendments: Amendments) -> UnreadRows:
    """Returns the gaps for rejected rows and rows with no slot, and creates the accounts that they put in doubt."""
    db = run.db
    duplicated = "'a row that was given twice or cannot be matched'"
    suspects = [f"SELECT account, product, {duplicated} AS cause FROM {amendments.duplicates} AS d"]
    legs: dict[tuple[str, str], list[tuple[date | None, str | None]]] = defaultdict(list)
    gaps: list[Gap] = []
    notices: list[str] = []
    if db.has_rows(run.staged["rejected"]):
        for row in db.rows(f"""
            SELECT DISTINCT table_name, account, day, product FROM {run.rejected} AS r
            WHERE NOT ignored AND table_name IN ('trades', 'orders')
        """):
            legs[row["table_name"], row["account"]].append((row["day"], row["product"]))
        rejected = _select_rejected(run)
        further = "Further rows could not be read, for other causes."
        gaps += _gaps_by_cause(run, GapCode.REJECTED_ROW, rejected, subquery(scoped_rejects(rejected)), further)
        suspects.append(f"SELECT suspect, product, {_UNREADABLE} FROM {rejected} WHERE suspect IS NOT NULL")
    codes = {code for table in JUDGED_TABLES for code in run.unresolved[table]}
    if codes := codes | (run.unresolved["deltas"] & {GapCode.REJECTED_ROW}):
        unresolved = _select_unresolved(run)
        for code in sorted(filter(None, codes)):
            rows = subquery(f"SELECT * FROM {unresolved} WHERE code = '{code}'")
            # A product that no pack knows may be another name for one that a pack does.
            product = "CAST(NULL AS VARCHAR) AS product" if code is GapCode.UNKNOWN_PRODUCT else "product"
            scoped = subquery(f"SELECT ref, day, account, {product} FROM {rows} AS r")
            gaps += _gaps_by_cause(run, code, rows, scoped, _OTHER_CAUSES[code])
        notices += _ignored_notices(run, unresolved)
        suspects.append(
            f"SELECT suspect, product, {_UNREADABLE} FROM {unresolved} "
            f"WHERE code = '{GapCode.REJECTED_ROW}' AND suspect IS NOT NULL"
        )
    suspect_accounts = db.store("suspect_accounts", " UNION ".join(suspects))
    return UnreadRows(suspect_accounts=suspect_accounts, rejected_legs=dict(legs), gaps=gaps, notices=notices)


def _first_opening(run: ResolvedRun, for_deltas: bool = False) -> date:
    """Returns the earliest date whose rows can bear on the dates asked for."""
    calendars = [run.contracts.home, *(market.calendar for market in run.markets.seen)]
    if (first := run.first_day) is None or not all(calendar.covers(first) for calendar in calendars):
        return date.min
    return min(calendar.add(first, -1) for calendar in calendars) if run.has("trades") or for_deltas else first


def _select_rejected(run: ResolvedRun) -> Relation:
    """Creates the rejected rows that can bear on the run, each with its `message` and the `suspect` account."""
    # A rejected trade's date is that of its time, which may be as early as the evening of the business day before.
    first, opening, last = run.first_day or date.min, _first_opening(run), run.last_day or date.max
    return run.db.store(
        "rejected_rows",
        f"""
        SELECT ref, table_name, day, account, product,
               CASE WHEN table_name IN ('positions', 'trades') THEN account END AS suspect,
               'A row of ' || table_name || ' could not be read: ' || cause || '.' AS message
        FROM {run.rejected} AS r
        WHERE NOT ignored AND CASE
            WHEN day IS NULL THEN TRUE
            WHEN table_name = 'balances' THEN day BETWEEN DATE '{first}' AND DATE '{last}'
            WHEN table_name IN {JUDGED_TABLES} THEN day BETWEEN DATE '{opening}' AND DATE '{last}'
            WHEN table_name = 'deltas' THEN day BETWEEN DATE '{_first_opening(run, for_deltas=True)}' AND DATE '{last}'
            ELSE TRUE END
        """,
    )


def _select_unresolved(run: ResolvedRun) -> Relation:
    """Creates the rows with no slot that can bear on the run, each with its `code`, `message` and `suspect` account."""
    nobody, last = "CAST(NULL AS VARCHAR)", run.last_day or date.max
    opens = f"f.code = '{GapCode.REJECTED_ROW}' AND t.day BETWEEN DATE '{_first_opening(run)}' AND DATE '{last}'"
    parts = [
        f"""
        SELECT t.ref, t.day, {nobody if table == "quotes" else "t.account"} AS account,
               {"t.account" if table in ("positions", "trades") else nobody} AS suspect, f.code, f.message, f.product
        FROM {run.resolved[table]} t JOIN {run.causes} f ON f.cause = t.cause
        WHERE t.judged {f"OR ({opens})" if table == "positions" else ""}
        """
        for table in JUDGED_TABLES
        if run.unresolved[table]
    ]
    # A file of deltas may cover a whole exchange, so a product that no pack knows is no gap there.
    parts.append(f"""
        SELECT t.ref, t.day, {nobody} AS account, {nobody} AS suspect, f.code, f.message, f.product
        FROM {run.resolved["deltas"]} t JOIN {run.causes} f ON f.cause = t.cause
        WHERE f.code = '{GapCode.REJECTED_ROW}' AND f.product IS NOT NULL
          AND t.day BETWEEN DATE '{_first_opening(run, for_deltas=True)}' AND DATE '{last}'
    """)
    return run.db.store("unresolved_rows", " UNION ALL ".join(parts))


def _ignored_notices(run: ResolvedRun, unresolved: Relation) -> list[str]:
    query = f"SELECT message, count(*) AS n FROM {unresolved} WHERE code = 'ignored' AND message <> '' GROUP BY message"
    if not (ignored := {row["message"]: row["n"] for row in run.db.rows(query)}):
        return []
    rows, products = pluralize(sum(ignored.values()), "row"), join_words(sorted(ignored), most=8)
    return [f"Left out, as the config's ignore_products asks: {rows} in {products}."]


def _gaps_by_cause(run: ResolvedRun, code: GapCode, rows: Relation, scoped: Relation, further: str) -> list[Gap]:
    """Returns one gap for each of the commonest messages among `rows`, and one that says `further` for the rest."""
    db, gaps = run.db, []
    ranked = db.store(
        "ranked_causes",
        f"""
        SELECT *, row_number() OVER (ORDER BY n DESC, message) AS place
        FROM (SELECT message, count(*) AS n FROM {rows} AS r GROUP BY message) AS totals
        """,
    )
    placed = db.store(
        "ranked_rows", f"SELECT r.ref, r.suspect, k.place FROM {rows} AS r JOIN {ranked} k ON k.message = r.message"
    )
    for cause in list(db.rows(f"SELECT * FROM {ranked} WHERE place <= {_MOST_CAUSES} ORDER BY place")):
        message, own = cause["message"], f"FROM {placed} WHERE place = {cause['place']}"
        if code is GapCode.REJECTED_ROW:
            suspects = db.column(f"SELECT suspect {own} ORDER BY ref LIMIT {MOST_EVIDENCE}")
            message += _incomplete_accounts(sorted(set(suspects) - {None}), maybe_more=cause["n"] > len(suspects))
        gaps += make_gaps(run, code, message, f"SELECT ref {own}", within=scoped)
    return gaps + make_gaps(run, code, further, f"SELECT ref FROM {placed} WHERE place > {_MOST_CAUSES}", within=scoped)


def _incomplete_accounts(accounts: Sequence[str], maybe_more: bool) -> str:
    if not accounts:
        return ""
    names = join_words([*accounts[:3], "others"] if len(accounts) > 3 or maybe_more else accounts)
    return f" The totals of account{'s' if len(accounts) > 1 else ''} {names} are incomplete."
