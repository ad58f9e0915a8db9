"""Which test of ownership each rule is judged by: that of its own authority."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from checker._packs.catalog import Catalog
from checker._packs.model import Aggregation, Pack, Rule, RuleVersion

_ANY = "any authority without its own"


class OwnershipTests:
    """The stakes from which an owner counts a whole position, by authority and date."""

    def __init__(self, packs: Sequence[Pack], rules: Mapping[str, Rule], catalog: Catalog) -> None:
        self._rules = rules
        self._precedence: dict[str, tuple[str, ...]] = {}
        dated: dict[str, dict[date, Aggregation]] = defaultdict(dict)
        for pack in packs:
            exchange = catalog.exchange_id(pack.exchange)
            # A pack with products of its own and no exchange speaks for those alone.
            scope = exchange or (pack.id if pack.products else None)
            own = f"{pack.authority} rules" + (f" of {scope}" if scope else "")
            self._precedence[pack.yaml.file] = own, f"{pack.authority} rules", f"exchange rules of {exchange}", _ANY
            for entry in pack.aggregation:
                dated[own][entry.first_day] = entry
                dated[_ANY] |= {entry.first_day: entry} if pack.document.shipped else {}
        self._dated = {name: [entries[day] for day in sorted(entries)] for name, entries in dated.items()}

    @property
    def by_authority(self) -> Mapping[str, Sequence[Aggregation]]:
        """The tests in order of date, under words such as "house rules". A later pack's wins a tie."""
        return {name: entries for name, entries in self._dated.items() if name != _ANY}

    def stake(self, version: RuleVersion | None, day: date) -> Decimal | None:
        """Returns the stake for a version, or with none the shipped one. None means that no stake counts.

        A firm's version of a shipped rule is still that rule's authority's.
        """
        pack = version and (self._rules[version.rule].replaces or version).where.file
        for name in self._precedence[pack] if pack else [_ANY]:
            for entry in reversed(self._dated.get(name, ())):
                if entry.first_day <= day:
                    return entry.owns_at_least
        return None
