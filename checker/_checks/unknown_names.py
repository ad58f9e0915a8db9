"""A rule for a misspelled name would judge nobody and say nothing, so such names are pointed out."""

from collections.abc import Collection, Mapping
from typing import Literal

from checker._checks.context import RunContext
from checker._core.formatting import join_words
from checker._packs.model import RuleVersion
from checker._sql.database import STRING


def unknown_name_notices(
    context: RunContext, what: Literal["account", "person"], named: Mapping[RuleVersion, Collection[str]]
) -> list[str]:
    """Returns the notice for the accounts or persons that rules name and the files do not have."""
    if not (rows := {(name,) for names in named.values() for name in names}):
        return []
    accounts, links, aggregation = context.staged["accounts"], context.staged["links"], context.aggregation
    sources = {
        "account": [(accounts, "account"), (aggregation.account_terms, "account")],
        "person": [
            (aggregation.person_accounts, "person"),
            (accounts, "owner"),
            (accounts, "controller"),
            (links, "parent"),
            (links, "child"),
        ],
    }
    known = " UNION ALL ".join(f"SELECT {column} AS name FROM {relation} AS r" for relation, column in sources[what])
    names = context.db.load("names_in_rules", rows, name=STRING)
    if not (
        unknown := set(context.db.column(f"SELECT n.name FROM {names} n ANTI JOIN ({known}) k ON k.name = n.name"))
    ):
        return []
    rules = sorted({version.rule for version, theirs in named.items() if not unknown.isdisjoint(theirs)})
    return [
        f"No {what} in these files is called {join_words(sorted(unknown), 'or', most=5)} (see "
        f"{join_words(rules, most=5)}). If that is unexpected, check the spelling, capitals included."
    ]
