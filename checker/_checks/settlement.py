"""A variance future's final settlement price, against the value worked out from the index."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from checker._checks.context import RunContext
from checker._checks.kind import Kind
from checker._checks.variance_data import FORMULA, VarianceContracts, work_out
from checker._checks.verdicts import evaluate_groups
from checker._core.formatting import format_number, pluralize
from checker._core.tables import SPELLING_JOIN
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._result.finding import Finding
from checker._sql.database import Row
from checker._yaml.schemas import described, integer


def _needs(version: RuleVersion) -> list[str]:
    needs = ["prices", "index.index_close", "index.soq"]
    if "period_months" not in version.parameters:
        needs.append("contracts.listed")
    if "base_price" in version.parameters:
        needs += ["contracts.variance_strike", "rates.fed_funds"]
    return needs


def _check(parameters: Parameters) -> Iterator[ParameterProblem]:
    if ("base_price" in parameters) != ("interest_days_per_year" in parameters):
        yield "base_price", "base_price and interest_days_per_year go together", "give both, or neither"


def _words(version: RuleVersion) -> str:
    given = version.parameters
    months, base = given.get("period_months"), given.get("base_price")
    start = f"the opening quotation {pluralize(months, 'month')} before" if months else "the listing date's close"
    adjusted = f", less the variance strike and accumulated interest, plus {format_number(base)}" if base else ""
    return (
        f"Flags a price on the final settlement date that is not the realized variance since {start}, "
        f"at {given['days_per_year']} days a year{adjusted}, to {pluralize(given['places'], 'decimal place')}."
    )


def _settlements(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    variance = VarianceContracts(run, "index", "contracts", "prices", "rates")

    def value(case: Row) -> Decimal:
        return variance.of(run.slots[case["slot"]], run.versions[case["version"]]).settlement().value

    run.put_figures("settlement_rules", versions, lambda version: [()])
    finals = """
        SELECT p.slot, p.settle, p.spelling, p.ref, r.version, r.not_known, 0 AS quantity, 0 AS price
        FROM prices p JOIN settlement_rules r ON r.slot = p.slot JOIN slots s ON s.slot = p.slot WHERE s.settles
    """
    lacks = work_out(run, "settlement_values", f"{finals} AND NOT r.not_known", value)
    query = f"""
        SELECT p.version, p.slot, p.settle, min(p.spelling) AS spelling, list_sort(array_agg(p.ref)) AS refs,
               CASE WHEN p.not_known THEN 'unknown' WHEN v.lack IS NOT NULL THEN v.lack
                    WHEN p.settle = v.answer THEN 'passed' ELSE 'flagged' END AS verdict
        FROM ({finals}) AS p LEFT JOIN settlement_values v ON v.slot = p.slot AND v.version = p.version
        GROUP BY p.version, p.slot, p.settle, p.not_known, v.answer, v.lack
    """
    for version, row in sorted(evaluate_groups(run, "settlements", query, lacks), key=lambda found: found[1]["settle"]):
        slot, given = run.slots[row["slot"]], row["settle"]
        contract = variance.of(slot, version)
        worked = contract.settlement()
        yield run.finding(
            version,
            day=slot.day,
            subject=slot.contract.symbol if SPELLING_JOIN in row["spelling"] else row["spelling"],
            subject_type="contract",
            product=slot.product,
            expiry=slot.contract.expiry,
            observed=given,
            threshold=worked.value,
            excess=abs(given - worked.value),
            unit="points",
            message=f"The final settlement price of {contract} is given as {format_number(given)}, "
            f"but the index values give {format_number(worked.value)}.",
            refs=[*row["refs"], *contract.refs(slot.day)],
            working=worked.working,
        )


KINDS = [
    Kind(
        name="settlement",
        about="A variance future's price on its final settlement date, against the realized variance of the index.",
        parameters={
            "period_months": described(
                integer(1, 120),
                "The period runs from the opening quotation at which the contract this many months earlier settled. "
                "Without it, from the close of the listing date.",
            ),
            **FORMULA,
        },
        required=("days_per_year", "places"),
        check=_check,
        counts="final settlement prices",
        needs=_needs,
        words=_words,
        judge=_settlements,
    )
]
