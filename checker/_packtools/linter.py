"""Everything that is wrong with a shelf of packs, at once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from checker._config import Config
from checker._core.errors import Problem
from checker._core.folders import RULES
from checker._packs.model import Pack
from checker._packtools.lints import LINTS, Setting
from checker._packtools.pack_set import PackSet, assembled
from checker._packtools.partial_parse import salvaged
from checker._refdata.calendar import Calendar
from checker._yaml.reader import MOST_BYTES, read_yaml

LOADING = {
    "format": "Anything that stops a pack being read: YAML, keys, values, a repeated id, an unknown source.",
    "conflict": "Versions that overlap or are out of order, an unknown product or calendar, an id in two packs.",
}
"""The faults that would also stop a run."""


@dataclass(frozen=True)
class Remark:
    check: str
    problem: Problem
    notice: bool = False

    def __str__(self) -> str:
        cause = f"notice: {self.problem.cause}" if self.notice else self.problem.cause
        return f"{Problem(cause, self.problem.fix, self.problem.file, self.problem.line or 1)} [{self.check}]"


def lint(shelf: PackSet, config: Config, today: date) -> list[Remark]:
    """Faults first, each in the order of its file and line."""
    read = {pack.yaml.file for pack in shelf.packs}
    faulty = [file for file in shelf.files if str(file) not in read]
    saved = [pack for file in faulty if (pack := salvaged(file, RULES in file.parents))]
    everything = sorted([*shelf.others, *shelf.packs, *saved], key=lambda pack: not pack.document.shipped)
    conflicts = list(shelf.misfits)
    if saved:
        assembled(everything, conflicts := [])
    conflicts += _repeated_ids(everything)
    written = {pack.yaml.file: pack.yaml for pack in shelf.packs}
    setting = Setting(
        products={product.symbol: product for pack in everything for product in pack.products},
        calendars={terms.id: Calendar(terms) for pack in everything for terms in pack.calendars},
        shipped={rule.id: rule for pack in everything if pack.document.shipped for rule in pack.rules},
        written=written | {pack.yaml.file: read_yaml(Path(pack.yaml.file)) for pack in saved},
        config=config,
        today=today,
    )
    further = [Remark("conflict", problem) for problem in conflicts]
    for pack in (*shelf.packs, *saved):
        further += (Remark(each.name, problem, each.notice) for each in LINTS for problem in each.check(pack, setting))
    said, unread = {(problem.file, problem.line) for problem in shelf.unread}, _text_of(faulty)
    remarks = [Remark("format", problem) for problem in shelf.unread]
    remarks += (r for r in further if (r.problem.file, r.problem.line) not in said and not _echo(r.problem, unread))
    return sorted(dict.fromkeys(remarks), key=lambda r: (r.notice, r.problem.file or "", r.problem.line or 0))


def _repeated_ids(packs: Sequence[Pack]) -> Iterator[Problem]:
    seen: dict[tuple[str, bool], Pack] = {}
    for pack in packs:
        if pack.id and (first := seen.setdefault((pack.id, pack.document.shipped), pack)) is not pack:
            yield pack.yaml.problem(("pack",), f"{first.yaml.file} also has the id {pack.id}", "give each its own")


def _text_of(files: Sequence[Path]) -> str:
    texts = []
    for file in filter(Path.is_file, files):
        try:
            with file.open("rb") as opened:
                texts.append(opened.read(MOST_BYTES).decode(errors="replace"))
        except OSError:
            continue
    return "\n".join(texts)


def _echo(problem: Problem, unread: str) -> bool:
    """Whether it only misses a name that a faulty file defines, and so will go when that file is mended."""
    missed = re.match(r"(?:no pack defines the product|there is no calendar) (\S+)", problem.cause)
    defined = missed and re.search(rf"(?im)^[\s-]*(product|id): *['\"]?{re.escape(missed[1])}['\"]?\s*(#|$)", unread)
    return bool(defined)
