"""Errors in the ownership tables that would quietly keep positions from being added together."""

from collections.abc import Iterator

from checker._core.formatting import join_words
from checker._prepare.account_aggregation import Aggregation
from checker._prepare.run import StagedRun
from checker._sql.database import first_of

_NAME_COLUMNS = {"accounts": ("owner", "controller"), "links": ("parent", "child"), "exemptions": ("person",)}


def ownership_notices(run: StagedRun, aggregation: Aggregation) -> Iterator[str]:
    """Yields a notice for no owner column, for percents that look like fractions, and for names that nearly match."""
    if run.has("accounts") and not run.has("accounts.owner|accounts.controller|positions.owner|trades.owner"):
        yield (
            "The accounts table has no owner or controller column, so each account was judged as a person of its own. "
            "If it has one under another heading, add to the config: tables: {accounts: {columns: {owner: HEADING}}}"
        )
    if run.has("links.stake"):
        (most,) = run.db.column(f"SELECT max(stake) AS most FROM {run.staged['links']} AS l WHERE relation = 'owns'")
        if most and most <= 1:
            yield (
                "Every percent in the links table is 1 or less, so no stake brought a position in. "
                "If they are fractions, write 60 or 60% for 0.6."
            )
    sources = [(run.staged[table], column) for table, columns in _NAME_COLUMNS.items() for column in columns]
    names = " UNION ".join(
        f"SELECT {column} AS name FROM {relation} AS r WHERE {column} IS NOT NULL"
        for relation, column in (*sources, (aggregation.holders, "holder"))
    )
    folded = "replace(replace(replace(lower(name), ' ', ''), '.', ''), ',', '')"
    alike = f"SELECT {first_of('name', 3)} AS names FROM ({names}) AS n GROUP BY {folded} HAVING count(*) > 1"
    if found := sorted(" and ".join(map(repr, spellings)) for spellings in run.db.column(alike)):
        yield (
            "These names differ only in capitals, spaces or punctuation, and were judged as different persons: "
            f"{join_words(found, 'and', most=3)}. If they are one, spell it one way."
        )
