"""The file's checks and every way of failing, with stand-ins for durable-rules."""

import pytest

from checker._core.errors import PitcheckError
from checker._services.triage.labeling import check, label
from tests.result.made_up import position, result_of

VALID = "format: 1\ntime_limit: {seconds}\ntriage:\n  - {{name: All, priority: 1}}\n"


@pytest.mark.parametrize(
    ("mistake", "expected"),
    [
        ("priorty: 1", "write priority"),
        ("priority: high", "a whole number"),
        ("priority: 0", "at least 1"),
        ("when: {outcome: violaton}", "write violation"),
        ("when: {outcome: [review, violaton]}", "write violation"),
        ("when: {exces: {at_least: 1}}", "write excess"),
        ("when: {excess: {at_least: '1,000'}}", "write 1000"),
        ("when: {excess: 5}", "a set of keys"),
        ("unless: {}", "empty"),
        ("hide: true", "not a known key"),
    ],
)
def test_a_mistake_gets_one_line_with_its_place_and_fix(tmp_path, mistake, expected):
    file = tmp_path / "triage.yaml"
    file.write_text(f"format: 1\ntriage:\n  - name: A rule\n    team: Desk\n    {mistake}\n")
    with pytest.raises(PitcheckError) as caught:
        check(file)
    (line,) = str(caught.value).splitlines()
    assert line.startswith(f"{file}:5: ")
    assert expected in line


@pytest.mark.parametrize(
    ("text", "expected"),
    [("format: 2\nother: 1", "upgrade"), ("", "empty"), ("format: 1\ntriage: [{name: Idle}]", "gives no label")],
)
def test_an_invalid_file_is_refused(tmp_path, text, expected):
    (tmp_path / "triage.yaml").write_text(text)
    with pytest.raises(PitcheckError, match=expected):
        check(tmp_path / "triage.yaml")


@pytest.mark.parametrize(
    ("stand_in", "seconds", "why"),
    [
        ("raise ModuleNotFoundError('durable')", 60, "the triage extra is not installed"),
        ("raise ImportError('undefined symbol')", 60, "crashed (ImportError: undefined symbol)"),
        ("import os; os._exit(139)", 60, "crashed (exit code 139)"),
        ("import time; time.sleep(600)", 1, "no answer in 1 second"),
        ("print('hello'); raise SystemExit", 60, "could not be read"),
        ("print('[[]]'); raise SystemExit", 60, "could not be read"),
    ],
)
def test_a_failing_engine_costs_only_the_labels(tmp_path, monkeypatch, stand_in, seconds, why):
    (tmp_path / "durable.py").write_text(stand_in)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (tmp_path / "triage.yaml").write_text(VALID.format(seconds=seconds))
    before = result_of(position(), notices=("Earlier.",))
    after = label(before, tmp_path / "triage.yaml")
    assert (after.labels, after.findings, after.verdict) == ({}, before.findings, before.verdict)
    earlier, notice = after.notices
    assert earlier == "Earlier."
    assert notice.startswith("The triage labels are missing")
    assert why in notice


def test_a_file_that_vanishes_during_the_run_costs_only_the_labels(tmp_path):
    (notice,) = label(result_of(position()), tmp_path / "triage.yaml").notices
    assert "cannot be opened" in notice
