"""The ownership tree under a person, drawn from what a finding recorded, so that it shows things as they stood."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

_HELD = re.compile(r"(owned|controlled)(?: by (.+))?", re.DOTALL)
_TIE = re.compile(r", (?:which is )?([0-9.]+% owned|controlled|acting) (?:by|with) ")
_SHARED = " and others in the group"


@dataclass
class Branch:
    name: str
    tie: str = ""
    """How it belongs to the one above."""
    accounts: list[tuple[str, str]] = field(default_factory=list)
    branches: dict[str, "Branch"] = field(default_factory=dict)


def ownership_tree(person: str, accounts: Iterable[tuple[str, str]]) -> Branch:
    """Each account comes with why it counts, as the engine words it: "owned by Fund, 40% owned by Parent".

    One whose chain does not lead to the person is put directly under it, with those words whole.
    """
    root = Branch(person)
    for account, through in accounts:
        held = _HELD.fullmatch(through)
        pieces = _TIE.split(held[2]) if held and held[2] else [person]
        names, ties = pieces[::2], pieces[1::2]
        if not held or names[-1].removesuffix(_SHARED) != person:
            root.accounts.append((account, through))
            continue
        branch = root
        for n in reversed(range(len(ties))):
            name, tie = names[n].removesuffix(_SHARED), ties[n].replace("acting", "acting together")
            shared = ", with others in the group" if names[n + 1].endswith(_SHARED) else ""
            branch = branch.branches.setdefault(name, Branch(name, tie + shared))
        branch.accounts.append((account, held[1]))
    return root
