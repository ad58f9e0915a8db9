"""Printing for the commands. Nothing that a user or a pack wrote can act on the terminal."""

import json
from collections.abc import Iterable, Sequence
from typing import TextIO

from checker._core.escaping import one_line


def print_text(text: str, file: TextIO | None = None) -> None:
    """Prints the text with its line breaks. Any other character that would not show is spelled out."""
    print("\n".join(map(one_line, text.split("\n"))), file=file)


def print_lines(lines: Iterable[object]) -> None:
    """Prints each item as `print_text` does."""
    for line in lines:
        print_text(str(line))


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints the rows in aligned columns, with a blank for None."""
    lines = [list(headings), *([one_line("" if cell is None else str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
