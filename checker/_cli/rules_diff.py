"""pitcheck rules diff."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from checker._cli import options
from checker._cli.groups import group
from checker._cli.terminal import print_json, print_lines
from checker._core.errors import user_error

_USAGE = "give two dates, two packs, or one pack to compare with the rules without it"
_NOT_TABLES = (".yaml", ".yml", ".json", ".md")


def register(app: typer.Typer) -> None:
    group(app, "rules").command(
        "diff",
        short_help="Compare the rules of two dates or two packs, and their findings.",
        epilog="Example: pitcheck rules diff old.yaml new.yaml exports/",
    )(diff_rules)


def diff_rules(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="OLD NEW [INPUT]...", help="Dates or packs, then any input files.", show_default=False),
    ] = None,
    old: Annotated[
        str | None, typer.Option("--from", "--old", metavar="DATE|PATH", help="OLD, given as an option.")
    ] = None,
    new: Annotated[
        str | None, typer.Option("--to", "--new", metavar="DATE|PATH", help="NEW, given as an option.")
    ] = None,
    inputs: Annotated[
        list[Path] | None, typer.Option("--input", "--inputs", metavar="PATH", help="An INPUT, given as an option.")
    ] = None,
    on: Annotated[date | None, options.day_option("--on", "Compare two packs only as they stand on this date.")] = None,
    day: Annotated[date | None, options.day_option("--date", "Judge only this date of the inputs.")] = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Say in plain words what differs. Given input files too, list the findings that would appear, vanish or change.

    OLD and NEW are two dates, or two packs or folders of packs. One pack alone is compared with the rules without
    it, and one date alone with today. Between two dates, every row is judged by the rules of each.
    """
    from checker._config import load_config
    from checker._inputs.model import Source
    from checker._packtools import diff, diff_inputs, diff_output
    from checker._packtools.impact import measure_impact
    from checker._services.workspace import Workspace, open_workspace

    settings = load_config(config)
    named = [_parse_date(word) or Path(word) for word in (old, new) if word]
    days, packs, files = _classify_arguments(words or ())
    days = [side for side in named if isinstance(side, date)] + days
    given = [side for side in named if isinstance(side, Path)]
    packs = packs + given if new and not old else given + packs
    days = days[::-1] if new and not old else days
    if len(days) == 1 and packs and on is None:
        on, days = days[0], []
    if len(days) > 2 or (len(packs) > 2 and not days) or not (days or packs or rules) or (days and on):
        raise user_error("it is not clear what to compare", _USAGE)
    if days:
        first, second = (*days, date.today())[:2]
        rulebook = open_workspace(settings, [*(rules or ()), *packs]).rulebook
        names = [f"the rules of {first}", f"the rules of {second}"]
        changes = diff.between_dates(rulebook, first, second)
        books = diff_inputs.as_on(rulebook, first), diff_inputs.as_on(rulebook, second)
    else:
        before, after = packs[:-1], packs[-1:] or list(rules or ())
        names = [", ".join(map(str, before)) or "the rules without it", ", ".join(map(str, after))]
        common = [*settings.rules, *(rules or ())] if packs else settings.rules
        books = diff_inputs.with_packs(before, after, common)
        changes = diff.between_rulebooks(*books, on)
        books = (diff_inputs.as_on(books[0], on), diff_inputs.as_on(books[1], on)) if on else books
    sources = [Source(path) for path in (*files, *(inputs or ()))]
    found = measure_impact(Workspace(settings, books[0]).request(sources, day=day), books[1]) if sources else None
    if as_json:
        print_json(diff_output.as_json(names, changes, found))
        return
    print_lines([f"From {names[0]} to {names[1]}{f', on {on}' if on else ''}:\n", *diff_output.change_lines(changes)])
    if found:
        print_lines(diff_output.impact_lines(found))
        if days or on:
            print("Expiry dates, ownership and schedules such as margin rates were taken from each row's own date.")


def _parse_date(word: str) -> date | None:
    if word == "today":
        return date.today()
    if Path(word).exists() or not re.fullmatch(r"[0-9][0-9./-]+", word):
        return None
    try:
        return date.fromisoformat(word)
    except ValueError:
        raise user_error(f"{word} is not a date", "write it as YYYY-MM-DD, such as 2026-10-28") from None


def _classify_arguments(words: Sequence[str]) -> tuple[list[date], list[Path], list[Path]]:
    """Returns the dates, packs and inputs among the arguments.

    A daily folder may be named for its date, so the first two such words are dates.
    """
    days: list[date] = []
    packs, files = list[Path](), list[Path]()
    for word in words:
        path, leading = Path(word), not packs and len(days) < 2
        if day := _parse_date(word) or (
            leading and re.fullmatch(r"\d{4}-\d\d-\d\d", word) and _parse_date(word.replace("-", ""))
        ):
            days.append(day)
        elif not path.exists():
            raise user_error("there is no such file or folder", "check the path", path)
        else:
            (packs if _holds_packs(path) else files).append(path)
    return days, packs, files


def _holds_packs(path: Path) -> bool:
    """Returns whether the file or folder has YAML in it and no tables."""
    files = [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
    suffixes = {file.suffix.lower() for file in files if not any(p[0] == "." for p in file.relative_to(path).parts)}
    return bool(suffixes & {".yaml", ".yml"}) and suffixes <= set(_NOT_TABLES)
