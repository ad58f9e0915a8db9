"""Who a name means, which accounts count as theirs, and which links bear on that."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from difflib import get_close_matches

from checker._core.errors import PitcheckError, user_error
from checker._core.formatting import join_words
from checker._inputs.formats.large_trader import ACCOUNT_WIDTH
from checker._prepare.account_aggregation import find_persons
from checker._result.finding import SourceRow
from checker._services.explain.snapshot import DataSource, Snapshot, open_snapshot
from checker._sql.database import STRING, Row

_MOST_COMPARED = 50_000
"""Names that are searched for a near spelling."""


@dataclass(frozen=True)
class Account:
    account: str
    through: str
    """Why it counts: "owned", "controlled", "owned by Fund, 40% owned by Parent"."""
    direct: bool
    """Whether the person itself owns or controls it."""
    basis: str
    listed_at: SourceRow | None
    """Its row in the accounts table."""


@dataclass(frozen=True)
class Link:
    parent: str
    child: str
    relation: str
    percent: Decimal | None
    counts: bool
    """Whether the other party's accounts count as the person's."""
    place: SourceRow


@dataclass(frozen=True)
class Subject:
    person: str
    named_account: str | None
    """The account, where the name asked about was one of this person's accounts."""
    accounts: tuple[Account, ...]
    links: tuple[Link, ...]
    """Those in force from the person or a member of its group, whether or not they bring anything in."""
    also_counted_by: tuple[str, ...]
    """Other persons who count at least one of these accounts."""


def persons(basis: DataSource, day: date | None = None) -> tuple[str, ...]:
    """Everyone with an account on the date, in order of name."""
    with open_snapshot(basis, day) as sat:
        _tie_every_account(sat)
        return tuple(row["person"] for row in sat.run.db.rows("SELECT DISTINCT person FROM ties ORDER BY person"))


def find_subject(sat: Snapshot, name: str) -> Subject:
    """Stores `ties` (person, account, via) for the date, `asked` (person) and `own_accounts` (account, via)."""
    run, db = sat.run, sat.run.db
    _tie_every_account(sat)
    person, account = _resolve(sat, name.strip())
    db.put("asked", [(person,)], person=STRING)
    db.store("own_accounts", "SELECT account, via FROM ties SEMI JOIN asked USING (person)")
    accounts = db.rows(f"""
        SELECT o.account, o.via, coalesce(t.basis, 'net') AS basis, l.ref
        FROM own_accounts o
        LEFT JOIN account_terms t ON t.account = o.account AND t.day = DATE '{sat.day}'
        LEFT JOIN (SELECT account, min(ref) AS ref FROM listed_accounts WHERE day = DATE '{sat.day}' GROUP BY account)
          AS l ON l.account = o.account
        ORDER BY o.via, o.account
    """)
    others = db.rows("""
        SELECT DISTINCT person FROM ties SEMI JOIN own_accounts USING (account) ANTI JOIN asked USING (person)
        ORDER BY person
    """)
    return Subject(
        person,
        account,
        tuple(
            Account(
                row["account"],
                run.route(sat.day, person, row["via"]),
                row["via"] in ("0", "1"),
                row["basis"],
                None if row["ref"] is None else run.place(row["ref"]),
            )
            for row in accounts
        ),
        _links(sat),
        tuple(row["person"] for row in others),
    )


def _tie_every_account(sat: Snapshot) -> None:
    """A run ties only the accounts that have rows that day. One that holds nothing can still be asked about, and trade.

    The engine also ties whatever accounts `doubts` names, so the idle ones are lent to it for a second pass.
    """
    run, db, day = sat.run, sat.run.db, f"DATE '{sat.day}'"
    if not any(slot.judged and slot.day == sat.day for slot in run.slots):
        causes = "; ".join(gap.message for gap in run.gaps[:3]) or "The config's ignore_products leaves them all out."
        raise user_error(f"no row of {sat.day} is in a contract that the packs know ({causes})", "check the files")
    db.store("active_ties", f"SELECT person, account, via FROM person_accounts WHERE day = {day}")
    db.store("true_doubts", "SELECT * FROM doubts")
    db.store(
        "idle_accounts",
        f"""
        SELECT account FROM (
            SELECT account FROM accounts_in WHERE {day} BETWEEN coalesce(first_day, {day}) AND coalesce(last_day, {day})
            UNION SELECT account FROM closes WHERE day < {day}
        ) AS known
        ANTI JOIN active_ties a ON a.account = known.account
        ANTI JOIN active_ties f ON f.account = lpad(known.account, {ACCOUNT_WIDTH}, '0')
                               AND length(known.account) < {ACCOUNT_WIDTH}
        """,
    )
    if db.has_rows("idle_accounts"):
        reported = list(run.gaps)
        db.store("doubts", "SELECT * FROM true_doubts UNION ALL SELECT account, NULL, NULL FROM idle_accounts")
        find_persons(run)
        db.store("doubts", "SELECT * FROM true_doubts")
        run.gaps[:] = reported
    db.store(
        "ties",
        f"""
        SELECT * FROM active_ties
        UNION ALL
        SELECT person, account, via FROM person_accounts SEMI JOIN idle_accounts USING (account) WHERE day = {day}
        """,
    )


