"""Trades that are sized in vega notional move positions in variance units."""

from decimal import Decimal

from checker._checks.context import RunContext
from checker._checks.variance_data import VarianceContracts, work_out
from checker._checks.verdicts import report_gap
from checker._core.tables import QUANTITY
from checker._result.coverage import GapCode
from checker._sql.database import Row

_IN_VEGA = "t.in_vega AND NOT t.stub"
# The price of a trade at settlement is an offset, not a volatility, and a transfer may have none.
_BY_FORMULA = f"{_IN_VEGA} AND t.variance_units IS NULL AND t.trade_type <> 'tas' AND t.price IS NOT NULL"
_CONVERTED = f"""
    live_trades t LEFT JOIN vega_units u
      ON u.slot = t.slot AND u.quantity = t.quantity AND u.price = t.price AND {_BY_FORMULA}
"""


def add_units(run: RunContext) -> None:
    """Makes `trades`: `live_trades` with signed `units`, which are null where they cannot be worked out."""
    if not run.has("trades") or not any(slot.judged and slot.terms.vega_per_lot for slot in run.slots):
        _sign(run, "SELECT *, quantity AS size FROM live_trades")
        return
    variance = VarianceContracts(run, "contracts")

    def units(case: Row) -> Decimal:
        slot = run.slots[case["slot"]]
        # The days that count are the index's, and the product's rules say whose calendar that is.
        version = next((each for each in run.in_force(slot) if "index_calendar" in each.parameters), None)
        vega = case["quantity"] * slot.terms.vega_per_lot
        return variance.of(slot, version).units(slot.day, vega, case["price"]).value

    cases = f"SELECT slot, 0 AS version, quantity, price FROM live_trades t WHERE {_BY_FORMULA}"
    lacks = work_out(run, "vega_units", cases, units, QUANTITY)
    size = f"CASE WHEN {_IN_VEGA} THEN coalesce(abs(t.variance_units), u.answer) ELSE t.quantity END"
    _sign(run, f"SELECT t.*, {size} AS size FROM {_CONVERTED}")
    if run.has("positions"):
        unconverted = f"SELECT t.ref FROM {_CONVERTED} WHERE {size} IS NULL AND coalesce(u.lack, 'price') ="
        for lack, words in {
            **lacks,
            "price": "they have no price in volatility points. Fill variance_units in.",
        }.items():
            message = (
                "Trades sized in vega moved no position, since they have no variance_units and the formula "
                f"could not supply them: {words}"
            )
            report_gap(run, GapCode.MISSING_VALUE, message, f"{unconverted} '{lack}'")


def _sign(run: RunContext, sized: str) -> None:
    run.db.name("trades", f"SELECT *, CASE WHEN side = 'buy' THEN size ELSE -size END AS units FROM ({sized}) AS sized")
