"""Sizes trades in the units of positions. Those made in vega notional move positions in variance units."""

from decimal import Decimal

from checker._core.tables import QUANTITY
from checker._prepare.gaps import make_gaps
from checker._prepare.run import ResolvedRun
from checker._prepare.variance_data import VarianceContracts, tabulate_formula
from checker._result.coverage import Gap, GapCode
from checker._sql.database import Row
from checker._sql.relation import Relation

_IN_VEGA = "t.in_vega AND NOT t.stub"
# The price of a trade at settlement is an offset, not a volatility, and a transfer may have none.
_BY_FORMULA = f"{_IN_VEGA} AND t.variance_units IS NULL AND t.trade_type <> 'tas' AND t.price IS NOT NULL"
_SIZE = f"CASE WHEN {_IN_VEGA} THEN coalesce(abs(t.variance_units), u.answer) ELSE t.quantity END"
_NO_PRICE = "they have no price in volatility points. Fill variance_units in."


def size_trades(run: ResolvedRun, trades: Relation, prices: Relation) -> tuple[Relation, list[Gap]]:
    """Creates the trades with `size` and signed `units`, and returns the gaps for those that cannot be worked out."""
    if not run.has("trades") or not any(each.judged and each.terms.vega_per_lot for each in run.contract_days):
        return _add_units(run, f"SELECT *, quantity AS size FROM {trades}"), []
    variance = VarianceContracts(run, prices, "contracts")

    def units(case: Row) -> Decimal:
        each = run.contract_days[case["slot"]]
        # The days that count are the index's, and the product's rules say whose calendar that is.
        version = next((version for version in each.versions if "index_calendar" in version.parameters), None)
        vega = case["quantity"] * each.terms.vega_per_lot
        return variance.of(each, version).units(each.day, vega, case["price"]).value

    cases = f"SELECT slot, 0 AS version, quantity, price FROM {trades} t WHERE {_BY_FORMULA}"
    answers, reasons = tabulate_formula(run, "vega_units", cases, units, QUANTITY)
    converted = f"""
        {trades} t LEFT JOIN {answers} u
          ON u.slot = t.slot AND u.quantity = t.quantity AND u.price = t.price AND {_BY_FORMULA}
    """
    gaps = []
    for missing, reason in {**reasons, "price": _NO_PRICE}.items() if run.has("positions") else ():
        message = (
            "Trades sized in vega moved no position, since they have no variance_units and the formula "
            f"could not supply them: {reason}"
        )
        refs = f"SELECT t.ref FROM {converted} WHERE {_SIZE} IS NULL AND coalesce(u.missing, 'price') = '{missing}'"
        gaps += make_gaps(run, GapCode.MISSING_VALUE, message, refs)
    return _add_units(run, f"SELECT t.*, {_SIZE} AS size FROM {converted}"), gaps


def _add_units(run: ResolvedRun, sized: str) -> Relation:
    units = "CASE WHEN side = 'buy' THEN size ELSE -size END"
    return run.db.shared_view("trades", f"SELECT *, {units} AS units FROM ({sized}) AS sized")
