"""Ties accounts to persons, date by date. Python walks the links; the accounts stay in the database."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from checker._inputs.formats.large_trader import ACCOUNT_WIDTH
from checker._limits.ownership import Link, Ownership, chain_to, describe_chain, trace_ownership
from checker._packs.model import RuleVersion
from checker._prepare.gaps import make_gaps
from checker._prepare.live_rows import LiveRows
from checker._prepare.run import ResolvedRun
from checker._result.coverage import Gap, GapCode
from checker._result.finding import ChainLink
from checker._sql.database import DATE, INT, STRING
from checker._sql.relation import Relation, declare, subquery

# A `via` is one of these digits, plainest reason first, and from 2 on the name of the member of the person's group.
_OWNED, _CONTROLLED, _OWNED_BY_MEMBER, _CONTROLLED_BY_MEMBER, _NAMED_BY_LINK = range(5)

Stakes = tuple[tuple[date, Decimal | None], ...]
"""For each judged date, the stake from which an owner counts a whole position."""


@dataclass(frozen=True, kw_only=True)
class Aggregation:
    """Whose each account is, on each judged date on which it is active."""

    stakes: Stakes
    ownership: Ownership
    person_accounts: Relation = declare("day person account via")
    """Each account that counts as a person's. `via` says why, for `explain_via`."""
    account_terms: Relation = declare("day account known basis account_type ecp")
    """`known` is whether the accounts table has it."""
    account_rows: Relation = declare("day account owner controller account_type basis ecp ref")
    """The rows of the accounts table that are in force."""
    named_owners: Relation = declare("day account owner")
    """The owners that positions and trades name."""
    holders: Relation = declare("day account holder way")
    """Each account's own owners and controllers."""
    members: Relation = declare("day person member")
    """The other members of each person's group."""

    def explain_via(self, day: date, person: str, account: str, via: str) -> tuple[str, tuple[ChainLink, ...]]:
        """Returns why an account counts as a person's: in words, and as the links down to it."""
        way, member = int(via[0]), via[1:]
        if way in (_OWNED, _CONTROLLED):
            return "owned" if way == _OWNED else "controlled", ()
        group = self.ownership.group(day, person)
        if way == _NAMED_BY_LINK:
            return describe_chain(group, member), ()
        verb, relation = ("owned", "owns") if way == _OWNED_BY_MEMBER else ("controlled", "controls")
        chain = chain_to(group, member)
        return f"{verb} by {describe_chain(group, member)}", chain and (*chain, ChainLink(account, relation))


def is_direct(via: str) -> bool:
    """Returns whether the person itself owns or controls the account."""
    return int(via[0]) in (_OWNED, _CONTROLLED)


def stakes_of(run: ResolvedRun, version: RuleVersion | None) -> Stakes:
    """Returns the stakes by which a rule is judged. With no links, all rules are alike."""
    version = version if run.has("links") else None
    return tuple((day, run.rulebook.ownership_tests.stake(version, day)) for day in run.slot_days)


def find_stakes(run: ResolvedRun) -> list[Stakes]:
    """Returns the different stakes of the rules that bear on a run. The first brings in all that any other does."""
    products = {each.product for each in run.contract_days}
    products |= {leg.product for each in run.contract_days for leg in each.terms.equivalents}
    rules = {rule for product in products for rule in run.rulebook.rules_of.get(product, ())}
    one_of_each_pack = {(rule.replaces, v.where.file): v for rule in rules for v in rule.versions}.values()
    found = {stakes_of(run, version) for version in one_of_each_pack} or {stakes_of(run, None)}
    by_day = zip(*found, strict=True)
    widest = tuple((alike[0][0], min((stake for _, stake in alike if stake), default=None)) for alike in by_day)
    return [widest, *sorted(found - {widest}, key=repr)]


def aggregate_accounts(
    run: ResolvedRun, rows: LiveRows, totals: Relation, further: Relation, stakes: Stakes
) -> Aggregation:
    """Creates the ties of the accounts that have totals or orders on a date, and of those in `further` on all dates."""
    db, staged = run.db, run.staged
    ownership = trace_ownership(_read_links(run), dict(stakes))
    periods = db.load("ownership_periods", ownership.period_of.items(), day=DATE, period=INT)
    groups = db.load(
        "group_members",
        ((n, person, member) for n, each in enumerate(ownership.periods) for person in each for member in each[person]),
        period=INT,
        person=STRING,
        member=STRING,
    )
    members = subquery(f"SELECT p.day, g.person, g.member FROM {periods} p JOIN {groups} g ON g.period = p.period")
    active = db.store(
        "active_accounts",
        f"""
        SELECT s.day, b.account FROM {totals} b JOIN {run.slots} s ON s.slot = b.slot
        UNION SELECT day, account FROM {rows.orders} AS o
        UNION SELECT p.day, f.account FROM {further} f CROSS JOIN {periods} p
        """,
    )
    account_rows = _match_account_rows(run, active)
    terms = db.store(
        "account_terms",
        f"""
        SELECT a.day, a.account, count(l.ref) > 0 AS known, coalesce(max(nullif(l.basis, 'net')), 'net') AS basis,
               coalesce(max_by(l.account_type, l.ref), 'speculator') AS account_type, bool_and(l.ecp) AS ecp
        FROM {active} a LEFT JOIN {account_rows} l ON l.day = a.day AND l.account = a.account
        GROUP BY a.day, a.account
        """,
    )
    named_owners = _find_named_owners(run, rows, active)
    holders = db.store(
        "holders",
        f"""
        SELECT a.day, a.account, coalesce(l.owner, n.owner, a.account) AS holder, {_OWNED} AS way
        FROM {active} a
        LEFT JOIN (SELECT * FROM {account_rows} WHERE owner IS NOT NULL) AS l ON l.day = a.day AND l.account = a.account
        LEFT JOIN {named_owners} n ON n.day = a.day AND n.account = a.account
        UNION
        SELECT day, account, controller, {_CONTROLLED} FROM {account_rows} WHERE controller IS NOT NULL
        """,
    )
    person_accounts = db.store(
        "person_accounts",
        f"""
        SELECT day, person, account, min(via) AS via
        FROM (
            SELECT day, holder AS person, account, CAST(way AS VARCHAR) AS via FROM {holders}
            UNION ALL
            SELECT h.day, m.person, h.account, CAST(h.way + {_OWNED_BY_MEMBER} AS VARCHAR) || h.holder
            FROM {holders} h JOIN {members} m ON m.day = h.day AND m.member = h.holder
            UNION ALL
            SELECT a.day, m.person, a.account, '{_NAMED_BY_LINK}' || a.account
            FROM {active} a
            JOIN {members} m ON m.day = a.day AND m.member = a.account
            ANTI JOIN {holders} h ON h.holder = a.account
            ANTI JOIN {staged["accounts"]} o ON o.owner = a.account
            ANTI JOIN {staged["links"]} p ON p.parent = a.account
        ) AS ways
        GROUP BY day, person, account
        """,
    )
    return Aggregation(
        stakes=stakes,
        ownership=ownership,
        person_accounts=person_accounts,
        account_terms=terms,
        account_rows=account_rows,
        named_owners=named_owners,
        holders=holders,
        members=members,
    )


