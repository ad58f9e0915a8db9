"""Slips in the ownership tables that would quietly keep positions from being added together."""

from checker._checks.context import RunContext
from checker._core.formatting import join_words
from checker._sql.database import first_of

_NAMES = (
    ("accounts_in", "owner"), ("accounts_in", "controller"), ("links_in", "parent"), ("links_in", "child"),
    ("exemptions_in", "person"), ("holders", "holder"),
)  # fmt: skip


def notice_ownership_slips(run: RunContext) -> None:
    """Needs `holders`."""
    if run.has("accounts") and not run.has("accounts.owner|accounts.controller|positions.owner|trades.owner"):
        run.notices.append(
            "The accounts table has no owner or controller column, so each account was judged as a person of its own. "
            "If it has one under another heading, add to the config: tables: {accounts: {columns: {owner: HEADING}}}"
        )
    if run.has("links.stake"):
        (stakes,) = run.db.rows("SELECT max(stake) AS most FROM links_in WHERE relation = 'owns'")
        if stakes["most"] and stakes["most"] <= 1:
            run.notices.append(
                "Every percent in the links table is 1 or less, so no stake brought a position in. "
                "If they are fractions, write 60 or 60% for 0.6."
            )
    names = " UNION ".join(
        f"SELECT {column} AS name FROM {table} WHERE {column} IS NOT NULL" for table, column in _NAMES
    )
    folded = "replace(replace(replace(lower(name), ' ', ''), '.', ''), ',', '')"
    twins = f"SELECT {first_of('name', 3)} AS names FROM ({names}) AS n GROUP BY {folded} HAVING count(*) > 1"
    if found := sorted(" and ".join(map(repr, row["names"])) for row in run.db.rows(twins)):
        run.notices.append(
            f"These names differ only in capitals, spaces or punctuation, and were judged as different persons: "
            f"{join_words(found, 'and', most=3)}. If they are one, spell it one way."
        )
