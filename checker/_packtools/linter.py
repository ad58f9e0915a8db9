"""Finds everything that is wrong with a set of packs, at once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from checker._config import Config
from checker._core.errors import Problem
from checker._core.folders import RULES
from checker._packs.model import Pack
from checker._packs.validation import UndefinedName
from checker._packtools.lints import LINTS, LintContext
from checker._packtools.pack_set import PackSet, try_assemble
from checker._packtools.partial_parse import parse_partially
from checker._refdata.calendar import Calendar
from checker._yaml.reader import MAX_BYTES, read_yaml

LOAD_CHECKS = {
    "format": "Anything that stops a pack being read: YAML, keys, values, a repeated id, an unknown source.",
    "conflict": "Versions that overlap or are out of order, an unknown product or calendar, an id in two packs.",
}
"""The errors that would also stop a run."""


@dataclass(frozen=True)
class LintMessage:
    """An error or a notice, with the name of the check that gave it."""

    check: str
    problem: Problem
    notice: bool = False

    def __str__(self) -> str:
        cause = f"notice: {self.problem.cause}" if self.notice else self.problem.cause
        return f"{Problem(cause, self.problem.fix, self.problem.file, self.problem.line or 1)} [{self.check}]"


def lint(pack_set: PackSet, config: Config, today: date) -> list[LintMessage]:
    """Returns the errors and then the notices, each in order of file and line."""
    read = {pack.yaml.file for pack in pack_set.packs}
    invalid = [file for file in pack_set.files if str(file) not in read]
    partial = [pack for file in invalid if (pack := parse_partially(file, RULES in file.parents))]
    everything = sorted([*pack_set.others, *pack_set.packs, *partial], key=lambda pack: not pack.document.shipped)
    conflicts = list(pack_set.conflicts)
    if partial:
        try_assemble(everything, conflicts := [])
    conflicts += _repeated_ids(everything)
    written = {pack.yaml.file: pack.yaml for pack in pack_set.packs}
    context = LintContext(
        products={product.symbol: product for pack in everything for product in pack.products},
        calendars={terms.id: Calendar(terms) for pack in everything for terms in pack.calendars},
        shipped={rule.id: rule for pack in everything if pack.document.shipped for rule in pack.rules},
        written=written | {pack.yaml.file: read_yaml(Path(pack.yaml.file)) for pack in partial},
        config=config,
        today=today,
    )
    found = [("conflict", problem, False) for problem in conflicts]
    for pack in (*pack_set.packs, *partial):
        found += ((each.name, problem, each.notice) for each in LINTS for problem in each.check(pack, context))
    reported, invalid_text = {(problem.file, problem.line) for problem in pack_set.unread}, _read_text(invalid)
    messages = [LintMessage("format", problem) for problem in pack_set.unread]
    for check, problem, notice in found:
        # A name that an invalid file defines will be known again once that file is fixed.
        follows_from_another = isinstance(problem, UndefinedName) and _is_defined_in(problem.name, invalid_text)
        if (problem.file, problem.line) not in reported and not follows_from_another:
            messages.append(LintMessage(check, Problem(problem.cause, problem.fix, problem.file, problem.line), notice))
    return sorted(dict.fromkeys(messages), key=lambda m: (m.notice, m.problem.file or "", m.problem.line or 0))


def _repeated_ids(packs: Sequence[Pack]) -> Iterator[Problem]:
    seen: dict[tuple[str, bool], Pack] = {}
    for pack in packs:
        if pack.id and (first := seen.setdefault((pack.id, pack.document.shipped), pack)) is not pack:
            yield pack.yaml.problem(("pack",), f"{first.yaml.file} also has the id {pack.id}", "give each its own")


def _read_text(files: Sequence[Path]) -> str:
    texts = []
    for file in filter(Path.is_file, files):
        try:
            with file.open("rb") as opened:
                texts.append(opened.read(MAX_BYTES).decode(errors="replace"))
        except OSError:
            continue
    return "\n".join(texts)


def _is_defined_in(name: str, text: str) -> bool:
    """Returns whether the text of packs, which may not be valid YAML, gives a product or a calendar this name."""
    return bool(re.search(rf"(?im)^[\s-]*(product|id): *['\"]?{re.escape(name)}['\"]?\s*(#|$)", text))
