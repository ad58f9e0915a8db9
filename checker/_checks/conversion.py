"""A trade made in vega and volatility, against the variance units and the futures price that it was cleared at."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import ClassVar, Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.findings import row_finding
from checker._checks.kind import Kind, load_parameters
from checker._checks.variance_formula import BASE_PRICE, DAYS_PER_YEAR, INDEX_CALENDAR, INTEREST_DAYS, PLACES
from checker._checks.verdicts import evaluate_rows
from checker._core.formatting import format_number, pluralize
from checker._packs.parameters import optional, required
from checker._prepare.variance_data import VarianceContracts, tabulate_formula
from checker._refdata.contract_day import ContractDay
from checker._result.finding import Finding
from checker._sql.database import Row
from checker.variance import Worked
from checker.variance._contract import VarianceContract

# The price of a trade at settlement is an offset, not a volatility.
_CONVERTIBLE = "t.in_vega AND t.on_market AND t.trade_type <> 'tas'"


class _Conversion(Kind):
    """A test of one column of a cleared trade against a formula."""

    counts = "trades"
    tables: ClassVar[tuple[str, ...]]
    """Those that the formula reads."""
    columns: ClassVar[str]
    """The SQL for a trade `t`'s `quantity` as the formula takes it, and for what was `given`."""
    scope: ClassVar[str]
    """The SQL test for a trade `t` that is judged."""

    @staticmethod
    @abstractmethod
    def _work_out(contract: VarianceContract, each: ContractDay, row: Row) -> Worked:
        """Returns what the formula gives for a row's quantity and price."""

    @staticmethod
    @abstractmethod
    def _cleared(each: ContractDay, row: Row) -> tuple[Decimal, str, str]:
        """Returns what a trade was cleared at: the number, its unit, and the words for it."""

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        variance = VarianceContracts(context, context.rows.prices, *cls.tables)

        def formula(case: Row) -> Decimal:
            each = context.contract_days[case["slot"]]
            return cls._work_out(variance.of(each, context.versions[case["version"]]), each, case).value

        cases = f"""
            SELECT t.row_id, t.ref, t.slot, r.version, r.not_known, t.price, {cls.columns}
            FROM {context.rows.trades} t JOIN {load_parameters(context, rules)} r ON r.slot = t.slot
            WHERE {_CONVERTIBLE} AND {cls.scope}
        """
        answers, reasons = tabulate_formula(context, "conversions", f"{cases} AND NOT r.not_known", formula)
        query = f"""
            SELECT t.row_id, t.ref, t.version, 0 AS note,
                   CASE WHEN t.not_known THEN 'unknown' WHEN a.missing IS NOT NULL THEN a.missing
                        WHEN t.given = a.answer THEN 'passed' ELSE 'flagged' END AS verdict
            FROM ({cases}) AS t LEFT JOIN {answers} a
              ON a.slot = t.slot AND a.version = t.version AND a.quantity = t.quantity AND a.price = t.price
        """
        return evaluate_rows(context, rules, "trades", query, partial(cls._explain, variance=variance), reasons)

    def _explain(self, context: RunContext, row: Row, variance: VarianceContracts) -> Finding:
        each = context.contract_days[row["slot"]]
        contract = variance.of(each, self.version)
        answer, (given, unit, cleared) = self._work_out(contract, each, row), self._cleared(each, row)
        return row_finding(
            context,
            self.version,
            row,
            f"was cleared {cleared}; at a volatility of {format_number(row['price'])} "
            f"the formula gives {format_number(answer.value)}.",
            observed=given,
            threshold=answer.value,
            excess=abs(given - answer.value),
            unit=unit,
            refs=[row["ref"], *contract.refs(each.day)],
            working=answer.working,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class ConvertedUnits(_Conversion):
    """A trade's variance_units, against what its vega and volatility give. Stubs are not judged."""

    name = "converted-units"
    tables = ("contracts",)
    columns = "t.quantity, abs(t.variance_units) AS given"
    scope = "t.variance_units IS NOT NULL AND NOT t.stub"

    index_calendar: str | None = optional(INDEX_CALENDAR)

    def needs(self) -> Sequence[str]:
        return ["trades.variance_units", "contracts.listed"]

    def describe(self) -> str:
        return (
            "Flags a trade whose variance units are not its vega over twice its volatility, "
            "times the returns expected over those still to come, to the nearest unit."
        )

    @staticmethod
    def _work_out(contract: VarianceContract, each: ContractDay, row: Row) -> Worked:
        return contract.units(each.day, row["quantity"] * each.terms.vega_per_lot, row["price"])

    @staticmethod
    def _cleared(each: ContractDay, row: Row) -> tuple[Decimal, str, str]:
        units = abs(row["variance_units"])
        return units, f"{each.terms.unit}s", f"as {pluralize(units, each.terms.unit)}"


@dataclass(frozen=True, kw_only=True, eq=False)
class ConvertedPrice(_Conversion):
    """A trade's converted_price, against what its volatility and the variance accrued to that day give."""

    name = "converted-price"
    tables = ("index", "contracts", "prices", "rates")
    columns = "0 AS quantity, t.converted_price AS given"
    scope = "t.converted_price IS NOT NULL"

    index_calendar: str | None = optional(INDEX_CALENDAR)
    days_per_year: int = required(DAYS_PER_YEAR)
    places: int = required(PLACES)
    base_price: Decimal = required(BASE_PRICE)
    interest_days_per_year: int = required(INTEREST_DAYS)

    def needs(self) -> Sequence[str]:
        return [
            "trades.converted_price",
            "contracts.listed",
            "contracts.variance_strike",
            "index.index_close",
            "rates.discount_factor",
        ]

    def describe(self) -> str:
        return (
            "Flags a trade whose converted price is not the discounted difference between the variance traded and "
            f"the variance strike, less accumulated interest, plus {format_number(self.base_price)}, "
            f"to {pluralize(self.places, 'decimal place')}."
        )

    @staticmethod
    def _work_out(contract: VarianceContract, each: ContractDay, row: Row) -> Worked:
        return contract.price(each.day, row["price"])

    @staticmethod
    def _cleared(each: ContractDay, row: Row) -> tuple[Decimal, str, str]:
        return row["converted_price"], "points", f"at {format_number(row['converted_price'])}"
