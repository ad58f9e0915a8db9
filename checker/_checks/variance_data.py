"""What the variance kinds share: the tables that their formulas read, and a way to bring the answers into SQL."""

from collections.abc import Callable
from decimal import Decimal

import pyarrow as pa

from checker._checks.context import ContractDay, RunContext
from checker._core.errors import PitcheckError, user_error
from checker._core.tables import PRICE, QUANTITY
from checker._packs.model import Parameters, RuleVersion
from checker._sql.database import INT, STRING, Row
from checker._yaml.schemas import POSITIVE, TEXT, described, integer
from checker.variance._contract import Market, VarianceContract

INDEX_CALENDAR = described(TEXT, "The calendar of the index's days. Default: the product's own.")
FORMULA = {
    "index_calendar": INDEX_CALENDAR,
    "days_per_year": described(integer(1, 366), "The days by which variance is annualized."),
    "places": described(integer(0, 12), "The decimal places to which the price is rounded, half up."),
    "base_price": described(POSITIVE, "Where the price is variance less a strike and interest: what is added to it."),
    "interest_days_per_year": described(integer(1, 366), "With base_price: what the overnight rate is divided by."),
}
_MOST_CAUSES = 20


class VarianceContracts:
    """Each slot's contract, with the user's `tables` behind it. They are read when the first is asked for."""

    def __init__(self, run: RunContext, *tables: str) -> None:
        self._run, self._tables = run, tables
        self._markets: dict[str, Market] = {}
        self._known: dict[tuple[str, RuleVersion | None], VarianceContract] = {}

    def of(self, slot: ContractDay, version: RuleVersion | None) -> VarianceContract:
        if (key := (slot.contract.symbol, version)) not in self._known:
            if slot.product not in self._markets:
                self._markets[slot.product] = self._read(slot.product)
            terms: Parameters = version.parameters if version else {}
            self._known[key] = VarianceContract(self._markets[slot.product], slot.contract, terms)
        return self._known[key]

    def _read(self, product: str) -> Market:
        slots = [slot for slot in self._run.slots if slot.product == product]
        market, first_day = Market(self._run.contracts), min(slot.day for slot in slots)
        own_prices = f"prices WHERE slot IN ({', '.join(str(slot.number) for slot in slots)})"
        for table in filter(self._run.has, self._tables):
            relation = own_prices if table == "prices" else f"{table}_in"
            market.add(table, self._run.db.rows(f"SELECT * FROM {relation} ORDER BY ref"), first_day)
        return market


def work_out(
    run: RunContext, name: str, cases: str, formula: Callable[[Row], Decimal], answer: pa.DataType = PRICE
) -> dict[str, str]:
    """Stores `name`: each distinct slot, version, quantity and price of `cases`, with its `answer` or its `lack`.

    Gives the words for each `lack`, which serves as a verdict.
    """
    rows: list[tuple[object, ...]] = []
    lacks: dict[str, str] = {}
    for case in run.db.rows(f"SELECT DISTINCT slot, version, quantity, price FROM ({cases}) AS c ORDER BY 1, 2, 3, 4"):
        value = lack = None
        try:
            value = _fitting(formula(case), answer)
        except PitcheckError as error:
            words = f"{error}."
            if words not in lacks and len(lacks) >= _MOST_CAUSES:
                words = "more values are missing, for other dates or contracts. Mend the other gaps and run again."
            lack = lacks.setdefault(words, f"lack {len(lacks)}")
        rows.append((*case.values(), value, lack))
    run.db.put(name, rows, slot=INT, version=INT, quantity=QUANTITY, price=PRICE, answer=answer, lack=STRING)
    return {lack: words for words, lack in lacks.items()}


def _fitting(value: Decimal, kind: pa.DataType) -> Decimal:
    if value.adjusted() >= kind.precision - kind.scale:
        raise user_error("the formula gives a figure too large to be right", "check the row's price and quantity")
    return value
