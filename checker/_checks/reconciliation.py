"""Tests of one account's books: expired positions, and closes that the trades do not explain."""

from collections.abc import Sequence
from typing import Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.findings import account_finding
from checker._checks.kind import Kind, load_parameters
from checker._checks.verdicts import count_verdicts, explain_each, tally
from checker._core.formatting import format_number, pluralize
from checker._packs.model import Reach
from checker._refdata.contract_day import ContractDay
from checker._refdata.instruments import Series
from checker._result.finding import Finding
from checker._sql.database import Row, first_of
from checker._sql.relation import subquery


class ExpiredPosition(Kind):
    """A position dated after its contract's final settlement."""

    name = "expired-position"
    reach = Reach.OPTIONS
    counts = "positions of an account"

    def needs(self) -> Sequence[str]:
        return ["positions"]

    def describe(self) -> str:
        return "Flags an account that shows a position after the contract's final settlement date."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        verdicts = subquery(f"""
            SELECT r.version, h.slot, h.strike_key, h.account, h.longs - h.shorts AS closing,
                   CASE WHEN s.settled AND (h.longs <> 0 OR h.shorts <> 0) THEN 'flagged' ELSE 'passed' END AS verdict
            FROM {context.positions.totals} h
            JOIN {load_parameters(context, rules)} r ON r.slot = h.slot
            JOIN {context.slots} s ON s.slot = h.slot
            WHERE h.close_rows > 0
        """)
        tallies = tally(context, count_verdicts(context, verdicts))
        if not any(each.flagged for each in tallies.values()):
            return Evaluation(tallies=tallies)
        rows = context.db.rows(f"""
            SELECT v.version, v.slot, v.strike_key, v.account, v.closing, count(*) AS n, {first_of("c.ref")} AS refs
            FROM {verdicts} v JOIN {context.rows.closes} c USING (slot, strike_key, account)
            WHERE v.verdict = 'flagged' GROUP BY v.version, v.slot, v.strike_key, v.account, v.closing
        """)
        return Evaluation(findings=explain_each(context, rules, rows, cls._explain), tallies=tallies)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each = context.contract_days[row["slot"]]
        return account_finding(
            context,
            self.version,
            row,
            expiry=each.contract.expiry,
            part=_series(each, row),
            observed=row["closing"],
            message=f"Account {row['account']} still shows {pluralize(row['closing'], each.terms.unit)} in "
            f"{_name(each, row)}, which settled on {each.contract.final_settlement}. "
            "The row's date or its contract is probably wrong. It counts toward no limit.",
            refs=row["refs"],
            rows=row["n"],
        )


class PositionBreak(Kind):
    """A close that is not the close before plus the day's trades."""

    name = "position-break"
    reach = Reach.OPTIONS
    counts = "positions of an account"

    def needs(self) -> Sequence[str]:
        return ["positions", "trades"]

    def describe(self) -> str:
        return "Flags an account whose close differs from the close before plus the day's trades."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        verdicts = subquery(f"""
            SELECT r.version, h.slot, h.strike_key, h.account, h.opening, h.bought, h.sold, h.closing,
                   CASE WHEN h.unconverted > 0 THEN 'unconverted' WHEN h.broken THEN 'flagged'
                        ELSE 'passed' END AS verdict
            FROM {context.positions.holdings} h JOIN {load_parameters(context, rules)} r ON r.slot = h.slot
            WHERE h.reconcilable
        """)
        tallies = tally(context, count_verdicts(context, verdicts))
        if not any(each.flagged for each in tallies.values()):
            return Evaluation(tallies=tallies)
        breaks = context.db.store("breaks", f"SELECT * FROM {verdicts} AS v WHERE verdict = 'flagged'")
        rows = context.db.rows(f"""
            SELECT b.*, e.n, e.refs FROM {breaks} b JOIN (
                SELECT r.slot, r.strike_key, r.account, count(*) AS n, {first_of("r.ref")} AS refs
                FROM {context.rows_of_holdings} AS r SEMI JOIN {breaks} b USING (slot, strike_key, account)
                GROUP BY r.slot, r.strike_key, r.account
            ) AS e USING (slot, strike_key, account)
        """)
        return Evaluation(findings=explain_each(context, rules, rows, cls._explain), tallies=tallies)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each, closing = context.contract_days[row["slot"]], row["closing"]
        expected = row["opening"] + row["bought"] - row["sold"]
        opening, bought, sold = (format_number(row[name]) for name in ("opening", "bought", "sold"))
        return account_finding(
            context,
            self.version,
            row,
            expiry=each.contract.expiry,
            part=_series(each, row),
            observed=closing,
            threshold=expected,
            excess=abs(closing - expected),
            message=f"Account {row['account']} closed at {format_number(closing)} in {_name(each, row)}, "
            f"but the close before and the day's trades give {format_number(expected)}. "
            f"A trade or transfer of {format_number(abs(closing - expected))} is missing, or a close is wrong.",
            refs=row["refs"],
            rows=row["n"],
            working=(
                ("Should be", f"{opening} + {bought} bought - {sold} sold = {format_number(expected)}"),
                ("Close", format_number(closing)),
            ),
        )


def _series(each: ContractDay, row: Row) -> str | None:
    return Series(each.contract, row["strike_key"]).symbol if each.contract.option else None


def _name(each: ContractDay, row: Row) -> str:
    return _series(each, row) or f"{each.product} {each.contract.expiry}"
