"""pitcheck explain."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from checker._cli import options
from checker._core.errors import user_error

if TYPE_CHECKING:
    from checker._engine.request import Request

Person = Annotated[str, typer.Argument(metavar="PERSON", help="A person's name, or an account.", show_default=False)]


def register(app: typer.Typer) -> None:
    app.command(
        short_help="Show what one person held on a date, and each rule's arithmetic.",
        epilog='Example: pitcheck explain "Quillfeather Holdings" exports/ --date 2026-10-28',
    )(explain)


def explain(
    person: Person,
    inputs: options.Inputs = None,
    day: Annotated[date | None, options.day_option("--date", "Default: the latest date.")] = None,
    ledger: options.LedgerFile = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Show which accounts count as a person's and why, their positions, and each position rule, passed ones too.

    Reads the files given, or else those that the ledger keeps for the date. Exits with 0 if no position rule is
    violated, 1 if one is, 2 if it could not run, and 3 if a gap may bear on this person.
    """
    from checker._services.explain import explanation, exports, text

    answer = explanation.explain(choose_source(inputs, ledger, rules, config), person, day, rules=rules or ())
    print(exports.as_json(answer) if as_json else text.explanation_text(answer))
    raise typer.Exit(answer.verdict.exit_code)


def choose_source(
    inputs: Sequence[Path] | None, ledger: Path | None, rules: Sequence[Path] | None, config: Path | None
) -> "Request | Path":
    """Returns the request for the given files or, with none, the path of the ledger to answer from."""
    from checker._config import load_config

    if inputs and ledger:
        raise user_error("input files were given with --ledger", "give one or the other")
    if inputs:
        return build_request(inputs, rules, config)
    if found := ledger or load_config(config).ledger:
        return found
    raise user_error("no input was given", "name a file or a folder after the person, or give --ledger FILE")


def build_request(inputs: Sequence[Path] | None, rules: Sequence[Path] | None, config: Path | None) -> "Request":
    """Returns the request to judge the given files."""
    from checker._inputs.model import Source
    from checker._services.workspace import open_workspace

    if not inputs:
        raise user_error("no input was given", "name the files with the firm's positions, or their folder")
    return open_workspace(config, rules).request([Source(path) for path in inputs])
