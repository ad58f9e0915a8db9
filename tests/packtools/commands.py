"""Runs commands as an officer would, and makes the packs that the tests spoil."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from typer.testing import CliRunner

from checker._cli.app import build
from checker._core.errors import PitcheckError

PACK = """\
format: 1
pack: house
title: House rules
authority: house
sources:
  policy:
    title: Risk policy
    paragraphs: ["4.1"]
rules:
  - id: house.limit
    title: House limit
    versions:
      - from: 2026-01-02
        products: [VX]
        cite: {source: policy, section: "4.1(a)"}
        summary: No person may hold more than 2,000.
        kind: position
        more_than: 2000
        examples:
          - positions: |
              date,account,symbol,quantity
              2026-03-02,AT,VXZ26,2000
              2026-03-02,OVER,VXZ26,2001
            flagged: {OVER: violation}
            clean: [AT]
"""
RULE = PACK[PACK.index("  - id:") :]
VERSION = PACK[PACK.index("      - from:") :]


@dataclass(frozen=True)
class Output:
    code: int
    text: str

    @property
    def lines(self):
        return self.text.splitlines()

    @property
    def flat(self):
        return " ".join(self.text.split())


def pitcheck(command):
    try:
        result = CliRunner().invoke(build(), shlex.split(command), catch_exceptions=False)
    except PitcheckError as error:
        return Output(2, str(error))
    return Output(result.exit_code, result.output)


def edited(text, *edits):
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    return text


def write(name, text, *edits):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(edited(text, *edits), encoding="utf-8")
