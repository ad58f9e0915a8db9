"""The tables that the variance formulas read, and a way to bring the formulas' answers into SQL."""

from collections.abc import Callable
from decimal import Decimal

import pyarrow as pa

from checker._core.errors import PitcheckError, user_error
from checker._core.tables import PRICE, QUANTITY
from checker._packs.model import RuleVersion
from checker._prepare.run import ResolvedRun
from checker._refdata.contract_day import ContractDay
from checker._sql.database import INT, STRING, Row, number_list
from checker._sql.relation import Relation
from checker.variance._contract import MarketData, VarianceContract

_MOST_REASONS = 20


class VarianceContracts:
    """The run's variance contracts, with the user's `tables` behind them. Those are read on first use."""

    def __init__(self, run: ResolvedRun, prices: Relation, *tables: str) -> None:
        self._run, self._prices, self._tables = run, prices, tables
        self._markets: dict[str, MarketData] = {}
        self._known: dict[tuple[str, RuleVersion | None], VarianceContract] = {}

    def of(self, each: ContractDay, version: RuleVersion | None) -> VarianceContract:
        """Returns the contract, with the formula that this version of one of its rules gives."""
        if (key := (each.contract.symbol, version)) not in self._known:
            if each.product not in self._markets:
                self._markets[each.product] = self._read(each.product)
            parameters = version.parameters if version else {}
            self._known[key] = VarianceContract(self._markets[each.product], each.contract, parameters)
        return self._known[key]

    def _read(self, product: str) -> MarketData:
        run = self._run
        days = [each for each in run.contract_days if each.product == product]
        market, first_day = MarketData(run.contracts), min(each.day for each in days)
        own_prices = f"{self._prices} AS p WHERE slot IN {number_list(each.slot for each in days)}"
        for table in filter(run.has, self._tables):
            rows = own_prices if table == "prices" else f"{run.staged[table]} AS t"
            market.add(table, run.db.rows(f"SELECT * FROM {rows} ORDER BY ref"), first_day)
        return market


def tabulate_formula(
    run: ResolvedRun, label: str, cases: str, formula: Callable[[Row], Decimal], answer: pa.DataType = PRICE
) -> tuple[Relation, dict[str, str]]:
    """Creates each distinct slot, version, quantity and price of `cases`, with its `answer` or what is `missing`.

    Also returns the reason behind each value of `missing`, which can serve as a verdict.
    """
    rows: list[tuple[object, ...]] = []
    names: dict[str, str] = {}
    for case in run.db.rows(f"SELECT DISTINCT slot, version, quantity, price FROM ({cases}) AS c ORDER BY 1, 2, 3, 4"):
        value = missing = None
        try:
            value = _check_fits(formula(case), answer)
        except PitcheckError as error:
            reason = f"{error}."
            if reason not in names and len(names) >= _MOST_REASONS:
                reason = "more values are missing, for other dates or contracts. Fix the other gaps and run again."
            missing = names.setdefault(reason, f"missing {len(names)}")
        rows.append((*case.values(), value, missing))
    table = run.db.load(
        label, rows, slot=INT, version=INT, quantity=QUANTITY, price=PRICE, answer=answer, missing=STRING
    )
    return table, {missing: reason for reason, missing in names.items()}


def _check_fits(value: Decimal, kind: pa.DataType) -> Decimal:
    if value.adjusted() >= kind.precision - kind.scale:
        raise user_error("the formula gives a figure too large to be right", "check the row's price and quantity")
    return value
