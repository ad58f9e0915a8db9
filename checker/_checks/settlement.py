"""A variance future's final settlement price, against the value worked out from the index."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.findings import make_finding, symbol_as_written
from checker._checks.kind import Kind, load_parameters
from checker._checks.variance_formula import BASE_PRICE, DAYS_PER_YEAR, INDEX_CALENDAR, INTEREST_DAYS, PLACES
from checker._checks.verdicts import evaluate_groups
from checker._core.formatting import format_number, pluralize
from checker._packs.model import ParameterProblem, Parameters
from checker._packs.parameters import optional, required
from checker._prepare.variance_data import VarianceContracts, tabulate_formula
from checker._result.finding import Finding
from checker._sql.database import Row
from checker._yaml.schemas import integer


@dataclass(frozen=True, kw_only=True, eq=False)
class Settlement(Kind):
    """A variance future's price on its final settlement date, against the realized variance of the index."""

    name = "settlement"
    counts = "final settlement prices"

    period_months: int | None = optional(
        integer(1, 120),
        "The period runs from the opening quotation at which the contract this many months earlier settled. "
        "Without it, from the close of the listing date.",
    )
    index_calendar: str | None = optional(INDEX_CALENDAR)
    days_per_year: int = required(DAYS_PER_YEAR)
    places: int = required(PLACES)
    base_price: Decimal | None = optional(BASE_PRICE)
    interest_days_per_year: int | None = optional(INTEREST_DAYS)

    @staticmethod
    def parameter_problems(parameters: Parameters) -> Iterator[ParameterProblem]:
        if ("base_price" in parameters) != ("interest_days_per_year" in parameters):
            yield "base_price", "base_price and interest_days_per_year go together", "give both, or neither"

    def needs(self) -> Sequence[str]:
        needs = ["prices", "index.index_close", "index.soq"]
        if self.period_months is None:
            needs.append("contracts.listed")
        if self.base_price is not None:
            needs += ["contracts.variance_strike", "rates.fed_funds"]
        return needs

    def describe(self) -> str:
        months, base = self.period_months, self.base_price
        start = f"the opening quotation {pluralize(months, 'month')} before" if months else "the listing date's close"
        adjusted = f", less the variance strike and accumulated interest, plus {format_number(base)}" if base else ""
        return (
            f"Flags a price on the final settlement date that is not the realized variance since {start}, "
            f"at {self.days_per_year} days a year{adjusted}, to {pluralize(self.places, 'decimal place')}."
        )

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        variance = VarianceContracts(context, context.rows.prices, "index", "contracts", "prices", "rates")

        def formula(case: Row) -> Decimal:
            contract = variance.of(context.contract_days[case["slot"]], context.versions[case["version"]])
            return contract.settlement().value

        finals = f"""
            SELECT p.slot, p.settle, p.spelling, p.ref, r.version, r.not_known, 0 AS quantity, 0 AS price
            FROM {context.rows.prices} p
            JOIN {load_parameters(context, rules)} r ON r.slot = p.slot
            JOIN {context.slots} s ON s.slot = p.slot
            WHERE s.settles
        """
        values, reasons = tabulate_formula(context, "settlement_values", f"{finals} AND NOT r.not_known", formula)
        query = f"""
            SELECT p.version, p.slot, p.settle, min(p.spelling) AS spelling, list_sort(array_agg(p.ref)) AS refs,
                   CASE WHEN p.not_known THEN 'unknown' WHEN v.missing IS NOT NULL THEN v.missing
                        WHEN p.settle = v.answer THEN 'passed' ELSE 'flagged' END AS verdict
            FROM ({finals}) AS p LEFT JOIN {values} v ON v.slot = p.slot AND v.version = p.version
            GROUP BY p.version, p.slot, p.settle, p.not_known, v.answer, v.missing
        """
        # Two prices of one contract share an id, and are numbered in this order.
        explain = partial(cls._explain, variance=variance)
        return evaluate_groups(context, rules, query, explain, reasons, order="ORDER BY settle")

    def _explain(self, context: RunContext, row: Row, variance: VarianceContracts) -> Finding:
        each, given = context.contract_days[row["slot"]], row["settle"]
        contract = variance.of(each, self.version)
        worked = contract.settlement()
        return make_finding(
            context,
            self.version,
            day=each.day,
            subject=symbol_as_written(each, row["spelling"]),
            subject_type="contract",
            product=each.product,
            expiry=each.contract.expiry,
            observed=given,
            threshold=worked.value,
            excess=abs(given - worked.value),
            unit="points",
            message=f"The final settlement price of {contract} is given as {format_number(given)}, "
            f"but the index values give {format_number(worked.value)}.",
            refs=[*row["refs"], *contract.refs(each.day)],
            working=worked.working,
        )
