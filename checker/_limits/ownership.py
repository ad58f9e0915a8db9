"""Whose positions count as whose: the graph of ownership, control and acting together."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from checker._core.formatting import format_number


@dataclass(frozen=True, order=True)
class Link:
    parent: str
    child: str
    relation: str
    stake: Decimal = Decimal(0)


@dataclass(frozen=True)
class Tie:
    """Why an entity belongs to a person's group."""

    member: str
    """The member whose link brought it in."""
    relation: str
    stake: Decimal = Decimal(0)
    shared: bool = False
    """Whether the stake is that of several members together."""


Group = Mapping[str, Tie]
"""The members of a person's group, other than the person."""


def groups(links: Iterable[Link], owns_at_least: Decimal | None) -> dict[str, Group]:
    """The group of every person who has one. With no threshold, no stake brings anything in."""
    onward: dict[str, list[Link]] = defaultdict(list)
    apart: dict[str, set[str]] = defaultdict(set)
    for link in sorted(links):
        if link.relation == "disaggregated":
            apart[link.parent].add(link.child)
        elif link.relation != "owns" or owns_at_least is not None:
            onward[link.parent].append(link)
            if link.relation == "acts-with":
                onward[link.child].append(Link(link.child, link.parent, link.relation))
    found = {person: _grow(person, onward, apart.get(person, set()), owns_at_least or Decimal(0)) for person in onward}
    return {person: group for person, group in found.items() if group}


def _grow(person: str, onward: Mapping[str, list[Link]], apart: set[str], owns_at_least: Decimal) -> Group:
    group: dict[str, Tie] = {}
    stakes: dict[str, Decimal] = defaultdict(Decimal)
    waiting = deque([person])
    while waiting:
        for link in onward.get(waiting.popleft(), ()):
            child = link.child
            if child == person or child in group or child in apart:
                continue
            stakes[child] += link.stake
            if link.relation != "owns" or stakes[child] >= owns_at_least:
                group[child] = Tie(link.parent, link.relation, stakes[child], stakes[child] != link.stake)
                waiting.append(child)
    return group


def route(group: Group, member: str, most: int = 4) -> str:
    """The chain from a member back to the person: "Fund, 40% owned by Holdings, which is controlled by Parent"."""
    words: list[str] = []
    entity = member
    while entity in group and len(words) < most:
        tie = group[entity]
        how = {"owns": f"{format_number(tie.stake)}% owned by", "controls": "controlled by", "acts-with": "acting with"}
        others = " and others in the group" if tie.shared and tie.relation == "owns" else ""
        words.append(f"{'which is ' if words else ''}{how[tie.relation]} {tie.member}{others}")
        entity = tie.member
    return ", ".join([member, *words, *(["and so on"] if entity in group else [])])
