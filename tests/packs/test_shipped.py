"""A run takes the installed packs on trust, so they are validated here. No other pack is trusted."""

import os
import shutil
import subprocess
import sys

import pytest

from checker._checks.registry import kind_formats
from checker._core.errors import PitcheckError
from checker._core.folders import RULES
from checker._packs.loader import pack_files
from checker._packs.validation import pack_problems
from checker._services.rulebook import load_recorded_rulebook, load_rulebook, shipped_packs
from tests.conftest import ROOT


def test_every_installed_pack_is_valid():
    packs = shipped_packs()
    assert len(packs) == len(pack_files([RULES])) > 0
    assert [str(problem) for pack in packs for problem in pack_problems(pack.yaml, kind_formats())] == []


def test_restored_shipped_packs_and_a_firms_own_are_validated(tmp_path):
    restored = shutil.copytree(RULES, tmp_path / "restored")
    file = restored / "cfe" / "ch13-vt.yaml"
    file.write_bytes(file.read_bytes().replace(b"more_than:", b"more_then:"))
    with pytest.raises(PitcheckError, match="more_then"):
        load_recorded_rulebook([], [restored])
    with pytest.raises(PitcheckError, match="more_then"):
        load_rulebook([file])


def test_a_run_on_the_installed_packs_alone_does_not_import_jsonschema(tmp_path):
    (tmp_path / "positions.csv").write_text("date,account,symbol,quantity\n2026-10-28,A,VXZ26,5\n")
    command = [sys.executable, "-X", "importtime", "-m", "checker", "run", "positions.csv", "--out", "report"]
    done = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True)
    assert (tmp_path / "report" / "report.html").exists()
    assert b"checker._packs.loader" in done.stderr
    assert b"jsonschema" not in done.stderr
