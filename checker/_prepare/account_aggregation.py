"""Ties accounts to persons, date by date. Python walks the links; the accounts stay in the database."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from checker._checks.context import RunContext
from checker._checks.verdicts import report_gap
from checker._limits.ownership import Group, Link, groups, route
from checker._result.coverage import GapCode
from checker._sql.database import DATE, INT, STRING

_ACTIVE = """
    SELECT s.day, b.account FROM day_books b JOIN slots s ON s.slot = b.slot
    UNION SELECT day, account FROM orders
    UNION SELECT e.day, d.account FROM doubts d CROSS JOIN epochs e
"""

# Large-trader records fill an account with zeros to 12 characters; the accounts table may or may not.
_LISTED = """
    SELECT a.day, a.account, t.owner, t.controller, t.account_type, t.basis, t.ecp, t.ref
    FROM (
        SELECT a.day, a.account, coalesce(x.account, f.account) AS listed_as
        FROM active_accounts a
        LEFT JOIN (SELECT DISTINCT account FROM accounts_in) AS x ON x.account = a.account
        LEFT JOIN (
            SELECT lpad(account, 12, '0') AS filled, min(account) AS account FROM accounts_in
            WHERE length(account) < 12 GROUP BY lpad(account, 12, '0')
        ) AS f ON f.filled = a.account
    ) AS a
    JOIN accounts_in t ON t.account = a.listed_as
    WHERE a.day BETWEEN coalesce(t.first_day, a.day) AND coalesce(t.last_day, a.day)
"""

_TERMS = """
    SELECT a.day, a.account, count(l.ref) > 0 AS known, coalesce(max(nullif(l.basis, 'net')), 'net') AS basis,
           coalesce(max_by(l.account_type, l.ref), 'speculator') AS account_type, bool_and(l.ecp) AS ecp
    FROM active_accounts a LEFT JOIN listed_accounts l ON l.day = a.day AND l.account = a.account
    GROUP BY a.day, a.account
"""

# An owner named on one row holds for the account's other rows: that day's, else the latest before, else the next.
_NAMED = """
    WITH naming AS (
        SELECT day, account, bool_or(named) AS named FROM (
            SELECT day, account, FALSE AS named FROM active_accounts
            UNION ALL SELECT day, account, TRUE FROM row_owners
        ) AS days GROUP BY day, account
    ), nearest AS (
        SELECT day, account,
               coalesce(max(CASE WHEN named THEN day END) OVER (PARTITION BY account ORDER BY day),
                        min(CASE WHEN named THEN day END) OVER (PARTITION BY account)) AS named_on
        FROM naming
    )
    SELECT n.day, n.account, o.owner FROM nearest n JOIN row_owners o ON o.account = n.account AND o.day = n.named_on
"""

# `via` sorts the plainest reason first: 0 owns, 1 controls, 2 a member owns, 3 a member controls, 4 a link names it.
_HOLDERS = """
    SELECT a.day, a.account, coalesce(l.owner, n.owner, a.account) AS holder, 0 AS way
    FROM active_accounts a
    LEFT JOIN (SELECT * FROM listed_accounts WHERE owner IS NOT NULL) AS l ON l.day = a.day AND l.account = a.account
    LEFT JOIN named_owners n ON n.day = a.day AND n.account = a.account
    UNION
    SELECT day, account, controller, 1 FROM listed_accounts WHERE controller IS NOT NULL
"""

_PERSON_ACCOUNTS = """
    SELECT day, person, account, min(via) AS via
    FROM (
        SELECT day, holder AS person, account, CAST(way AS VARCHAR) AS via FROM holders
        UNION ALL
        SELECT h.day, m.person, h.account, CAST(h.way + 2 AS VARCHAR) || h.holder
        FROM holders h JOIN epochs e ON e.day = h.day JOIN members m ON m.epoch = e.epoch AND m.member = h.holder
        UNION ALL
        SELECT a.day, m.person, a.account, '4' || a.account
        FROM active_accounts a
        JOIN epochs e ON e.day = a.day
        JOIN members m ON m.epoch = e.epoch AND m.member = a.account
        ANTI JOIN holders h ON h.holder = a.account
        ANTI JOIN accounts_in o ON o.owner = a.account
        ANTI JOIN links_in p ON p.parent = a.account
    ) AS ways
    GROUP BY day, person, account
