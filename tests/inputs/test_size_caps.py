import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from checker._inputs import size_caps
from tests.inputs.helpers import POSITIONS, save, workbook, zipped
from tests.inputs.statements import FLEX

ROW = "2005-02-01,A,VT,2005-03,1\n"
CELL = b"<c><v>1</v></c>"
SHEET = [POSITIONS.strip().split(","), ROW.strip().split(",")]

# Each folder is read by one process that cannot grow by more than this, so a bomb that went off would end it.
CAPPED = """
import pathlib, sys
from checker._core.errors import PitcheckError
from checker._inputs.model import Source
from checker._inputs.reader import read_inputs
from checker._inputs.settings import ReadSettings
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
for folder in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    try:
        read_inputs([Source(folder / "in")], ReadSettings("UTC"), folder / "scratch")
    except PitcheckError as error:
        print(folder.name, str(error).splitlines()[0][:300], sep="\\t")
"""


def with_part(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return zipped(
            {own: change(archive.read(own)) if own == name else archive.read(own) for own in archive.namelist()}
        )


def past_the_limits():
    padding = b"\n" * size_caps.MB
    entities = '<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
    nested = zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"positions.csv": POSITIONS})})})})
    return {
        "cell": ("positions.csv", POSITIONS + ROW + ROW.replace("A", "A" * 10_001), ":3: the account cell is longer"),
        "line": ("positions.csv", POSITIONS + ROW + "x" * 3 * size_caps.MB, ":3: this line is longer"),
        "first line": ("positions.csv", "x," * 5 * size_caps.MB, "limit"),
        "quote": ("positions.csv", POSITIONS + '"' + ROW * 500_000, ":2: a quote opens here"),
        "columns": ("positions.csv", POSITIONS.replace("\n", ",x" * 2000 + "\n"), ":1: there are 2,005 columns"),
        "wide row": ("positions.csv", POSITIONS + ROW + "1," * 5000 + "\n", ":3: there are 5,001 columns"),
        "gzip": ("positions.csv.gz", gzip.compress(padding) * 10_000, "250 times its size"),
        "zip": ("day.zip", zipped({"positions.csv": padding * 70}), "250 times its size"),
        "many small bombs": ("a.zip", zipped({f"{n}.gz": gzip.compress(padding) * 30 for n in range(3)}), "250 times"),
        "nested archives": ("day.zip", nested, "3 deep"),
        "entities": ("a.xml", entities + FLEX, "DOCTYPE"),
        "nested elements": ("a.xml", "<FlexQueryResponse>" + "<a>" * 100_000, "50 deep"),
        "element": ("a.xml", '<FlexQueryResponse a="' + "x\n" * 3 * size_caps.MB, "an element is longer"),
        "far cell": (
            "a.xlsx",
            workbook({"A": SHEET}, lambda book: book.worksheets()[0].write("XFD1048576", 1)),
            "spans 1,048,576 rows by 16,384 columns",
        ),
        "far cell with no address": (
            "a.xlsx",
            with_part(
                workbook({"A": SHEET}),
                "xl/worksheets/sheet1.xml",
                lambda xml: xml.replace(b"</sheetData>", b'<row r="999999">%b</row></sheetData>' % (CELL * 1500)),
            ),
            "spans 999,999 rows by 1,500 columns",
        ),
        "padded sheet": (
            "a.xlsx",
            with_part(workbook({"A": SHEET}), "xl/worksheets/sheet1.xml", lambda xml: xml + padding * 70),
            "250 times its size",
        ),
        "repeated text": (
            "a.xlsx",
            workbook({"A": [*SHEET, *[["x" * 32_000] * 10] * 4000]}),
            "more text than the limit",
        ),
        "claimed texts": (
            "a.xlsx",
            with_part(workbook({"A": SHEET}), "xl/sharedStrings.xml", lambda xml: xml.replace(b't="', b't="40000000')),
            "damaged",
        ),
        "sheet entities": (
            "a.xlsx",
            with_part(workbook({"A": SHEET}), "xl/sharedStrings.xml", lambda xml: entities.encode() + xml),
            "DOCTYPE",
        ),
    }


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    root, cases = tmp_path_factory.mktemp("limits"), past_the_limits()
    for case, (name, content, _) in cases.items():
        save(root / case / "in", {name: content})
    done = subprocess.run([sys.executable, "-c", CAPPED, root], capture_output=True, text=True, check=True)
    said = dict(line.split("\t") for line in done.stdout.splitlines())
    return {case: (said.get(case, "it was read"), name, cause) for case, (name, _, cause) in cases.items()}


@pytest.mark.slow
def test_past_each_limit_the_file_is_refused_by_name_under_a_cap_on_memory(outcomes):
    assert {
        case: said for case, (said, name, cause) in outcomes.items() if not said.startswith(name) or cause not in said
    } == {}


def test_a_long_cell_that_is_not_read_does_no_harm(read):
    content = POSITIONS.replace("\n", ",note\n") + ROW.replace("\n", f',"{"x" * 500_000}"\n')
    assert read({"positions.csv": content}).rows(columns="longs") == ["1"]
