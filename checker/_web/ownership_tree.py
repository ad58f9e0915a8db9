"""The ownership tree under a person, drawn from what a finding recorded, so that it shows things as they stood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from checker._core.formatting import format_number
from checker._result.finding import ChainLink

_RELATIONS = {"owns": "owned", "controls": "controlled", "acts-with": "acting together"}


@dataclass
class Branch:
    """An entity, with its accounts and the entities under it."""

    name: str
    tie: str = ""
    """How it belongs to the one above."""
    accounts: list[tuple[str, str]] = field(default_factory=list)
    branches: dict[str, "Branch"] = field(default_factory=dict)


def ownership_tree(person: str, accounts: Iterable[tuple[str, str, Sequence[ChainLink]]]) -> Branch:
    """Returns the tree of accounts that each come with why they count: in words, and as a chain of links.

    One with no chain is put directly under the person, with its words. Older findings have no chains.
    """
    root = Branch(person)
    for account, through, chain in accounts:
        branch = root
        for link in chain[:-1]:
            branch = branch.branches.setdefault(link.name, Branch(link.name, _describe(link)))
        branch.accounts.append((account, _describe(chain[-1]) if chain else through))
    return root


def _describe(link: ChainLink) -> str:
    stake = "" if link.percent is None else f"{format_number(link.percent)}% "
    return stake + _RELATIONS[link.relation] + (", with others in the group" if link.shared else "")
