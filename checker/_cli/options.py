"""Options that several commands share, so that they are spelled and explained alike."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer


def _parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date; write it as YYYY-MM-DD, such as 2026-10-28") from None


def day_option(flag: str, explanation: str, *aliases: str) -> Any:
    """Returns an option that takes a date as YYYY-MM-DD."""
    return typer.Option(flag, *aliases, parser=_parse_day, metavar="DATE", help=explanation, show_default=False)


Date = Annotated[date | None, day_option("--date", "Only this date.")]
From = Annotated[date | None, day_option("--from", "The first date.")]
To = Annotated[date | None, day_option("--to", "The last date.")]
On = Annotated[date | None, day_option("--on", "As things stood on this date.", "--date")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Rules = Annotated[
    list[Path] | None,
    typer.Option("--rules", metavar="PATH", help="A further pack, or a folder of packs. Repeatable."),
]
ConfigFile = Annotated[
    Path | None,
    typer.Option("--config", metavar="FILE", help="The config. Default: pitcheck.yaml in the working folder."),
]
LedgerFile = Annotated[
    Path | None, typer.Option("--ledger", metavar="FILE", help="The ledger. Default: the one the config names.")
]
Inputs = Annotated[
    list[Path] | None, typer.Argument(metavar="INPUT...", help="Files, or folders of files.", show_default=False)
]
