"""The pages on input files say what the readers do."""

import re

import pytest

from checker._config import load_config
from checker._inputs.columns import COLUMNS
from checker._inputs.settings import PROPERTIES, ReadSettings
from tests.conftest import ROOT

PAGES = {name: (ROOT / "docs" / name).read_text("utf-8") for name in ("inputs.md", "formats.md")}
EXAMPLES = [example for page in PAGES.values() for example in re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)]


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_each_example_is_a_valid_config(tmp_path, example):
    (tmp_path / "pitcheck.yaml").write_text(example, encoding="utf-8")
    assert ReadSettings.from_config(load_config(tmp_path / "pitcheck.yaml").reading, None, "UTC").reading


def test_every_column_and_setting_is_named():
    names = {*PROPERTIES["files"]["additionalProperties"]["properties"], *(n for own in COLUMNS.values() for n in own)}
    assert {name for name in names if not re.search(f"`{name}`| {name}:", PAGES["inputs.md"])} == set()