def find_unknown_accounts(run: ResolvedRun, rows: LiveRows, aggregation: Aggregation) -> list[Gap]:
    """Returns the gap for the rows of accounts that the accounts table lacks and that name no owner."""
    if not run.has("accounts"):
        return []
    unknown = run.db.store(
        "unknown_accounts",
        f"""
        SELECT t.day, t.account FROM {aggregation.account_terms} t
        ANTI JOIN {aggregation.named_owners} n ON n.day = t.day AND n.account = t.account
        WHERE NOT t.known
        """,
    )
    if not run.db.has_rows(unknown):
        return []
    refs = f"""
        SELECT r.ref FROM (
            SELECT day, account, ref FROM {rows.closes} WHERE judged
            UNION ALL SELECT day, account, ref FROM {rows.unsized_trades}
        ) AS r SEMI JOIN {unknown} s ON s.day = r.day AND s.account = r.account
    """
    message = (
        "The accounts table does not list these rows' accounts on their dates, so each was judged as a person of "
        "its own and added to nobody else's position. Add them, with their owners."
    )
    return make_gaps(run, GapCode.UNKNOWN_ACCOUNT, message, refs)


def _read_links(run: ResolvedRun) -> list[Link]:
    query = f"SELECT DISTINCT parent, child, relation, stake, first_day, last_day FROM {run.staged['links']} AS l"
    return [
        Link(
            row["parent"],
            row["child"],
            row["relation"],
            stake=row["stake"] if row["relation"] == "owns" else Decimal(0),
            first_day=row["first_day"] or date.min,
            last_day=row["last_day"] or date.max,
        )
        for row in run.db.rows(query)
    ]


def _match_account_rows(run: ResolvedRun, active: Relation) -> Relation:
    accounts = run.staged["accounts"]
    # Large-trader records fill an account with zeros; the accounts table may or may not.
    filled = f"lpad(account, {ACCOUNT_WIDTH}, '0')"
    return run.db.store(
        "account_rows",
        f"""
        SELECT a.day, a.account, t.owner, t.controller, t.account_type, t.basis, t.ecp, t.ref
        FROM (
            SELECT a.day, a.account, coalesce(x.account, f.account) AS written_as
            FROM {active} a
            LEFT JOIN (SELECT DISTINCT account FROM {accounts} AS r) AS x ON x.account = a.account
            LEFT JOIN (
                SELECT {filled} AS filled, min(account) AS account FROM {accounts} AS r
                WHERE length(account) < {ACCOUNT_WIDTH} GROUP BY {filled}
            ) AS f ON f.filled = a.account
        ) AS a
        JOIN {accounts} t ON t.account = a.written_as
        WHERE a.day BETWEEN coalesce(t.first_day, a.day) AND coalesce(t.last_day, a.day)
        """,
    )


def _find_named_owners(run: ResolvedRun, rows: LiveRows, active: Relation) -> Relation:
    named = [
        f"SELECT DISTINCT day, account, owner FROM {relation} WHERE owner IS NOT NULL"
        for table, relation in (("positions", rows.closes), ("trades", rows.unsized_trades))
        if run.has(f"{table}.owner")
    ]
    if not named:
        return run.db.load("named_owners", [], day=DATE, account=STRING, owner=STRING)
    owners = run.db.store("row_owners", " UNION ".join(named))
    # An owner named on one row holds for the account's other rows: that day's, else the latest before, else the next.
    return run.db.store(
        "named_owners",
        f"""
        WITH naming AS (
            SELECT day, account, bool_or(named) AS named FROM (
                SELECT day, account, FALSE AS named FROM {active}
                UNION ALL SELECT day, account, TRUE FROM {owners}
            ) AS days GROUP BY day, account
        ), nearest AS (
            SELECT day, account,
                   coalesce(max(CASE WHEN named THEN day END) OVER (PARTITION BY account ORDER BY day),
                            min(CASE WHEN named THEN day END) OVER (PARTITION BY account)) AS named_on
            FROM naming
        )
        SELECT n.day, n.account, o.owner FROM nearest n JOIN {owners} o ON o.account = n.account AND o.day = n.named_on
        """,
    )
