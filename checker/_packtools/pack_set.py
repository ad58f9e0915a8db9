"""The packs that a command was asked about, read as far as they can be, and combined with the others."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from checker._checks.registry import kind_formats
from checker._core.errors import PitcheckError, Problem, problems_of, user_error
from checker._core.folders import RULES
from checker._packs.loader import pack_files, read_packs
from checker._packs.model import Pack, RuleVersion
from checker._packs.rulebook import Rulebook, assemble


@dataclass(frozen=True, kw_only=True)
class PackSet:
    """The packs that a command was asked about, with the rulebook that they make or the reasons why they make none."""

    files: tuple[Path, ...]
    packs: tuple[Pack, ...]
    """Those of the files that could be read."""
    others: tuple[Pack, ...]
    """The shipped and configured packs that were not asked about."""
    shipped: Rulebook | None
    """The shipped packs alone, which a firm's amendments must not disturb when they are tested."""
    rulebook: Rulebook | None
    """As a run would see it. None if the packs do not fit together."""
    unread: tuple[Problem, ...]
    """Why some files are not among `packs`."""
    conflicts: tuple[Problem, ...]
    """Why there is no `rulebook`."""

    def versions(self, pack: Pack) -> Iterator[tuple[Rulebook, RuleVersion]]:
        """Yields the pack's own versions with their products and ends filled in, each after its rulebook."""
        rulebook = self.shipped if pack.document.shipped else self.rulebook
        if rulebook is None:
            return
        for rule in pack.rules:
            yield from ((rulebook, v) for v in rulebook.rules[rule.id].versions if v.where.file == pack.yaml.file)


def open_pack_set(paths: Sequence[Path], configured: Sequence[Path] = ()) -> PackSet:
    """Returns the packs at `paths` or, with none, the shipped packs and the `configured` ones.

    Where `paths` are given, those others only lend their products.
    """
    for path in paths or configured:
        if not path.exists():
            raise user_error("there is no such file or folder", "check the path", path)
    bundled = {file.resolve(): file for file, _ in pack_files([RULES])}
    files = [bundled.get(file.resolve(), file) for file, _ in pack_files(paths or [RULES, *configured])]
    base, shipped_problems = _validate_shipped(RULES)
    unread = list(shipped_problems)
    own = _read_valid((file for file in files if file.resolve() not in bundled), unread)
    # An edited copy of a configured pack stands in for it.
    taken = {*bundled, *(file.resolve() for file in files)}
    others = _read_valid(
        (file for file, _ in pack_files(filter(Path.exists, configured)) if file.resolve() not in taken), []
    )
    others = [pack for pack in others if pack.id not in {mine.id for mine in own}]
    conflicts: list[Problem] = []
    shipped = try_assemble(base, conflicts)
    rulebook = try_assemble([*base, *others, *own], conflicts) if others or own else shipped
    packs = (*(pack for pack in base if Path(pack.yaml.file) in files), *own)
    rest = tuple(pack for pack in (*base, *others) if pack not in packs)
    return PackSet(
        files=tuple(files),
        packs=packs,
        others=rest,
        shipped=shipped,
        rulebook=rulebook,
        unread=tuple(unread),
        conflicts=tuple(dict.fromkeys(conflicts)),
    )


@cache
def _validate_shipped(folder: Path) -> tuple[tuple[Pack, ...], tuple[Problem, ...]]:
    """Returns the valid shipped packs and the problems of the others. A run takes them on trust; these tools do not."""
    problems: list[Problem] = []
    packs = _read_valid((file for file, _ in pack_files([folder])), problems, shipped=True)
    return tuple(packs), tuple(problems)


def _read_valid(files: Iterable[Path], problems: list[Problem], shipped: bool = False) -> list[Pack]:
    packs = []
    for file in files:
        try:
            packs += read_packs([file], kind_formats(), shipped)
        except PitcheckError as error:
            problems += problems_of(error)
    return packs


def try_assemble(packs: Sequence[Pack], problems: list[Problem]) -> Rulebook | None:
    """Returns the packs' rulebook, or None after adding their conflicts to `problems`."""
    try:
        return assemble(packs)
    except PitcheckError as error:
        problems += problems_of(error)
        return None