def matching_account(sat: Snapshot, relation: str, name: str) -> str | None:
    """The account of `relation` that a name means, with or without a large-trader record's zero fill."""
    db, filled = sat.run.db, name.rjust(ACCOUNT_WIDTH, "0")
    db.put("typed", [(name, filled)], name=STRING, filled=STRING)
    found = {
        row["account"]
        for row in db.rows(f"""
            SELECT DISTINCT account FROM {relation}, typed
            WHERE lower(account) = lower(name)
               OR (length(account) <= {ACCOUNT_WIDTH} AND lpad(account, {ACCOUNT_WIDTH}, '0') = filled)
        """)
    }
    return name if name in found else found.pop() if len(found) == 1 else None


def _resolve(sat: Snapshot, name: str) -> tuple[str, str | None]:
    run, db = sat.run, sat.run.db
    account = matching_account(sat, "ties", name)
    found = [r["person"] for r in db.rows("SELECT DISTINCT person FROM ties, typed WHERE lower(person) = lower(name)")]
    if name in found or (len(found) == 1 and account != name):
        person = name if name in found else found[0]
        if others := [other for other in found if other != person]:
            run.notices.append(f"The files also have {join_words(others)}, which is counted as another person.")
        return person, None
    if account is None:
        raise _unknown(sat, name)
    db.put("typed", [(account,)], name=STRING)
    owners = [r["person"] for r in db.rows("SELECT person FROM ties, typed WHERE account = name ORDER BY via, person")]
    if owners[0] != account:
        run.notices.append(f"{account} is an account of {owners[0]}, whose whole position is what the rules test.")
    return owners[0], account


def _unknown(sat: Snapshot, name: str) -> PitcheckError:
    db = sat.run.db
    names = "SELECT person AS known FROM ties UNION SELECT account FROM ties"
    rows = db.rows(f"""
        SELECT known, contains(lower(known), lower(name)) AS holds_it FROM ({names}) AS n, typed
        ORDER BY holds_it DESC, jaro_winkler_similarity(lower(known), lower(name)) DESC, known LIMIT {_MOST_COMPARED}
    """)
    known = {row["known"]: row["holds_it"] for row in rows}
    spelt = {entry.casefold(): entry for entry in known}
    near = [entry for entry, holds_it in known.items() if holds_it][:5]
    near += [spelt[entry] for entry in get_close_matches(name.casefold(), spelt, n=5, cutoff=0.6)]
    named = "SELECT 1 FROM links_in, typed WHERE name IN (parent, child) UNION ALL "
    named += "SELECT 1 FROM accounts_in, typed WHERE name IN (account, owner, controller)"
    cause = f"no person or account is called {name!r} on {sat.day}"
    if db.has_rows(f"({named}) AS named"):
        cause = f"{name!r} is in the links or accounts table, but no account counts as theirs on {sat.day}"
    if sat.run.gaps:
        cause += " (some rows could not be used, which pitcheck run lists)"
    if near:
        return user_error(cause, f"the nearest names are {join_words(map(repr, list(dict.fromkeys(near))[:5]))}")
    return user_error(cause, f"check the name and the date; the files have {join_words(map(repr, known), most=5)}")


def _links(sat: Snapshot) -> tuple[Link, ...]:
    day = f"DATE '{sat.day}'"
    rows = sat.run.db.rows(f"""
        WITH inside AS (
            SELECT person AS member FROM asked
            UNION SELECT member FROM members SEMI JOIN asked USING (person)
                  WHERE epoch IN (SELECT epoch FROM epochs WHERE day = {day})
        )
        SELECT l.*, p.member IS NOT NULL AND c.member IS NOT NULL AS counts
        FROM links_in l LEFT JOIN inside p ON p.member = l.parent LEFT JOIN inside c ON c.member = l.child
        WHERE {day} BETWEEN coalesce(first_day, {day}) AND coalesce(last_day, {day})
          AND (p.member IS NOT NULL OR (c.member IS NOT NULL AND relation = 'acts-with'))
        ORDER BY ref
    """)
    return tuple(_link(sat, row) for row in rows)


def _link(sat: Snapshot, row: Row) -> Link:
    percent = row["stake"] if row["relation"] == "owns" else None
    return Link(row["parent"], row["child"], row["relation"], percent, row["counts"], sat.run.place(row["ref"]))
