"""Follows docs/rules.md from top to bottom: saves each file that it shows and runs each command."""

import json
import re
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.packtools.commands import pitcheck, write

GUIDE = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_guide_works_as_printed():
    blocks = re.findall(r"(?ms)^(?:`([^`\n]+)`\n)?```(\w+)\n(.*?)^```$", GUIDE)
    assert len(blocks) * 2 == GUIDE.count("```")
    for name, language, text in blocks:
        if language != "console":
            write(name, text)
            continue
        for command, shown in re.findall(r"(?ms)^\$ pitcheck (.*?)\n(.*?)(?=^\$ |\Z)", text):
            output = pitcheck(command)
            pattern = ".*".join(re.escape(" ".join(piece.split())) for piece in re.split(r"(?m)^\.\.\.$", shown))
            assert re.fullmatch(pattern, output.flat), f"{command}\n{output.text}"
            assert output.code == ("errors.yaml" in command), command

    assert pitcheck("rules lint circular.yaml limits.yaml").flat == "2 packs checked: 0 errors, 0 notices."
    write("later/positions.csv", "date,account,symbol,quantity\n2026-10-30,OLD,VXF27,52000\n2027-03-08,W,WGH27,-601\n")
    assert pitcheck("run exports later --rules circular.yaml --rules widgets.yaml --out report").code == 1
    result = json.loads(Path("report/results.json").read_text(encoding="utf-8"))
    assert not result["gaps"]
    assert {(f["rule"], f["subject"], f["outcome"]) for f in result["findings"] if f["outcome"] != "reportable"} == {
        ("house.vx.desk-limit", "VOL-DESK", "violation"),
        ("vx.accountability.all-months", "OLD", "accountability"),
        ("vx.accountability.all-months", "FUND-7", "warning"),
        ("wg.limit.spot-month", "W", "violation"),
    }
