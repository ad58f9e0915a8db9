import json
import logging
import re

import pytest
import typer

from checker._cli.app import build
from checker._cli.progress import progress_bar
from checker._core.log import logged_step, logger
from checker._core.progress import no_progress
from checker._services import workspace
from tests.engine_runs import POSITIONS, write_tables


def steps(done):
    return re.findall(r"(?m)^ *\d+\.\d\d s  (.*)$", done.stderr)


@pytest.fixture
def noisy_command(monkeypatch):
    """Makes `pitcheck contract` log a step and a statement, each with a control code and a line break."""
    load = workspace.load_rulebook

    def load_noisily(paths):
        with logged_step("Reading a\x1b[2J\nb.csv"):
            logger.debug("%s", "SELECT '\x1b[2J'\nFROM rows")
        return load(paths)

    monkeypatch.setattr(workspace, "load_rulebook", load_noisily)


def test_a_run_logs_its_steps_and_the_total_whatever_its_exit_code(pitcheck, tmp_path):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, "2006-05-02,A,VTM06,5001"]})
    done = pitcheck("run", "in", "--out", "out", "--ledger", "ledger.db", "--verbose")
    expected = ["Loading the config and packs", "Recording the run", "Writing the report", "Total"]
    assert (done.returncode, [step for step in steps(done) if step in expected]) == (1, expected)
    assert steps(pitcheck("run", "nowhere", "--out", "out", "-v"))[-1] == "Total"


@pytest.mark.parametrize(
    ("words", "with_sql"),
    [
        ("-v contract", False),
        ("contract --verbose", False),
        ("-vv contract", True),
        ("contract --verbose --verbose", True),
        ("-v contract -v", True),
    ],
)
def test_the_log_is_counted_escaped_and_kept_out_of_stdout(pitcheck, noisy_command, words, with_sql):
    done = pitcheck(*words.split(), "VXZ26", "--json")
    assert json.loads(done.stdout)[0]["product"] == "VX"
    assert steps(done) == [r"Reading a\x1b[2J\nb.csv", "Loading the config and packs", "Total"]
    assert ("SELECT '\\x1b[2J'\nFROM rows\n" in done.stderr, "\x1b" in done.stderr) == (with_sql, False)
    assert (logger.handlers, logger.level) == ([], logging.NOTSET)


def test_nothing_is_logged_without_it(pitcheck, noisy_command):
    assert pitcheck("contract", "VXZ26").stderr == ""


def test_every_command_takes_it(pitcheck):
    waiting = [typer.main.get_command(build())]
    while waiting:
        command = waiting.pop()
        assert [param.opts for param in command.params if "-v" in param.opts] == [["--verbose", "-v"]], command.name
        waiting += getattr(command, "commands", {}).values()
    assert steps(pitcheck("users", "-v", "list", "--ledger", "ledger.db")) == ["Total"]


def test_the_log_takes_the_place_of_the_progress_bar(monkeypatch, caplog):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with progress_bar() as progress:
        assert progress is not no_progress
    with caplog.at_level(logging.INFO, "pitcheck"), progress_bar() as progress:
        assert progress is no_progress
