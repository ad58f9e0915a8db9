"""Commands that hold further commands."""

import typer

_HELP = {
    ("rules",): ("Browse, write, test and compare rule packs.", "pitcheck rules list --on 2026-10-28"),
    ("rules", "import"): ("Make a pack from a table.", "pitcheck rules import limits limits.csv --from 2026-01-02"),
}


def add_group(app: typer.Typer, name: str, about: str, example: str) -> typer.Typer:
    """Adds a command that holds further commands, and returns it."""
    added = typer.Typer(help=about, epilog=f"Example: {example}", no_args_is_help=True, rich_markup_mode=None)
    app.add_typer(added, name=name)
    return added


def group(app: typer.Typer, *names: str) -> typer.Typer:
    """Returns the group at this path below `app`, to which several modules add. It is made on first use."""
    for depth, name in enumerate(names, 1):
        found = next((entry.typer_instance for entry in app.registered_groups if entry.name == name), None)
        app = found or add_group(app, name, *_HELP[names[:depth]])
    return app
