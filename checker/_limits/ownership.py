"""Whose positions count as whose: the graph of ownership, control and acting together."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from checker._core.formatting import format_number
from checker._result.finding import ChainLink

_LONGEST_CHAIN = 4


@dataclass(frozen=True, order=True)
class Link:
    """One row of the links table."""

    parent: str
    child: str
    relation: str
    stake: Decimal = Decimal(0)
    first_day: date = date.min
    last_day: date = date.max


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


@dataclass(frozen=True)
class Ownership:
    """Every person's group on each of some dates. Dates with the same links in force make one period."""

    periods: Sequence[Mapping[str, Group]]
    period_of: Mapping[date, int]

    def group(self, day: date, person: str) -> Group:
        return self.periods[self.period_of[day]].get(person, {})


def trace_ownership(links: Sequence[Link], stakes: Mapping[date, Decimal | None]) -> Ownership:
    """Returns the groups on some dates, by the links in force and the stake that counts on each."""
    spans = sorted({(link.first_day, link.last_day) for link in links})
    numbers: dict[object, int] = {}
    periods: list[Mapping[str, Group]] = []
    period_of = {}
    for day, stake in sorted(stakes.items()):
        key = (stake, tuple(first <= day <= last for first, last in spans))
        if key not in numbers:
            numbers[key] = len(periods)
            periods.append(find_groups((link for link in links if link.first_day <= day <= link.last_day), stake))
        period_of[day] = numbers[key]
    return Ownership(periods, period_of)


def find_groups(links: Iterable[Link], owns_at_least: Decimal | None) -> dict[str, Group]:
    """Returns the group of every person who has one. With no threshold, no stake brings anything in."""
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


def describe_chain(group: Group, member: str) -> str:
    """Returns the way from a member up to the person: "Fund, 40% owned by Holdings, which is controlled by Parent"."""
    words: list[str] = []
    entity = member
    while entity in group and len(words) < _LONGEST_CHAIN:
        tie = group[entity]
        how = {"owns": f"{format_number(tie.stake)}% owned by", "controls": "controlled by", "acts-with": "acting with"}
        others = " and others in the group" if tie.shared and tie.relation == "owns" else ""
        words.append(f"{'which is ' if words else ''}{how[tie.relation]} {tie.member}{others}")
        entity = tie.member
    return ", ".join([member, *words, *(["and so on"] if entity in group else [])])


def chain_to(group: Group, member: str) -> tuple[ChainLink, ...]:
    """Returns the links from the person down to a member, or none if there are too many to show."""
    chain: list[ChainLink] = []
    while member in group:
        if len(chain) == _LONGEST_CHAIN:
            return ()
        tie, owned = group[member], group[member].relation == "owns"
        chain.append(ChainLink(member, tie.relation, tie.stake if owned else None, tie.shared and owned))
        member = tie.member
    return tuple(reversed(chain))
