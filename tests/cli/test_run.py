import errno
import json
import os
import signal
import subprocess
import sys
import time
from unittest.mock import Mock

import pytest
import typer

from checker._cli.app import build
from tests.conftest import ROOT
from tests.engine_runs import POSITIONS, write_tables


@pytest.mark.parametrize(
    ("row", "status", "verdict"),
    [("VTM06,1", 0, "clean"), ("VTM06,5001", 1, "violations"), ("QQM06,1", 3, "incomplete")],
)
def test_exit_status_and_verdict(pitcheck, tmp_path, row, status, verdict):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, f"2006-05-02,A,{row}"]})
    done = pitcheck("run", "in", "--out", "out")
    assert (done.returncode, done.stderr) == (status, "")
    assert json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))["verdict"] == verdict


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["nowhere"], "nowhere"),
        (["in", "--date", "5/2/2006"], "YYYY-MM-DD"),
        (["in", "--from", "2006-05-03", "--to", "2006-05-02"], "swap them"),
        (["in", "--memory-limit", "plenty"], "like 1GB"),
        (["in", "--config", "absent.yaml"], "absent.yaml: cannot be opened"),
    ],
)
def test_a_run_that_cannot_start_leaves_earlier_output_whole(pitcheck, tmp_path, arguments, output):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, "2006-05-02,A,VTM06,1"]})
    (tmp_path / "out").mkdir()
    (tmp_path / "out/report.html").write_text("earlier")
    done = pitcheck("run", *arguments, "--out", "out")
    assert (done.returncode, output in done.stderr, "Traceback" in done.stderr or "internal error" in done.stderr) == (
        2,
        True,
        False,
    )
    assert [(file.name, file.read_text()) for file in (tmp_path / "out").iterdir()] == [("report.html", "earlier")]


@pytest.mark.slow
def test_spark_without_java_or_the_extra_says_what_to_install(pitcheck_process, tmp_path):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, "2006-05-02,A,VTM06,1"]})
    done = pitcheck_process("run", "in", "--out", "out", "--engine", "spark", JAVA_HOME=str(tmp_path))
    assert (done.returncode, done.stderr.count("\n"), "install" in done.stderr) == (2, 1, True)


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_an_interrupted_run_leaves_no_scratch(tmp_path, sent):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, *(f"2006-05-02,A{n},VTM06,30" for n in range(200_000))]})
    (scratch := tmp_path / "scratch").mkdir()
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "TMPDIR": str(scratch)}
    command = [sys.executable, "-m", "checker", "run", "in", "--out", "out"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not any(scratch.rglob("*.parquet")):
            time.sleep(0.01)
        process.send_signal(sent)
        assert "Interrupted" in process.communicate()[1]
    assert (process.returncode, list(scratch.iterdir()), list(tmp_path.glob("out/*"))) == (130, [], [])


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt, 130, "Interrupted"),
        (MemoryError, 2, "out of memory"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), 2, "Broken pipe"),
        (EOFError, 2, "(EOFError"),
        (KeyError, 2, "(KeyError"),
    ],
)
def test_no_failure_exits_as_a_violation_does(pitcheck, monkeypatch, error, status, message):
    monkeypatch.setattr("checker._services.run.check_and_report", Mock(side_effect=error))
    done = pitcheck("run", "in", "--out", "out")
    assert (done.returncode, message in done.stderr) == (status, True)


def test_an_interrupt_while_starting_exits_as_any_other(pitcheck, monkeypatch):
    monkeypatch.setattr("checker._cli.app.root_command", Mock(side_effect=KeyboardInterrupt))
    done = pitcheck("--version")
    assert (done.returncode, "Interrupted" in done.stderr) == (130, True)


@pytest.mark.parametrize(
    ("arguments", "status", "needed", "unneeded"),
    [
        (["run", "in", "--out", "out"], 1, "duckdb", {"pandas.core", "fastapi"}),
        pytest.param(
            ["--help"],
            0,
            "typer",
            {"fastapi", "pandas.core", "duckdb", "pyarrow", "numpy", "jinja2"},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_command_loads_only_what_it_needs(pitcheck_process, tmp_path, arguments, status, needed, unneeded):
    write_tables(tmp_path / "in", {"positions": [POSITIONS, "2006-05-02,A,VTM06,5001"]})
    done = pitcheck_process(*arguments, PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, needed in loaded, loaded & unneeded) == (status, True, set())


def test_contract(pitcheck):
    (contract,) = json.loads(pitcheck("contract", "VX47/X6", "--on", "2026-10-28", "--json").stdout)
    assert (contract["expiry"], contract["last_trading_day"]) == ("2026-11-24", "2026-11-24")
    assert pitcheck("contract", "QQZ6").returncode == 2


def test_every_commands_help_has_an_example():
    waiting, seen = [typer.main.get_command(build())], 0
    while waiting:
        command, seen = waiting.pop(), seen + 1
        assert "pitcheck " in (command.epilog or ""), command.name
        waiting += getattr(command, "commands", {}).values()
    assert seen > 25
