"""One contract on one date: the unit by which rows meet rules."""

from dataclasses import dataclass
from datetime import date

from checker._packs.model import ContractSpec, RuleVersion
from checker._refdata.expiries import Contracts
from checker._refdata.instruments import Contract


@dataclass(frozen=True, kw_only=True)
class ContractDay:
    """One contract on one date, with the rules in force for it and what the run knows of that date."""

    slot: int
    """Its number in the run. Rows and rules join on this."""
    day: date
    contract: Contract
    terms: ContractSpec
    versions: tuple[RuleVersion, ...]
    judged: bool = True
    """Whether the date is among those asked for."""
    has_close: bool = False
    """Whether its market's close of this date was supplied, or the trades show that nothing was left in it."""
    has_opening: bool = False
    """Whether the close of the business day before is known, and so is what was traded since."""
    idle: bool = False
    """Whether its market was closed and has no rows, so that the close before still stands."""

    @classmethod
    def of(cls, contracts: Contracts, contract: Contract, day: date, slot: int = 0) -> "ContractDay":
        """Returns a contract on a date for which no rows were supplied."""
        versions = tuple(contracts.rulebook.applicable(contract.product, day, contract.reach))
        return cls(
            slot=slot, day=day, contract=contract, terms=contracts.terms(contract.product, day), versions=versions
        )

    @property
    def product(self) -> str:
        return self.contract.product
