"""A trade made in vega and volatility, against the variance units and the futures price that it was cleared at."""

from collections.abc import Sequence
from decimal import Decimal

from checker._checks.context import RunContext
from checker._checks.kind import Kind
from checker._checks.variance_data import FORMULA, INDEX_CALENDAR, VarianceContracts, work_out
from checker._checks.verdicts import flag_rows, row_finding
from checker._core.formatting import format_number, pluralize
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.database import Row
from checker.variance import Worked

# The price of a trade at settlement is an offset, not a volatility.
_IN_SCOPE = "t.in_vega AND t.on_market AND t.trade_type <> 'tas'"


def _judge(
    run: RunContext, versions: Sequence[RuleVersion], column: str, variance: VarianceContracts
) -> Sequence[Finding]:
    in_units = column == "variance_units"

    def worked(version: RuleVersion, row: Row) -> Worked:
        slot = run.slots[row["slot"]]
        contract = variance.of(slot, version)
        if in_units:
            return contract.units(slot.day, row["quantity"] * slot.terms.vega_per_lot, row["price"])
        return contract.price(slot.day, row["price"])

    def value(case: Row) -> Decimal:
        return worked(run.versions[case["version"]], case).value

    def explain(run: RunContext, version: RuleVersion, row: Row) -> Finding:
        slot, answer = run.slots[row["slot"]], worked(version, row)
        given = abs(row[column]) if in_units else row[column]
        cleared = f"as {pluralize(given, slot.terms.unit)}" if in_units else f"at {format_number(given)}"
        return row_finding(
            run,
            version,
            row,
            f"was cleared {cleared}; at a volatility of {format_number(row['price'])} "
            f"the formula gives {format_number(answer.value)}.",
            observed=given,
            threshold=answer.value,
            excess=abs(given - answer.value),
            unit=f"{slot.terms.unit}s" if in_units else "points",
            refs=[row["ref"], *variance.of(slot, version).refs(slot.day)],
            working=answer.working,
        )

    run.put_figures(f"{column}_rules", versions, lambda version: [()])
    # A stub is traded in variance units already, and no price depends on a quantity.
    cases = f"""
        SELECT t.row_id, t.ref, t.slot, r.version, r.not_known, t.price,
               {"t.quantity, abs(t.variance_units)" if in_units else "0 AS quantity, t.converted_price"} AS given
        FROM trades t JOIN {column}_rules r ON r.slot = t.slot
        WHERE {_IN_SCOPE} AND t.{column} IS NOT NULL {"AND NOT t.stub" if in_units else ""}
    """
    lacks = work_out(run, f"{column}_answers", f"{cases} AND NOT r.not_known", value)
    query = f"""
        SELECT t.row_id, t.ref, t.version, 0 AS note,
               CASE WHEN t.not_known THEN 'unknown' WHEN a.lack IS NOT NULL THEN a.lack
                    WHEN t.given = a.answer THEN 'passed' ELSE 'flagged' END AS verdict
        FROM ({cases}) AS t LEFT JOIN {column}_answers a
          ON a.slot = t.slot AND a.version = t.version AND a.quantity = t.quantity AND a.price = t.price
    """
    flag_rows(run, "trades", query, explain, lacks)
    return ()


KINDS = [
    Kind(
        name="converted-units",
        about="A trade's variance_units, against what its vega and volatility give. Stubs are not judged.",
        parameters={"index_calendar": INDEX_CALENDAR},
        counts="trades",
        needs=lambda version: ["trades.variance_units", "contracts.listed"],
        words=lambda version: (
            "Flags a trade whose variance units are not its vega over twice its volatility, "
            "times the returns expected over those still to come, to the nearest unit."
        ),
        judge=lambda run, versions: _judge(run, versions, "variance_units", VarianceContracts(run, "contracts")),
    ),
    Kind(
        name="converted-price",
        about="A trade's converted_price, against what its volatility and the variance accrued to that day give.",
        parameters=FORMULA,
        required=("days_per_year", "places", "base_price", "interest_days_per_year"),
        counts="trades",
        needs=lambda version: [
            "trades.converted_price",
            "contracts.listed",
            "contracts.variance_strike",
            "index.index_close",
            "rates.discount_factor",
        ],
        words=lambda version: (
            "Flags a trade whose converted price is not the discounted difference between the variance traded and "
            f"the variance strike, less accumulated interest, plus {format_number(version.parameters['base_price'])}, "
            f"to {pluralize(version.parameters['places'], 'decimal place')}."
        ),
        judge=lambda run, versions: _judge(
            run, versions, "converted_price", VarianceContracts(run, "index", "contracts", "prices", "rates")
        ),
    ),
]
