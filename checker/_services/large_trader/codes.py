"""How a record names an instrument: the config's codes, in both directions."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import cache

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._core.spelling import Spelling
from checker._inputs.formats.large_trader import Record, exchange_named, product_named
from checker._inputs.settings import LargeTraderSettings
from checker._refdata.instruments import Contract, Instrument, Series, contract_of
from checker._refdata.names import Meaning
from checker._services.large_trader.reportable import Due


class Codes:
    """The exchange and commodity codes. A misspelled name in the config is an error: its records would be wrong."""

    def __init__(self, settings: LargeTraderSettings, due: Due) -> None:
        self._settings, self._contracts, catalog = settings, due.contracts, due.contracts.rulebook.catalog
        self._products, self._resolve = catalog.products, cache(due.contracts.resolve)
        self._commodities: dict[tuple[str, str | None], str] = {}
        for name, code in settings.commodities.items():
            if not isinstance(meaning := due.contracts.symbols.names.find(name), Meaning):
                cause = f"the config's large_trader.commodities names {name}, which no pack knows"
                raise user_error(cause, "put the product's symbol first and its code second")
            self._commodities[meaning.product, meaning.option] = code
        known = {product.exchange for product in self._products.values()} | {*catalog.exchanges}
        self._exchanges = {catalog.exchange_id(name): code for name, code in settings.exchanges.items()}
        if unknown := join_words(sorted(map(str, self._exchanges.keys() - known))):
            cause = f"the config's large_trader.exchanges names {unknown}, which no pack knows"
            raise user_error(cause, "put the exchange's name first and its code second")
        held = {self._products[position.instrument.product].exchange for position in due.positions}
        self.unlisted = sorted(filter(None, held - self._exchanges.keys()))
        """The exchanges with positions due that `exchanges` lacks. The code under `exchange` can be only one's."""

    def exchange(self, product: str) -> str | None:
        """Returns the code of a product's exchange, if the config gives it."""
        default = None if self.unlisted[1:] else self._settings.exchange
        return self._exchanges.get(self._products[product].exchange, default)

    def commodities(self, contract: Contract) -> tuple[str, ...]:
        """Returns the code to write, then any other that may be right: an option's future's, if it has none set."""
        future = self._commodities.get((contract.product, None), self._products[contract.product].symbol)
        if not (contract.option and (spec := contract.option.spec)):
            return (future,)
        own = self._commodities.get((contract.product, spec.symbol))
        return (own,) if own else (spec.symbol, future)

    def product(self, record: Record, *, on_any_exchange: bool = False) -> str | None:
        """Returns the product that a record's codes mean."""
        exchange = "" if on_any_exchange else exchange_named(self._settings, record.exchange)
        return self._contracts.symbols.product(self._name(record), exchange)

    def read(self, record: Record, product: str) -> Instrument | None:
        """Returns a record's instrument in this product. For a strike that is no number, it is only the contract."""
        month = record.underlying_expiry if record.put_call and record.underlying_expiry.strip("0-") else ""
        name, exchange = self._name(record), self._products[product].exchange or ""
        contract = self._resolve(Spelling(name, record.expiry, exchange, record.put_call, month).staged, record.day)
        if not isinstance(contract, Contract):
            return None
        if not (contract.option and re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+", record.strike)):
            return contract
        strike, spec = Decimal(record.strike).scaleb(-self._places(record)), contract.option.spec
        return Series(contract, spec.strike(strike) if spec else strike)

    def name_in(self, record: Record, instrument: Instrument) -> Record:
        """Returns the record with an instrument's codes, expiry and strike. Raises unless it would be read as that."""
        contract = contract_of(instrument)
        if not (exchange := self.exchange(contract.product)):
            cause = f"the config gives no exchange code for {contract.product}"
            raise user_error(cause, "add exchange: CODE under large_trader")
        record = replace(record, exchange=exchange, commodity=self.commodities(contract)[0], expiry=contract.expiry)
        if isinstance(instrument, Series) and (option := contract.option):
            digits = instrument.strike.scaleb(self._places(record))
            if digits % 1 or digits <= 0:
                cause = f"a record cannot hold the strike of {instrument.symbol} as a whole number above zero"
                places = f"large_trader.strike_decimals, like {record.commodity}: 2"
                raise user_error(cause, f"give the places that its exchange's format implies under {places}")
            record = replace(record, put_call=option.put_call, strike=str(int(digits)))
            if not option.guessed:
                code, month = self.commodities(option.underlying)[0], option.underlying.expiry
                record = replace(record, underlying_commodity=code, underlying_expiry=month)
        if self.product(record) != contract.product or self.read(record, contract.product) != instrument:
            cause = f"the codes {exchange} and {record.commodity} would not be read back as {instrument.symbol}"
            fix = (
                "give its exchange a code under large_trader.exchanges. Under commodities, where two share a code, "
                "write each as EXCHANGE:SYMBOL, and put a future before its options"
            )
            raise user_error(cause, fix)
        return record

    def _places(self, record: Record) -> int:
        return self._settings.strike_decimals.get(record.commodity, 0)

    def _name(self, record: Record) -> str:
        return product_named(self._settings, record.exchange, record.commodity)
