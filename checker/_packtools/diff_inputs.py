"""The two rulebooks that a comparison sets against each other."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from checker._checks.registry import kind_formats
from checker._packs.loader import read_packs
from checker._packs.model import LONG_AGO, Pack
from checker._packs.rulebook import Rulebook, assemble
from checker._packtools.describe import version_in_force
from checker._services.rulebook import shipped_packs


def with_packs(old: Sequence[Path], new: Sequence[Path], common: Sequence[Path]) -> tuple[Rulebook, Rulebook]:
    """Returns two rulebooks: the shipped and the `common` packs with the old packs, and with the new.

    Neither side gets the other's packs from `common`.
    """
    sides = [read_packs(paths, kind_formats()) for paths in (old, new)]
    compared = {pack.id for packs in sides for pack in packs}
    rest = [pack for pack in read_packs(common, kind_formats()) if pack.id not in compared or not old]
    # With no old side, the new packs are set against what a run uses now, unless that is those very files.
    files = {Path(pack.yaml.file).resolve() for pack in sides[1]}
    before = [pack for pack in rest if Path(pack.yaml.file).resolve() not in files]
    return _assemble_side(sides[0], before), _assemble_side(
        sides[1], [pack for pack in rest if pack.id not in compared]
    )


def _assemble_side(side: Sequence[Pack], rest: Sequence[Pack]) -> Rulebook:
    """Returns one side's rulebook.

    An edited copy of a shipped pack takes its place, so that a rule taken out of it shows as removed.
    """
    shipped = {pack.id: pack for pack in shipped_packs()}
    own = []
    for pack in side:
        if pack.id in shipped and not any(rule.amends for rule in pack.rules):
            shipped[pack.id] = replace(pack, document=replace(pack.document, shipped=True))
        else:
            own.append(pack)
    return assemble([*shipped.values(), *rest, *own])


def as_on(rulebook: Rulebook, day: date) -> Rulebook:
    """Returns the rules of one date, made to hold on every date. Contract terms and schedules keep their dates."""
    rules = {}
    for name, rule in rulebook.rules.items():
        versions = [
            replace(version, products=products, first_day=LONG_AGO, last_day=None)
            for version in rule.versions
            if (products := tuple(p for p in version.products if version_in_force(rulebook, rule, p, day) is version))
        ]
        if versions:
            rules[name] = replace(rule, versions=tuple(versions), replaces=None)
    return replace(rulebook, rules=rules)
