"""A rule for a misspelt name would judge nobody and say nothing, so such names are pointed out."""

from collections.abc import Mapping, Set

from checker._checks.context import RunContext
from checker._core.formatting import join_words
from checker._packs.model import RuleVersion
from checker._sql.database import STRING

_KNOWN = {
    "account": "SELECT account AS name FROM accounts_in UNION ALL SELECT account FROM account_terms",
    "person": """
        SELECT person AS name FROM person_accounts
        UNION ALL SELECT owner FROM accounts_in UNION ALL SELECT controller FROM accounts_in
        UNION ALL SELECT parent FROM links_in UNION ALL SELECT child FROM links_in
    """,
}


def notice_strangers(run: RunContext, what: str, named: Mapping[RuleVersion, Set[str]]) -> None:
    """`what` is account or person. The versions are all of one kind."""
    if not (rows := {(name,) for names in named.values() for name in names}):
        return
    relation = f"named_by_{next(iter(named)).kind}_rules"
    run.db.put(relation, rows, name=STRING)
    query = f"SELECT n.name FROM {relation} n ANTI JOIN ({_KNOWN[what]}) AS k ON k.name = n.name"
    if strangers := {row["name"] for row in run.db.rows(query)}:
        rules = sorted({version.rule for version, names in named.items() if not strangers.isdisjoint(names)})
        run.notices.append(
            f"No {what} in these files is called {join_words(sorted(strangers), 'or', most=5)} (see "
            f"{join_words(rules, most=5)}). If that is unexpected, check the spelling, capitals included."
        )
