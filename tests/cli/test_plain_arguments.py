"""A plain `pitcheck run` is read without typer, and must be read as typer would."""

import random
import subprocess
import sys
from inspect import signature

import pytest
import typer
from typer.testing import CliRunner

from checker._cli import run
from checker._cli.app import build
from checker._cli.running import plain_arguments, run_and_report
from tests.conftest import ROOT
from tests.engine_runs import POSITIONS, write_tables

DEFAULTS = {"day": None, "first_day": None, "last_day": None, "engine": "duckdb", "memory_limit": None}
OPTIONS = [name for option in typer.main.get_command(build()).commands["run"].params[2:] for name in option.opts]


def whole(*given, **named):
    bound = signature(run_and_report).bind(*given, **named)
    bound.apply_defaults()
    return {**bound.arguments, "asked": DEFAULTS | bound.arguments["asked"]}


@pytest.mark.parametrize("seed", range(10))
def test_every_option_is_read_as_typer_reads_it(seed, monkeypatch):
    chance, seen = random.Random(seed), []
    options = [*OPTIONS, *chance.choices(OPTIONS, k=9)] if seed % 2 else chance.sample(OPTIONS, seed)
    parts = [[name] if name == "--xlsx" else [name, f"2026-10-{chance.randrange(10, 29)}"] for name in options]
    parts += [["--out", "a folder"], ["in"], ["é/b.csv"]]
    words = [word for part in chance.sample(parts, len(parts)) for word in part]
    monkeypatch.setattr(run, "run_and_report", lambda *given, **named: seen.append(whole(*given, **named)) or 0)
    assert CliRunner().invoke(build(), ["run", *words]).exit_code == 0
    assert [whole(**plain_arguments(words))] == seen


@pytest.mark.parametrize(
    "words",
    ["in", "in --out", "in --out=o", "in --out o --help", "in --out o --dat 2026-10-28", "in --out o --date 28/10",
     "*.csv --out o", "~/in --out o", "--out o -- -in", "in --out --xlsx"],
)  # fmt: skip
def test_anything_else_is_left_to_typer(words):
    assert plain_arguments(words.split()) is None


def test_a_plain_run_loads_neither_typer_nor_pandas(tmp_path):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, "2006-05-02,A,VTM06,1"]})
    command = [sys.executable, "-X", "importtime", "-m", "checker", "run", tmp_path / "in", "--out", tmp_path / "out"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert ("duckdb" in loaded, loaded & {"typer", "pydantic", "pandas.core"}) == (True, set())
