"""Runs the real engine over tables written out in a test."""

from datetime import date
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import dedent

from checker._config import Config, load_config
from checker._core.formatting import format_plain
from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook

POSITIONS = "date,account,symbol,quantity"
TRADES = "trade_id,time,account,symbol,side,quantity,price"
ORDERS = "order_id,time,account,symbol,side,quantity"


def write_tables(folder, tables):
    """Each table is a list of lines. `positions_2` is written as positions-2.csv."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name.replace('_', '-')}.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")


def run(day=None, first=None, last=None, config=None, pack=None, **tables):
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_tables(folder / "in", tables)
        for file, text in (("pitcheck.yaml", config), ("own.yaml", pack)):
            (folder / file).write_text(dedent(text or ""), encoding="utf-8")
        return run_pipeline(
            Request(
                [Source(folder / "in")],
                load_rulebook([folder / "own.yaml"] if pack else []),
                load_config(folder / "pitcheck.yaml") if config else Config(),
                *(text and date.fromisoformat(text) for text in (day, first, last)),
            )
        )


def of(result, pattern="*"):
    return [finding for finding in result.findings if fnmatch(finding.rule, pattern)]


def told(result, pattern="*"):
    """Each finding as "subject outcome observed threshold", sorted."""
    numbers = lambda f: " ".join("-" if n is None else format_plain(n) for n in (f.observed, f.threshold))  # noqa: E731
    return sorted(f"{f.subject} {f.outcome} {numbers(f)}" for f in of(result, pattern))


def gaps(result):
    return sorted({gap.code.value for gap in result.gaps})


def lines(finding):
    return [f"{place.file}:{place.line}" for place in finding.evidence]


def covered(result, rule):
    return next(row for row in result.coverage if row.rule == rule)