"""


def find_persons(run: RunContext) -> None:
    """Stores account_terms and person_accounts. Needs day_books and doubts."""
    db = run.db
    _walk_links(run)
    db.store("active_accounts", _ACTIVE)
    db.store("listed_accounts", _LISTED)
    db.store("account_terms", _TERMS)
    named = [
        f"SELECT DISTINCT day, account, owner FROM {relation} WHERE owner IS NOT NULL"
        for table, relation in (("positions", "closes"), ("trades", "live_trades"))
        if run.has(f"{table}.owner")
    ]
    if named:
        db.store("row_owners", " UNION ".join(named))
        db.store("named_owners", _NAMED)
    else:
        db.put("named_owners", [], day=DATE, account=STRING, owner=STRING)
    db.store("holders", _HOLDERS)
    db.store("person_accounts", _PERSON_ACCOUNTS)
    if run.has("accounts"):
        _report_strangers(run)


def _walk_links(run: RunContext) -> None:
    """Dates with the same links in force make one epoch, whose groups are worked out once."""
    rows = list(run.db.rows("SELECT DISTINCT parent, child, relation, stake, first_day, last_day FROM links_in"))
    spans = sorted({(row["first_day"] or date.min, row["last_day"] or date.max) for row in rows})
    epochs: dict[object, int] = {}
    found: list[dict[str, Group]] = []
    epoch_of: dict[date, int] = {}
    for day in sorted({slot.day for slot in run.slots if slot.judged}):
        tests = [entry.owns_at_least for entry in run.rulebook.aggregation if entry.first_day <= day]
        threshold = tests[-1] if tests else None
        key = (threshold, tuple(first <= day <= last for first, last in spans))
        if key not in epochs:
            links = (
                Link(
                    row["parent"],
                    row["child"],
                    row["relation"],
                    row["stake"] if row["relation"] == "owns" else Decimal(0),
                )
                for row in rows
                if (row["first_day"] or day) <= day <= (row["last_day"] or day)
            )
            epochs[key] = len(found)
            found.append(groups(links, threshold))
        epoch_of[day] = epochs[key]
    run.db.put("epochs", epoch_of.items(), day=DATE, epoch=INT)
    members = ((n, person, member) for n, epoch in enumerate(found) for person in epoch for member in epoch[person])
    run.db.put("members", members, epoch=INT, person=STRING, member=STRING)

    @lru_cache(10_000)
    def explain(epoch: int, person: str, via: str) -> str:
        way, holder = int(via[0]), via[1:]
        if way < 2:
            return ("owned", "controlled")[way]
        return ("owned by ", "controlled by ", "")[way - 2] + route(found[epoch][person], holder)

    run.route = lambda day, person, via: explain(epoch_of[day], person, via)


def _report_strangers(run: RunContext) -> None:
    run.db.store(
        "strangers",
        """
        SELECT t.day, t.account FROM account_terms t
        ANTI JOIN named_owners n ON n.day = t.day AND n.account = t.account
        WHERE NOT t.known
        """,
    )
    if run.db.has_rows("strangers"):
        refs = """
            SELECT r.ref FROM (
                SELECT day, account, ref FROM closes WHERE judged UNION ALL SELECT day, account, ref FROM live_trades
            ) AS r SEMI JOIN strangers s ON s.day = r.day AND s.account = r.account
        """
        message = (
            "The accounts table does not list these rows' accounts on their dates, so each was judged as a person of "
            "its own and added to nobody else's position. Add them, with their owners."
        )
        report_gap(run, GapCode.UNKNOWN_ACCOUNT, message, refs)
