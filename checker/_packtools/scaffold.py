"""Starts a new pack file: the commented template, and the schema that any new pack needs beside it."""

import json
import re
from contextlib import suppress
from datetime import date
from pathlib import Path

import jinja2

from checker._checks.registry import kind_formats
from checker._core.errors import user_error
from checker._core.folders import REPORTS
from checker._core.formatting import join_words
from checker._packs.rulebook import Rulebook
from checker._packs.schema import editor_schema
from checker._refdata.calendar import OutsideCalendar, add_months
from checker._refdata.expiries import Contracts

SCHEMA_FILE = "pack.schema.json"
SCHEMA_LINE = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
"""The schema lies beside the pack, so the line holds on any machine that the folder is copied to."""


def schema_text() -> str:
    """Returns the text of the editors' schema file."""
    return json.dumps(editor_schema(kind_formats().values()), indent=1) + "\n"


def pack_id(name: str, fallback: str) -> str:
    """Returns a pack's id made from a name, or `fallback` if the name has no letter."""
    return re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-") if re.search("[a-z]", name.lower()) else fallback


def scaffold(rulebook: Rulebook, path: Path, first_day: date, product: str | None = None) -> str:
    """Returns the text of a pack with one made-up house limit, by default in the longest-listed product."""
    contracts = Contracts(rulebook)
    usable = [p for p in rulebook.products.values() if (terms := p.on(first_day)) and not terms.rules_unknown]
    symbols = [p.symbol for p in sorted(usable, key=lambda p: p.terms[0].first_day)]
    symbol = contracts.symbols.product(product) if product else next(iter(symbols), None)
    if symbol is None or not rulebook.products[symbol].on(first_day):
        fix = f"give --product {join_words(symbols, 'or', 12)}" if symbols else "give a later --from"
        raise user_error(f"no pack has terms for {product or 'any product'} on {first_day}", fix)
    try:
        day = contracts.calendar(symbol, first_day).on_or_after(first_day)
        month = add_months(contracts.front_month(symbol, day).month, 1)
    except OutsideCalendar:
        raise user_error(f"no calendar covers {first_day}", "check the year of --from") from None
    text = (REPORTS / "rulebook" / "new-pack.yaml.jinja").read_text(encoding="utf-8")
    template: jinja2.Template = jinja2.Template(text, undefined=jinja2.StrictUndefined, keep_trailing_newline=True)
    return template.render(
        file=path.name if re.fullmatch(r"[\w.-]+", path.name) else "FILE",
        pack=pack_id(path.stem, "house"),
        product=symbol,
        first_day=first_day,
        day=day,
        expiry=f"{month:%Y-%m}",
        calendar=rulebook.home.id,
    )


def write_pack(path: Path, text: str) -> None:
    """Writes a new pack, and the editors' schema beside it. It overwrites neither."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(SCHEMA_LINE + text)
    except FileExistsError:
        raise user_error("already exists, and was not changed", "give another name", path) from None
    with suppress(FileExistsError), (path.parent / SCHEMA_FILE).open("x", encoding="utf-8", newline="\n") as file:
        file.write(schema_text())
