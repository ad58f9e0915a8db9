"""Both engines give the same answers. Run with `pytest -m spark`."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from checker._checks.registry import KINDS
from checker._config import Config
from checker._engine.pipeline import run_pipeline
from checker._engine.request import Request
from checker._inputs.model import Source
from tests.engine.every_kind import essence, write_every_kind

pytestmark = pytest.mark.spark

QUICK = {"spark.sql.shuffle.partitions": 2}


def as_partitioned_parquet(file):
    names = file.read_text().partition("\n")[0].split(",")
    text = pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()))
    pq.write_to_dataset(
        pyarrow.csv.read_csv(file, convert_options=text), file.with_suffix(""), ["symbol"], max_rows_per_group=20
    )
    file.unlink()


def test_every_kind_gives_the_same_on_both_engines(tmp_path):
    rulebook, tmp_path = write_every_kind(tmp_path)
    for name in ("trades", "positions-faulty"):
        as_partitioned_parquet(tmp_path / f"{name}.csv")
    request = Request([Source(tmp_path)], rulebook, Config(spark={"settings": QUICK}), for_ledger=True)

    duck = run_pipeline(request)
    assert {duck.rules[finding.version].kind for finding in duck.findings} == set(KINDS)
    assert duck.margin

    assert essence(run_pipeline(replace(request, engine="spark"))) == essence(duck)
