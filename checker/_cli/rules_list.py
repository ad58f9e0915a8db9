"""pitcheck rules list and pitcheck rules show."""

from pathlib import Path
from typing import Annotated

import typer

from checker._cli import options
from checker._cli.groups import group
from checker._cli.terminal import print_json, print_lines, print_text
from checker._core.errors import user_error
from checker._core.formatting import join_words, pluralize


def register(app: typer.Typer) -> None:
    rules = group(app, "rules")
    rules.command(
        "list",
        short_help="List the rules in plain words, or write the HTML rulebook.",
        epilog="Example: pitcheck rules list --on 2013-07-01 --html rulebook.html",
    )(list_rules)
    rules.command(
        "show",
        short_help="Show a rule with its versions, source, reading and examples.",
        epilog="Example: pitcheck rules show gv.limit.last-five-days",
    )(show)


def list_rules(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[PATH]...", help="Further packs, like --rules.", show_default=False)
    ] = None,
    on: options.On = None,
    product: Annotated[str | None, typer.Option(metavar="SYMBOL", help="Only the rules for this product.")] = None,
    as_json: options.Json = False,
    page: Annotated[
        Path | None, typer.Option("--html", metavar="FILE", help="Write the rulebook as one HTML file.")
    ] = None,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """List every rule, or with --on those that were in force on a date."""
    from checker._packtools import chapters, rulebook_output
    from checker._refdata.symbols import Symbols
    from checker._services.workspace import open_workspace

    workspace = open_workspace(config, [*(paths or ()), *(rules or ())])
    settings, rulebook = workspace.config, workspace.rulebook
    symbol = product and Symbols(rulebook, settings.product_aliases).product(product)
    if product and not symbol:
        raise user_error(
            f"no pack knows the product {product}", f"write {join_words(sorted(rulebook.products), 'or', 20)}"
        )
    book = chapters.build_book(rulebook, on, settings, symbol)
    if page:
        from checker._render.atomic_write import explain_write_errors, replace_files

        page = page / "rulebook.html" if page.is_dir() else page
        if page.suffix.lower() not in (".html", ".htm"):
            raise user_error("the rulebook is an HTML file", "give --html a name that ends in .html", page)
        with explain_write_errors(page.parent), replace_files(page.parent, [page.name]) as scratch:
            (scratch / page.name).write_text(chapters.render_html(book), encoding="utf-8")
    if as_json:
        print_json([rulebook_output.as_json(entry) for entry in sorted(book.rules, key=lambda e: e.rule.id)])
    else:
        print_lines(
            [f"Wrote {page}: {pluralize(len(book.rules), 'rule')}."] if page else rulebook_output.list_lines(book)
        )


def show(
    name: Annotated[str, typer.Argument(metavar="ID", help="A rule's id, a pattern with *, or a product's symbol.")],
    on: options.On = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Show a rule in full. For a product, show its contract terms and list its rules.

    With --json, one id gives an object; a pattern or a product gives a list.
    """
    from checker._packtools import chapters, rulebook_output
    from checker._packtools.describe import describe_dates
    from checker._services.workspace import open_workspace

    workspace = open_workspace(config, rules)
    settings, rulebook = workspace.config, workspace.rulebook
    is_rule = name.lower() in rulebook.rules
    product = name.upper() if name.upper() in rulebook.products and not is_rule else None
    book = chapters.build_book(rulebook, on, settings, product)
    ids = list(rulebook.rules) if product else rulebook_output.match_rule_ids(rulebook, name)
    entries = [entry for entry in book.rules if entry.rule.id in ids]
    if as_json:
        found = [rulebook_output.as_json(entry, examples=True) for entry in entries]
        print_json(next(iter(found), None) if is_rule else found)
    elif product:
        print_lines(
            line
            for chapter in book.chapters
            for each in chapter.products
            for line in rulebook_output.product_lines(each)
        )
        print_lines(rulebook_output.list_lines(book))
    elif entries:
        print_text("\n\n".join("\n".join(rulebook_output.rule_lines(entry)) for entry in entries))
    else:
        for rule in (rulebook.rules[each] for each in ids):
            periods = join_words(dict.fromkeys(describe_dates(v.first_day, v.last_day) for v in rule.versions))
            print_text(f"{rule.id} applied to no listed product on {on}. Its dates: {periods}.")
