"""pitcheck init."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from checker._cli import options
from checker._cli.progress import progress_bar
from checker._core.errors import user_error
from checker._core.escaping import one_line
from checker._core.formatting import join_words, pluralize

if TYPE_CHECKING:
    from checker._inputs.config_draft import Draft
    from checker._inputs.inspection import Inspection
    from checker._packs.rulebook import Rulebook

_FILLER = re.compile(r"FUT(URES?)?|INDEX|US|USD")
"""Words that add nothing to a product's name."""


def register(app: typer.Typer) -> None:
    app.command(short_help="Look at a firm's files and draft pitcheck.yaml.", epilog="Example: pitcheck init exports/")(
        init
    )


def init(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="FOLDER...", help="Folders or files of a usual day.", show_default=False)
    ],
    config: Annotated[
        Path | None,
        typer.Option("--config", metavar="FILE", help="Where to write. Default: pitcheck.yaml in the working folder."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the config if there is one.")] = False,
    rules: options.Rules = None,
) -> None:
    """Write a commented config for these files, and say what was guessed and what could not be."""
    from tempfile import TemporaryDirectory

    from checker._config import DEFAULT_FILE, Config
    from checker._inputs.inspection import inspect_files
    from checker._inputs.model import Source
    from checker._inputs.settings import ReadSettings
    from checker._refdata.habits import ProductHabits
    from checker._render.atomic_write import replace_files
    from checker._services.workspace import open_workspace

    target = config or DEFAULT_FILE
    if (target.exists() or target.is_symlink()) and not force:
        raise user_error(
            "there is a config already", "give --force to replace it, or --config to write another", target
        )
    rulebook = open_workspace(Config(), rules).rulebook  # Not by the config that is about to be replaced.
    settings = ReadSettings(rulebook.home.time_zone, habits=ProductHabits(rulebook, {}))
    with TemporaryDirectory(prefix="pitcheck-") as scratch, progress_bar() as progress:
        inspection = inspect_files([Source(path) for path in inputs], settings, Path(scratch), progress)
    if not inspection.found:
        reasons = [*inspection.problems, *(f"{entry.file}: {entry.reason}" for entry in inspection.passed_over)]
        cause = f"no table was found ({join_words(reasons, most=3) or 'there are no files'})"
        raise user_error(cause, "give the folder that holds the firm's positions or trades")
    draft = _draft_config(inspection, rulebook, [path.resolve() for path in rules or ()])
    with replace_files(target.parent, [target.name]) as folder:
        (folder / target.name).write_text("\n".join([*draft.lines, ""]), encoding="utf-8")
    _print_summary(inspection, draft, target, inputs, config is not None)


def _draft_config(inspection: "Inspection", rulebook: "Rulebook", packs: list[Path]) -> "Draft":
    """Returns the draft of a config for the inspected files."""
    from checker._config import FORMAT
    from checker._inputs.config_draft import Draft, draft_files
    from checker._inputs.mapping.hints import yaml_scalar

    draft = Draft(
        [
            "# Drafted by pitcheck init. A line that starts with # is not read.",
            "# Check each line marked as a guess, and answer each TO DO.",
            f"format: {FORMAT}",
            "",
            "# The name at the head of the report.",
            "# firm: FILL IN",
            "",
            "# A time with no offset is read on its own exchange's clock. If all are on one clock, name it here.",
            f"# time_zone: {rulebook.home.time_zone}",
        ]
    )
    for zone in sorted({entry.zones[0] for entry in inspection.found if len(entry.zones) == 1}):
        timed = sorted({entry.file for entry in inspection.found if entry.zones == (zone,)})
        draft.guessed.append(f"{join_words(timed, most=3)}: times without an offset are in {zone}")
    if packs:
        draft.lines += ["", "# Further packs.", "rules:", *(f"  - {yaml_scalar(str(path))}" for path in packs)]
    products = _draft_products(inspection, rulebook, draft)
    draft.lines += [
        "",
        "# A day on which one of these is missing, or cannot run, is reported as incomplete.",
        "require:",
    ]
    draft.lines += [f"  - {name}" for name in _list_required(inspection, rulebook, products)]
    draft_files(inspection.found, draft)
    return draft


def _draft_products(inspection: "Inspection", rulebook: "Rulebook", draft: "Draft") -> set[str]:
    """Adds the lines about products to the draft, and returns the products that the firm trades."""
    from checker._inputs.columns import JUDGED
    from checker._inputs.config_draft import comment, flow
    from checker._inputs.mapping.hints import yaml_scalar
    from checker._refdata.names import UnknownProduct
    from checker._refdata.symbols import Symbols

    symbols, products, unknown = Symbols(rulebook, {}), set(), set()
    for entry in inspection.found:
        for read in map(symbols.read, entry.raw_symbols) if entry.table in JUDGED else ():
            if isinstance(read, UnknownProduct):
                unknown.add(f"{read.exchange}:{read.root}" if read.exchange else read.root)
            elif read.product:
                products.add(read.product)
    aliases = {}
    exchanges = {name.upper() for name in rulebook.calendars}
    for name in sorted(unknown):
        words = [word for word in re.findall(r"\w+", name) if not _FILLER.fullmatch(word) and word not in exchanges]
        if ":" not in name and (product := symbols.product(" ".join(words))):
            aliases[name] = product
    if aliases:
        draft.lines += ["", "# The firm's own names for products.", "product_aliases:"]
        draft.lines += [
            f"  {yaml_scalar(name)}: {yaml_scalar(product)}  # A guess." for name, product in aliases.items()
        ]
        draft.guessed += [f"the product {name!r} is {product}" for name, product in aliases.items()]
    if others := sorted(unknown - aliases.keys())[:200]:
        draft.open.append(f"no pack knows {join_words(map(repr, others), most=8)}")
        known = join_words(sorted(rulebook.products), "or", most=20)
        draft.lines += ["", comment(f"TO DO: no pack knows these. If one is {known}, name it under product_aliases.")]
        if not aliases:
            draft.lines.append(comment(f"product_aliases: {flow({others[0]: 'FILL IN'})}"))
        draft.lines.append("# Those that trade on other exchanges can be ignored: remove the # from the next line.")
        draft.lines.append(comment(f"ignore_products: [{', '.join(map(yaml_scalar, others))}]"))
    return products | set(aliases.values())


def _list_required(inspection: "Inspection", rulebook: "Rulebook", products: set[str]) -> list[str]:
    """Returns the tables, and the rules that would be skipped unnoticed if an export lost an optional column."""
    from checker._checks.registry import typed_rule
    from checker._inputs.columns import COLUMNS

    tables = [table for table in COLUMNS if any(entry.table == table for entry in inspection.found)]
    supplied = {*tables, *(f"{entry.table}.{column}" for entry in inspection.found for column in entry.columns)}
    last_day = max((entry.last_day for entry in inspection.found if entry.last_day), default=None)
    rules = set()
    for product in products:
        for version in rulebook.in_force(product, last_day) if last_day else ():
            needs = typed_rule(version).needs()
            if any("." in need for need in needs) and not any(supplied.isdisjoint(need.split("|")) for need in needs):
                rules.add(version.rule)
    return [*tables, *sorted(rules)]


def _print_summary(inspection: "Inspection", draft: "Draft", target: Path, inputs: list[Path], elsewhere: bool) -> None:
    found = [
        f"{entry.file}{f' ({entry.sheet})' if entry.sheet else ''}: {entry.table}, {pluralize(entry.rows, 'row')}"
        for entry in inspection.found
    ]
    rejected = [
        f"{entry.file}: in {pluralize(count, 'row')}, {cause}"
        for entry in inspection.found
        for cause, count in entry.causes.most_common(3)
    ]
    sections = {
        "Found": found,
        "Not read": [f"{entry.file}: {entry.reason}" for entry in inspection.passed_over],
        "Guessed; please check": draft.guessed,
        "Could not guess; each has a TO DO in the config": draft.open,
        "Could not read": [*inspection.problems, *rejected],
    }
    for title, lines in sections.items():
        if lines:
            shown = [*lines[:30], *([f"and {len(lines) - 30:,} more"] if len(lines) > 30 else [])]
            print(f"{title}:", *(f"  {one_line(line)}" for line in shown), "", sep="\n")
    paths = [*inputs, *((Path("--config"), target) if elsewhere else ())]
    words = " ".join(f'"{path}"' if " " in str(path) else str(path) for path in paths)
    print(one_line(f"Wrote {target}. Next: pitcheck run {words} --out report"))
