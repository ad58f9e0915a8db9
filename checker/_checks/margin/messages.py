"""Words a margin finding."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from checker._checks.context import RunContext
from checker._checks.findings import make_finding
from checker._core.formatting import format_number
from checker._margin.pack_format import DatedSchedule
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._result.margin import AccountMargin
from checker._sql.database import Row

_TYPES = {"speculator": "a speculator", "hedger": "a hedger", "tph": "a trading privilege holder"}


def describe_doubt(row: Row) -> list[str]:
    """Returns the doubt about a portfolio whose account has a row that was rejected or given twice."""
    return [f"The account has {row['doubt']}, so its positions may be incomplete."] if row["doubt"] else []


def shortfall_finding(
    context: RunContext,
    version: RuleVersion,
    margin: AccountMargin,
    *,
    is_call: bool,
    balance: Decimal,
    needed: Decimal,
    schedules: Sequence[DatedSchedule],
    **more: Any,
) -> Finding:
    """Returns the finding for a `balance` under the margin `needed`: equity for a call, else the margin charged."""
    working = [
        (
            f"{line.kind.title()}: {line.what}",
            f"{format_number(line.count)} x {_money(line.maintenance_rate if is_call else line.initial_rate)} = "
            f"{_money(line.maintenance if is_call else line.initial)}",
        )
        for line in margin.lines
    ]
    working.append((f"{'Maintenance' if is_call else 'Initial'} margin", _money(needed)))
    if is_call:
        call = margin.initial - balance
        working.append(("Call", f"{_money(margin.initial)} initial less {_money(balance)} equity = {_money(call)}"))
        what = (
            f"has equity of {_money(balance)}, below its maintenance margin of {_money(needed)}. "
            f"A call for {_money(call)} restores the initial level."
        )
    else:
        what = (
            f"was charged {_money(balance)}, which is {_money(needed - balance)} less than the initial margin of "
            f"{_money(needed)} for {_TYPES[margin.account_type]}."
        )
    working += [("Rates", f"{each}, in force from {each.first_day} to {each.last_day}") for each in schedules]
    working += [("Reading of the rates", each.reading) for each in schedules if each.reading]
    finding = make_finding(
        context,
        version,
        day=margin.date,
        subject=margin.account,
        subject_type="account",
        accounts=[margin.account],
        observed=balance,
        threshold=needed,
        excess=needed - balance,
        unit="dollars",
        message=f"Account {margin.account} {what}",
        working=tuple(working),
        **more,
    )
    # The figures are a schedule's, so a firm's own schedule is cited ahead of the rule's source for the method.
    own = [str(each) for each in schedules if not each.shipped]
    return replace(finding, cite="; ".join((*own, finding.cite))) if own else finding


def _money(amount: Decimal) -> str:
    in_cents = amount.scaleb(2) == amount.scaleb(2).to_integral_value()
    return f"{'-' if amount < 0 else ''}${f'{abs(amount):,.2f}' if in_cents else format_number(abs(amount))}"
