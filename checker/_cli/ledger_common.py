"""What the ledger's commands share: finding the ledger, saying who acts, and printing."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from checker._core.errors import user_error

By = Annotated[
    str | None,
    typer.Option("--by", metavar="NAME", help="Who acts. Default: the operating system's user.", show_default=False),
]
Limit = Annotated[
    int | None,
    typer.Option("--limit", min=1, metavar="N", help="List at most this many. Default: 50, or all with --json."),
]
SHOWN = 50


def ledger_file(ledger: Path | None, config: Path | None) -> Path:
    if ledger is None:
        from checker._config import load_config

        ledger = load_config(config).ledger
    if ledger is None:
        raise user_error("no ledger was named", "give --ledger FILE, or set `ledger` in pitcheck.yaml")
    return ledger


def commands(app: typer.Typer, name: str, about: str, example: str) -> typer.Typer:
    group = typer.Typer(help=about, epilog=f"Example: {example}", no_args_is_help=True, rich_markup_mode=None)
    app.add_typer(group, name=name)
    return group


def say(text: str = "") -> None:
    """Prints what users wrote without letting it steer the terminal."""
    print("\n".join(map(_plain, text.split("\n"))))


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [list(headings), *([_plain("" if cell is None else str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def _plain(text: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
