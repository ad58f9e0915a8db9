"""Runs the engine and the command on a few rows of CSV."""

from textwrap import dedent

from typer.testing import CliRunner

from checker._cli.app import build
from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook


def write(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(dedent(text).strip() + "\n", encoding="utf-8")
    return folder


def run(tmp_path, rules=(), day=None, **tables):
    return run_pipeline(Request([Source(write(tmp_path / "in", **tables))], load_rulebook(rules), day=day))


def found(result, prefix):
    return [finding for finding in result.findings if finding.rule.startswith(prefix)]


def covered(result, rule):
    return next(row for row in result.coverage if row.rule == rule)


def lines(finding_or_gap):
    return [f"{place.file}:{place.line}" for place in finding_or_gap.evidence]


def command(*args):
    return CliRunner().invoke(build(), [str(arg) for arg in args], catch_exceptions=False)
