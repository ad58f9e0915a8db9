"""Findings as rows and columns, the same in findings.csv and in the workbook."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker._render.batches import Batch, concat, join_evidence, join_lists
from checker._result.finding import SourceRow
from checker._result.result import Result

COLUMNS = (
    "number", "date", "outcome", "rule", "title", "authority", "subject", "subject_type", "accounts", "product",
    "expiry", "side", "observed", "threshold", "excess", "unit", "message", "cite", "stale", "unconfirmed", "evidence",
    "evidence_rows", "id", "case", "since", "priority", "team", "tags",
)  # fmt: skip
NUMBERS = frozenset({"number", "observed", "threshold", "excess", "evidence_rows", "priority"})

CELL_LIMIT = 32_000
"""Excel holds 32,767 characters in a cell, and spills a longer one of a CSV file into the next row."""
_CUT = " ... (cut short; results.json has it all)"


def cells(result: Result, batch: Batch) -> Batch:
    """Returns each of `COLUMNS` as text, null where blank."""
    joined = {name: join_lists(batch[name], batch[name].flatten(), "; ") for name in ("accounts", "tags")}
    joined["evidence"] = join_evidence(result, batch["evidence"], _row_prefix, "", "; ")
    joined |= {name: pc.if_else(batch[name], "yes", "no") for name in ("stale", "unconfirmed")}
    return {name: _cut_to_fit((batch | joined)[name].cast(pa.string())) for name in COLUMNS}


def source_name(row: SourceRow) -> str:
    """Returns a row's file, with its sheet in brackets if it has one."""
    return row.file if row.sheet is None else f"{row.file}[{row.sheet}]"


def _row_prefix(row: SourceRow) -> str:
    return f"{source_name(row)}:".encode("utf-8", "backslashreplace").decode()


def _cut_to_fit(texts: Any) -> Any:
    # Measured in bytes, which are never fewer than Excel's characters.
    too_long = pc.greater(pc.binary_length(texts), CELL_LIMIT)
    if not pc.any(too_long).as_py():
        return texts
    starts = pc.if_else(
        pc.string_is_ascii(texts),
        pc.utf8_slice_codeunits(texts, 0, CELL_LIMIT),
        pc.utf8_slice_codeunits(texts, 0, CELL_LIMIT // 2),
    )
    return pc.if_else(pc.equal(starts, texts), texts, concat(starts, _CUT))
