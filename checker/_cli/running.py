"""What `pitcheck run` does, and a short way to it. Loading typer is a sixth of a small day's run."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from checker._cli.progress import progress_bar
from checker._inputs.digests import start_on_largest

_TABLES = (
    "positions", "trades", "orders", "accounts", "links", "exemptions", "balances", "prices", "contracts", "index",
    "rates", "halts", "quotes",
)  # fmt: skip
_EXPANDED = frozenset("*?[~$%")
_VALUES: Mapping[str, tuple[str, Any]] = {
    "--out": ("out", Path), "--date": ("day", date.fromisoformat), "--from": ("first_day", date.fromisoformat),
    "--to": ("last_day", date.fromisoformat), "--config": ("config", Path), "--ledger": ("ledger", Path),
    "--engine": ("engine", str), "--memory-limit": ("memory_limit", str),
}  # fmt: skip


def plain_arguments(words: Sequence[str]) -> dict[str, Any] | None:
    """The arguments of `run_and_report`, or None for anything that typer should read: help, a slip, a rarer form."""
    found: dict[str, Any] = {"inputs": [], "rules": [], "tables": {table: [] for table in _TABLES}}
    lists = {"--rules": found["rules"], **{f"--{table}": paths for table, paths in found["tables"].items()}}
    remaining = iter(words)
    for word in remaining:
        if word == "--xlsx":
            found["xlsx"] = True
            continue
        text = next(remaining, "") if word.startswith("-") else word
        # On Windows, typer expands wildcards, ~ and variables. Everywhere, it refuses a path that cannot be read.
        if not text or text.startswith("-") or not _EXPANDED.isdisjoint(text):
            return None
        if os.path.exists(text) and not os.access(text, os.R_OK):  # noqa: PTH110 (Path.exists raises in a closed folder)
            return None
        if not word.startswith("-") or word in lists:
            lists.get(word, found["inputs"]).append(Path(text))
        elif word in _VALUES:
            name, read = _VALUES[word]
            try:
                found[name] = read(text)
            except ValueError:
                return None
        else:
            return None
    return found if "out" in found else None


def run_and_report(
    out: Path,
    inputs: Sequence[Path],
    tables: Mapping[str, Sequence[Path]],
    rules: Sequence[Path],
    config: Path | None = None,
    ledger: Path | None = None,
    xlsx: bool = False,
    **asked: Any,
) -> int:
    """Gives the exit code. `asked` is the rest of the `Request`."""
    start_on_largest([*inputs, *(path for paths in tables.values() for path in paths)])

    from checker._inputs.model import Source
    from checker._services.run import check_and_report
    from checker._services.workspace import open_workspace

    sources = [Source(path, table) for table, paths in tables.items() for path in paths]
    request = open_workspace(config, rules).request([*sources, *map(Source, inputs)], **asked)
    with progress_bar() as progress:
        result = check_and_report(request, out, ledger or request.config.ledger, xlsx, progress)

    from checker._render.terminal import print_summary

    print_summary(result, out)
    return result.verdict.exit_code
