"""A group or a cross that has lost a row to a reading error may look like a breach when it is none."""

from collections.abc import Iterable

from checker._checks.context import ContractDay, RunContext


def lost_rows(run: RunContext, table: str, accounts: Iterable[str], slot: ContractDay) -> list[str]:
    """The doubt, if one of the accounts has a rejected row that could belong with those judged."""
    for account in sorted(accounts):
        for day, product in run.rejections.get((table, account), ()):
            # A rejected row's date is that of its time, which may be the evening or the weekend before.
            if product in (None, slot.product) and (day is None or 0 <= (slot.day - day).days <= _lead(slot)):
                return [f"Account {account} has a row of {table} that could not be read, which may belong with it."]
    return []


def _lead(slot: ContractDay) -> int:
    return 4 if slot.terms.evening_from else 0
