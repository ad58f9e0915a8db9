"""Counts each fill once, through resends, restatements, busts and corrections.

Only the messages that share an id or refer to one come here. The rest of the log never leaves Arrow.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from checker._inputs.extract import LINE, ORDINAL
from checker._inputs.formats.fix_rows import INSTRUMENT, PARENT, REFERS_TO, REPORT, RESENT, RESTATED, SERIES

Fill = dict[str, Any]
"""One row of the reader's columns."""

_TAS_ROOT = re.compile(r"^(VXM?)T")
"""CFE trades at settlement under the product's symbol with a T, and restates the fill under the plain one."""
_HOLDING = ("account", *SERIES)
_INHERITED = ("account", *INSTRUMENT, "side", "quantity", "price", "trade_type", "group_id", "trader", "owner")


@dataclass(kw_only=True)
class AmendmentResolver:
    """The rows that stand for a log's fills once its resends, busts and corrections are applied."""

    originals: dict[tuple[str, str], str]
    kept: list[Fill] = field(default_factory=list)
    unmatched: list[Fill] = field(default_factory=list)
    """Busts and corrections of fills that are in some other file."""
    counts: Counter[str] = field(default_factory=Counter)
    _known: defaultdict[str, list[Fill]] = field(default_factory=lambda: defaultdict(list))
    """By each id that it has gone under, the latest state of a trade."""
    _legs: defaultdict[str, list[Fill]] = field(default_factory=lambda: defaultdict(list))
    _amendments: set[tuple[object, ...]] = field(default_factory=set)
    _busted: set[tuple[object, ...]] = field(default_factory=set)

    def resolve(self, fills: Iterable[Fill]) -> None:
        """Applies the fills, given in the order of the log, and adds the outcome to `kept` and `unmatched`."""
        # A log merged from two sessions may show a bust before its fill.
        for fill in sorted(fills, key=lambda fill: (fill["status"] != "new", fill[PARENT], fill[ORDINAL])):
            if fill["status"] == "new":
                self._new(fill)
            elif not self._is_repeat(fill):
                self._amend_spread(fill) if fill[PARENT] else self._amend(fill)

    def _new(self, fill: Fill) -> None:
        first = next((known for known in self._known[fill["trade_id"]][:-20:-1] if _same_fill(known, fill)), None)
        if first is None:
            fill["status"] = "correct" if fill[RESTATED] else "new"
        elif _day(first) == _day(fill) and first["price"] == fill["price"] and _is_resend(first, fill):
            self.counts["resend"] += 1
            return
        elif first["price"] != fill["price"] and (fill[RESTATED] or _day(first) == _day(fill) or _is_tas(first)):
            self.counts["restated fill"] += 1
            if _is_tas(first) or _is_tas(fill):
                first["trade_type"] = first["trade_type"] or fill["trade_type"]
            else:
                self.kept.append(fill | {"status": "correct", "time": first["time"], "trade_date": first["trade_date"]})
            return
        self.kept.append(fill)
        for name in {fill["trade_id"], fill[REPORT]} - {None}:
            self._known[name].append(fill)
        self._legs[fill["group_id"]].append(fill)

    def _is_repeat(self, fill: Fill) -> bool:
        key = tuple(
            fill[name] for name in ("trade_id", REPORT, REFERS_TO, "status", *_HOLDING, "side", "quantity", "price")
        )
        repeat = (*key, _day(fill)) in self._amendments
        self._amendments.add((*key, _day(fill)))
        self.counts["resend"] += repeat
        return repeat

    def _amend(self, fill: Fill) -> None:
        target = fill[REFERS_TO] or fill["trade_id"]
        original = _likeliest(self._known[target], fill)
        if original is None:
            if fill["status"] == "correct" and fill["trade_id"] != target:
                self.originals[fill["account"], fill["trade_id"]] = target
            self.unmatched.append(fill | {"trade_id": target})
            return
        self.originals[original["account"], fill["trade_id"]] = original["trade_id"]
        if fill["status"] == "bust":
            self._bust(original, fill, fill[ORDINAL])
            return
        # The message's own time is when it was corrected. The trade still took place when it did.
        amended = fill | {name: fill[name] or original[name] for name in _INHERITED}
        amended |= {name: original[name] for name in ("trade_id", "time", "trade_date")}
        if any(amended[name] != original[name] for name in _HOLDING):
            self._bust(original, fill, fill[ORDINAL] - 1)
        self.kept.append(amended)
        for name in {fill["trade_id"], fill[REPORT], target, original["trade_id"]} - {None}:
            self._known[name].append(amended)

    def _amend_spread(self, fill: Fill) -> None:
        """Busts the legs of a spread whose bust is sent for its parent alone."""
        legs = self._legs[fill[REFERS_TO] or fill["trade_id"]] if fill["status"] == "bust" else []
        for number, leg in enumerate(legs):
            self._bust(leg, fill, fill[ORDINAL] + number)

    def _bust(self, original: Fill, message: Fill, ordinal: int) -> None:
        key = tuple(original[name] for name in ("trade_id", "time", "side", *_HOLDING))
        if key not in self._busted:
            self._busted.add(key)
            self.kept.append(original | {"status": "bust", LINE: message[LINE], ORDINAL: ordinal})


def with_original_id(fill: Fill, originals: Mapping[tuple[str, str], str]) -> Fill:
    """Returns the fill with the id at the start of its chain of corrections. Every log must be open by then."""
    seen = {name := fill["trade_id"]}
    while (earlier := originals.get((fill["account"], name))) is not None and earlier not in seen:
        seen.add(name := earlier)
    return fill | {"trade_id": name}


def _day(fill: Fill) -> str:
    return str(fill["time"])[:8]


def _is_tas(fill: Fill) -> bool:
    return fill["trade_type"] == "tas" or bool(_TAS_ROOT.match(fill["symbol"] or ""))


def _is_resend(one: Fill, other: Fill) -> bool:
    return bool(one[RESENT] or other[RESENT] or other[RESTATED] or one["time"] == other["time"] or _is_tas(one))


def _same_fill(one: Fill, other: Fill) -> bool:
    roots = {_TAS_ROOT.sub(r"\1", fill["symbol"] or "") for fill in (one, other)}
    terms = ("account", "expiry", "put_call", "strike", "side", "quantity")
    return len(roots) == 1 and all(one[name] == other[name] for name in terms)


def _likeliest(candidates: list[Fill], amendment: Fill) -> Fill | None:
    """Returns the fill that the amendment most likely refers to.

    Sides and legs may share an id, and an id may come round again on a later day.
    """

    def likeness(numbered: tuple[int, Fill]) -> tuple[object, ...]:
        number, fill = numbered
        return (
            *(fill[name] == amendment[name] for name in (*_HOLDING, "side")),
            fill[ORDINAL] < amendment[ORDINAL],
            number,
        )

    return max(enumerate(candidates[-100:]), key=likeness)[1] if candidates else None
