"""pitcheck large-trader."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from checker._cli import options
from checker._cli.explain import build_request


def register(app: typer.Typer) -> None:
    app.command(
        "large-trader",
        short_help="Write the day's CFTC large-trader file.",
        epilog="Example: pitcheck large-trader exports/ --date 2026-10-28 --out filed/2026-10-28.txt",
    )(large_trader)


def large_trader(
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The file to write.")],
    inputs: options.Inputs = None,
    day: Annotated[date | None, options.day_option("--date", "Default: the latest date.")] = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Write a record for each position of each reportable account, and of each on its first day below the level.

    Give the close of the business day before too. The config's large_trader section gives the codes. Exits with 0
    if the file is complete, 2 if none was written, and 3 if it was written but a gap puts it in doubt.
    """
    from checker._services.explain import exports
    from checker._services.large_trader.text import written_text
    from checker._services.large_trader.writer import write_report

    written = write_report(replace(build_request(inputs, rules, config), day=day), out)
    print(exports.as_json(written) if as_json else written_text(written))
    raise typer.Exit(written.verdict.exit_code)
