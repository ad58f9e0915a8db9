"""pitcheck rules import margins."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from checker._cli import options
from checker._cli.groups import group
from checker._cli.terminal import print_text
from checker._core.errors import user_error
from checker._core.formatting import join_words, pluralize


def register(app: typer.Typer) -> None:
    group(app, "rules", "import").command(
        short_help="Make a dated margin schedule from a table of rates.",
        epilog="Example: pitcheck rules import margins rates.xlsx --from 2026-10-01 --out our-rules/october.yaml",
    )(margins)


def margins(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The rates, as CSV or a workbook.", show_default=False)],
    first_day: Annotated[date, options.day_option("--from", "The first day on which the rates hold.")],
    last_day: Annotated[
        date | None, options.day_option("--until", "Their last day. Default, and at the latest: the 90th.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="The pack to write. Default: margins-DATE.yaml.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(metavar="TITLE", help="What findings cite for the rates. Default: the file's name.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the pack if it exists.")] = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Turn a table of margin rates into a pack that `pitcheck run --rules` takes.

    The columns are product, initial and maintenance, in dollars or as a percentage such as 30%. Add months (2, 1 to 3,
    7+, 2026-12 or weekly) for a rate that is not for every month. A row with months under against is a spread, with
    an optional ratio such as 2:1; so are the columns spread_initial and spread_maintenance. A row with another
    product under against and a percentage under credit is a credit between the two.
    """
    from checker._margin.pack_format import LIFE
    from checker._packtools.margin_table import read_margin_table
    from checker._refdata.expiries import Contracts
    from checker._render.atomic_write import replace_files
    from checker._services.workspace import open_workspace

    latest = min(first_day, date.max - LIFE) + LIFE
    last_day, out = last_day or latest, out or Path(f"margins-{first_day}.yaml")
    if not first_day <= last_day <= latest:
        cause = f"--until cannot be {last_day}: a schedule holds for 1 to {LIFE.days + 1} days"
        raise user_error(cause, f"give a date from {first_day} to {latest}")
    if out.suffix.lower() not in (".yaml", ".yml") or out.is_dir():
        raise user_error(
            "--out names no .yaml file", f"write it like {Path(out.stem, f'margins-{first_day}.yaml')}", out
        )
    if out.exists() and not force:
        raise user_error("this pack exists", "give another name with --out, or replace it with --force", out)
    workspace = open_workspace(config, rules)
    settings, rulebook = workspace.config, workspace.rulebook
    contracts = Contracts(rulebook, settings.product_aliases)
    table = read_margin_table(file, contracts, first_day, last_day)
    with replace_files(out.parent, [out.name]) as scratch:
        (scratch / out.name).write_text(table.pack(source or f"Margin rates in {file.name}"), encoding="utf-8")

    schedule = table.schedule
    products = sorted({rates["product"] for rates in schedule["outrights"]})
    nouns = {"outrights": "outright rate", "spreads": "spread rate", "credits": "credit"}
    counts = join_words(pluralize(len(schedule[key]), noun) for key, noun in nouns.items())
    print_text(f"Wrote {out}: {counts} for {join_words(products)}, in force from {first_day} to {last_day}.")
    if alone := sorted(set(products) - {rates["product"] for rates in schedule["spreads"]}):
        print_text(f"There is no spread rate for {join_words(alone)}, so both legs of a spread pay outright.")
    if table.unread_columns:
        print_text(f"Columns not read: {join_words(map(repr, table.unread_columns))}.")
    if table.unread_lines:
        print_text(f"Lines with no rate, left out: {join_words(table.unread_lines, most=10)}.")
    print_text(f"Use it with --rules {out}, or list it under rules in pitcheck.yaml.")
