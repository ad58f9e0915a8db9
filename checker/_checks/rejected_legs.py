"""A group or a cross that has lost a row to a reading error may look like a breach when it is none."""

from collections.abc import Iterable

from checker._checks.context import RunContext
from checker._prepare.gaps import MOST_DAYS_EARLY
from checker._refdata.contract_day import ContractDay


def rejected_leg_doubts(context: RunContext, table: str, accounts: Iterable[str], each: ContractDay) -> list[str]:
    """Returns the doubt, if one of the accounts has a rejected row that could belong with those judged."""
    # A rejected row's date is that of its time, which may be the evening or the weekend before.
    lead = MOST_DAYS_EARLY if each.terms.evening_from else 0
    for account in sorted(accounts):
        for day, product in context.unread.rejected_legs.get((table, account), ()):
            if product in (None, each.product) and (day is None or 0 <= (each.day - day).days <= lead):
                return [f"Account {account} has a row of {table} that could not be read, which may belong with it."]
    return []
