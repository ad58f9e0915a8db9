from datetime import UTC, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
from hypothesis import given, settings
from hypothesis import strategies as st

from checker._core.spelling import Spelling
from checker._core.tables import SCHEMAS
from checker._services.evidence import extracts
from checker._services.evidence.manifest import Extract, Original, Part, Settings

TEXT = st.text("='-@\"\n\r\t, aé0", min_size=1, max_size=5)
ROW = st.fixed_dictionaries(
    {
        "ref": st.integers(1, 10**6),
        "instant": st.integers(10**18, 2 * 10**18) | st.integers(10**7, 2 * 10**7).map(lambda n: n * 10**11),
        "account": TEXT,
        "spelling": st.builds(Spelling, TEXT, *[st.just("") | TEXT] * 5).map(lambda spelling: spelling.staged),
        "price": st.none() | st.decimals(-1000, 1000, places=16),
        "reported_at": st.none(),
        "stub": st.none() | st.booleans(),
    }
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(ROW, min_size=1, max_size=4))
def test_rows_come_back_from_their_csv_file_exactly(tmp_path_factory, rows):
    folder, names = tmp_path_factory.mktemp("rows"), [name for name in SCHEMAS["trades"].names if name in rows[0]]
    table = pa.Table.from_pylist(rows, pa.schema([SCHEMAS["trades"].field(name) for name in names]))
    original = Original("=trades.csv", None, "trades", 0, "")
    extracts.write_csv(extracts.as_text(table, {0: original}, "America/Chicago"), folder / "trades.csv")
    taken = (Extract("trades", tuple(names[1:]), len(rows), "trades.csv"),)
    usual = Settings(Decimal(1), (), (), ())
    part = Part(
        run=1,
        run_id="",
        recorded_at=datetime.now(UTC),
        head="",
        pitcheck="",
        days=(),
        first_day=None,
        last_day=None,
        closes=(),
        settings=usual,
        packs=(),
        originals=(original,),
        extracts=taken,
        findings="",
        person=None,
    )
    (file,) = extracts.restage(part, folder, folder).tables["trades"].files
    assert pq.read_table(file).select(names).to_pylist() == rows
