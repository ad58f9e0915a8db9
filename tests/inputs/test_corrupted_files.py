"""Whatever is done to a file, it is read or clearly refused."""

import gzip
import io
import os
import random
import zipfile

import pytest

from checker._core.errors import PitcheckError, problems_of
from tests.inputs.helpers import DAY, POSITIONS, fix, parquet, workbook, zipped
from tests.inputs.statements import ACTIVITY, FLEX, HISTORY, RECORDS

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("PITCHECK_MANGLE_ROUNDS", "30"))

TRADES = """\
Report of 21.06.2011
Trade ID;Date;Time;Acct;Product;Expiry;B/S;Qty;Price;status;reported_at;note
1;21.06.2011;10:00:00;Société;GV;Jul-11;B;1.200;18,95;new;10:05;"two
lines"
2;02.06.2011;1:00 PM;B;GV;201108;S;(1);18,96;bust;;
Total;;;;;;;1.199;;;;
"""
HELD = POSITIONS + '2005-02-01,A,VT,2005-03,"1,000"\n2005-02-01,B,VT,2005-06,-2\n'
BOOK = workbook({"A": [POSITIONS.strip().split(","), [DAY, 1, "VT", "2005-03", 1.5], [DAY, "B", "VT", DAY, "2"]]})
SAMPLES = {
    "trades.csv": TRADES,
    "positions.csv": HELD,
    "links.csv": "parent,child,relation,percent,from\nP,Q,owns,10,2005-01-01\nP,R,controls\n",
    "a.log": fix("9=5 10=001", "17=E2 20=2 19=E1", "17=P 442=3", "17=L 442=2 527=P", "35=D 11=O 38=1")
    + "8=FIX.4.4|35=AE|571=R|55=VXZ6|32=5|31=1|60=20261028-15:00:00|54=1|1=A|54=2|448=B|452=24|\n",
    "flex.xml": FLEX,
    "activity.csv": ACTIVITY,
    "CFE_H25_VX.csv": HISTORY,
    "ltr.txt": RECORDS,
    "positions.csv.gz": gzip.compress(HELD.encode(), mtime=0),
    "positions.zip": zipped({"positions.csv": HELD}),
    "positions.parquet": parquet({"date": [DAY], "account": ["A"], "symbol": ["VTH05"], "quantity": [1.5]}),
    "positions.xlsx": BOOK,
    "sheet.xlsx": BOOK,
}
MARKS = [
    *(bytes([byte]) for byte in b'",;|\n\r\t =<>-.:09e\0\1\xff'),
    b"\xef\xbb\xbf",
    b"8=FIX.4.2|",
    b"9" * 30,
    "é".encode(),
]


def mangled(content, chance):
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 0, 1, 1, 1, 5, 40, len(content)])
        content = (
            content[:start] + chance.choice([b"", content[start:end] * 2, *chance.sample(MARKS, 3)]) + content[end:]
        )
    return content


def mangled_inside(content, chance):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice(["xl/worksheets/sheet1.xml"] * 3 + ["xl/workbook.xml", "xl/sharedStrings.xml"])
    return zipped({**parts, name: mangled(parts[name], chance)})


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mangled_file_is_read_or_refused_with_its_name_and_a_fix(read, name):
    sample = SAMPLES[name] if isinstance(SAMPLES[name], bytes) else SAMPLES[name].encode()
    for seed in range(ROUNDS):
        content = (mangled_inside if name == "sheet.xlsx" else mangled)(sample, random.Random(f"{name}{seed}"))
        try:
            found = read({name: content})
        except PitcheckError as error:
            assert all(problem.file.startswith(name) and problem.fix for problem in problems_of(error))
            continue
        assert found.feeds or found.unread
        assert all("; " in cause for cause in found.rows("rejected", "cause"))
        for table in found.inputs.tables.keys() & {"positions", "trades"}:
            assert "-" not in found.rows(table, "account") + found.rows(table, "spelling")
