"""What a check returns: its findings, how much it judged, and what it could not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from checker._packs.model import RuleVersion
from checker._result.coverage import Gap
from checker._result.finding import Finding
from checker._result.margin import AccountMargin


@dataclass(frozen=True, kw_only=True)
class Tally:
    """How many of the things in a version's scope had each verdict."""

    passed: int = 0
    flagged: int = 0
    exempt: int = 0
    not_checked: int = 0
    unconfirmed: bool = False
    """Whether a part of the version that has no source was used."""

    @classmethod
    def of(cls, verdict: str, count: int = 1) -> "Tally":
        """Returns the tally of one verdict. Any but passed, flagged and exempt is not checked."""
        return cls(
            passed=count if verdict == "passed" else 0,
            flagged=count if verdict == "flagged" else 0,
            exempt=count if verdict == "exempt" else 0,
            not_checked=0 if verdict in ("passed", "flagged", "exempt") else count,
        )

    @property
    def in_scope(self) -> int:
        return self.passed + self.flagged + self.exempt + self.not_checked

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            passed=self.passed + other.passed,
            flagged=self.flagged + other.flagged,
            exempt=self.exempt + other.exempt,
            not_checked=self.not_checked + other.not_checked,
            unconfirmed=self.unconfirmed or other.unconfirmed,
        )


Tallies = Mapping[RuleVersion, Tally]


def add_tallies(tallies: Iterable[tuple[RuleVersion, Tally]]) -> Tallies:
    """Returns the tallies added up by version."""
    totals: dict[RuleVersion, Tally] = {}
    for version, tally in tallies:
        totals[version] = totals[version] + tally if version in totals else tally
    return totals


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """The answer of one or more checks."""

    findings: Iterable[Finding] = ()
    """May be a generator, to be read once while the database is open: there may be a million."""
    tallies: Tallies = field(default_factory=dict)
    gaps: Sequence[Gap] = ()
    notices: Sequence[str] = ()
    margin: Sequence[AccountMargin] = ()


def combine(evaluations: Iterable[Evaluation]) -> Evaluation:
    """Returns the evaluations as one, in order."""
    parts = list(evaluations)
    return Evaluation(
        findings=chain.from_iterable(part.findings for part in parts),
        tallies=add_tallies(entry for part in parts for entry in part.tallies.items()),
        gaps=[gap for part in parts for gap in part.gaps],
        notices=[notice for part in parts for notice in part.notices],
        margin=[margin for part in parts for margin in part.margin],
    )
