"""On which dates a contract may trade: until its last trading day, and once its month is listed."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.findings import row_finding
from checker._checks.kind import Kind
from checker._checks.verdicts import evaluate_rows
from checker._core.formatting import join_words, pluralize
from checker._packs.model import ParameterProblem, Parameters
from checker._packs.parameters import optional
from checker._refdata.calendar import add_months
from checker._refdata.contract_day import ContractDay
from checker._refdata.expiries import Contracts
from checker._result.finding import Finding
from checker._sql.database import BOOL, INT, Row
from checker._yaml.schemas import integer, list_of


class _ByContract(Kind):
    """A test of each trade by its contract and date alone."""

    counts = "trades"

    def needs(self) -> Sequence[str]:
        return ["trades"]

    @abstractmethod
    def _allows(self, context: RunContext, each: ContractDay) -> bool | None:
        """Returns whether the contract may trade on the date, or None if that is not for this rule to say."""

    @abstractmethod
    def _explain(self, context: RunContext, row: Row) -> Finding: ...

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        rows = (
            (each.slot, context.version_numbers[rule.version], rule.version.unknown, allowed)
            for rule in rules
            for each in context.in_force[rule.version]
            if (allowed := rule.version.unknown or rule._allows(context, each)) is not None
        )
        answers = context.db.load("tradable", rows, slot=INT, version=INT, not_known=BOOL, allowed=BOOL)
        query = f"""
            SELECT t.row_id, t.ref, r.version, 0 AS note,
                   CASE WHEN r.not_known THEN 'unknown' WHEN r.allowed THEN 'passed' ELSE 'flagged' END AS verdict
            FROM {context.groups.patterns} t JOIN {answers} r ON r.slot = t.slot
        """
        return evaluate_rows(context, rules, "patterns", query, cls._explain)


class LastTradingDay(_ByContract):
    """A trade after its contract's last trading day."""

    name = "last-trading-day"

    def describe(self) -> str:
        return "Flags a trade dated after its contract's last trading day."

    def _allows(self, context: RunContext, each: ContractDay) -> bool:
        return each.day <= each.contract.last_trading_day

    def _explain(self, context: RunContext, row: Row) -> Finding:
        last = context.contract_days[row["slot"]].contract.last_trading_day
        return row_finding(context, self.version, row, f"is after the contract's last trading day, {last}.")


@dataclass(frozen=True, kw_only=True, eq=False)
class ListedMonths(_ByContract):
    """A trade in a month that the exchange could not yet list."""

    name = "listed-months"

    serial_months: int = optional(integer(1, 120), "How many consecutive months, from the front month.", 0)
    cycle: tuple[int, ...] = optional(list_of(integer(1, 12)), "The months of the cycle, with January as 1.", ())
    cycle_months: int = optional(integer(1, 120), "How many months of the cycle, after the consecutive ones.", 0)

    @staticmethod
    def parameter_problems(parameters: Parameters) -> Iterator[ParameterProblem]:
        if ("cycle" in parameters) != ("cycle_months" in parameters) or not parameters:
            fix = "give serial_months, or cycle with cycle_months, or all three"
            yield "cycle", "the listed months are incomplete", fix

    def describe(self) -> str:
        parts = [f"the {pluralize(self.serial_months, 'month')} from the front month"] if self.serial_months else []
        if self.cycle:
            names = join_words((f"{date(2000, month, 1):%B}" for month in self.cycle), "or")
            parts.append(f"the next {pluralize(self.cycle_months, 'month')} that are {names}")
        return f"Flags a trade in any month but {join_words(parts)}."

    def months(self, contracts: Contracts, product: str, day: date) -> list[date]:
        """Returns the first day of each month that can be listed on a date."""
        front = contracts.front_month(product, day).month
        later = (add_months(front, self.serial_months + n) for n in range(12 * self.cycle_months))
        cycle = [month for month in later if month.month in self.cycle][: self.cycle_months]
        return [add_months(front, n) for n in range(self.serial_months)] + cycle

    def _allows(self, context: RunContext, each: ContractDay) -> bool | None:
        expired = each.day > each.contract.last_trading_day
        return None if expired else each.contract.month in self.months(context.contracts, each.product, each.day)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each = context.contract_days[row["slot"]]
        months = ", ".join(f"{month:%Y-%m}" for month in self.months(context.contracts, each.product, each.day))
        what = "is in a month that could not be listed on that date."
        return row_finding(context, self.version, row, what, working=(("Months that could be listed", months),))
