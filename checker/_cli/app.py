"""The command line as typer reads it. Each module beside this that has a `register` function adds its commands."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Annotated

import typer

from checker import _cli
from checker._cli.verbose import Verbose, VerboseGroup
from checker._version import __version__


@cache
def root_command() -> Callable[..., object]:
    """Returns the application as a command that takes a list of arguments, and ends by raising SystemExit."""
    return typer.main.get_command(build())


def build() -> typer.Typer:
    """Returns the application with every command registered."""
    app = typer.Typer(
        name="pitcheck",
        cls=VerboseGroup,
        help="Check futures positions and trades against exchange rules.",
        epilog="Example: pitcheck run exports/ --out reports/today",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for entry in pkgutil.iter_modules(_cli.__path__):
        module = import_module(f"{_cli.__name__}.{entry.name}")
        if hasattr(module, "register"):
            module.register(app)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pitcheck {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    verbose: Verbose = 0,
) -> None:
    """Declares the options that come before a command."""
