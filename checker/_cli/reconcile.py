"""pitcheck reconcile."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from checker._cli import options
from checker._cli.explain import build_request
from checker._cli.large_trader import large_trader
from checker._core.errors import user_error


def register(app: typer.Typer) -> None:
    app.command(
        short_help="Compare the large-trader reports that were due with those filed.",
        epilog="Example: pitcheck reconcile exports/ --filed filed/2026-10-28.txt",
    )(reconcile)


def reconcile(
    inputs: options.Inputs = None,
    filed: Annotated[
        list[Path] | None,
        typer.Option("--filed", metavar="FILE", help="Records that were filed, or a folder of them. Repeatable."),
    ] = None,
    write: Annotated[Path | None, typer.Option("--write", metavar="FILE", help="Write the file that was due.")] = None,
    day: options.Date = None,
    first_day: options.From = None,
    last_day: options.To = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Find positions that were due and not filed, filed wrongly, or filed and not due.

    With no dates given, it compares from the first date filed to the last that has positions. Exits with 0 if all
    agrees and everything was checked, 1 on a difference, 2 if it could not run, and 3 if there are gaps.
    """
    from checker._services.explain import exports
    from checker._services.large_trader import reconciliation, text

    if not filed and write:
        if first_day or last_day:
            raise user_error("--write takes one date, not a range", "give --date")
        large_trader(write, inputs, day, as_json, rules, config)
    if not filed:
        raise user_error("no filed report was given", "add --filed FILE, or --write FILE to write the one that is due")
    request = replace(build_request(inputs, rules, config), day=day, first_day=first_day, last_day=last_day)
    found = reconciliation.reconcile(request, filed, write)
    print(exports.as_json(found) if as_json else text.reconciliation_text(found))
    raise typer.Exit(found.verdict.exit_code)
