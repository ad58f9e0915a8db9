"""What a kind of rule consists of, and the parameters that several kinds share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from checker._checks.context import RunContext
from checker._packs.model import KindFormat, RuleVersion
from checker._result.finding import Finding
from checker._yaml.schemas import described, list_of, one_of

MARKET_TYPES = ("regular", "block", "ecrp", "tas")
"""The other types only move positions between accounts, and no trade rule judges them."""

SHAPES = ("outright", "spread", "strip")
TRADE_TYPES = described(list_of(one_of(MARKET_TYPES)), "The types of trade that it judges.")
TYPE_WORDS = {"regular": "regular trade", "block": "block", "ecrp": "ECRP", "tas": "trade at settlement"}


@dataclass(frozen=True, kw_only=True)
class Kind(KindFormat):
    counts: str
    """What its coverage counts, in the plural."""
    needs: Callable[[RuleVersion], Sequence[str]]
    """What must be supplied, or the version is skipped: "trades", "trades.reported_at", or "a|b" for either."""
    words: Callable[[RuleVersion], str]
    """The test with its figures, in a plain sentence. Not asked of a version whose figures are unknown."""
    judge: Callable[[RunContext, Sequence[RuleVersion]], Iterable[Finding]]
    """Given the versions that are in force and can run, tallies what it judged and gives the findings."""
    always: bool = False
    """Whether `judge` is called even with no versions, because the kind adds to the result besides judging."""
    lane: str = ""
    """Kinds of different lanes are judged at the same time. Only those of the unnamed one may call `flag_rows`."""
