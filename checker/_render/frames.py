"""A result as DataFrames, with the columns of results.json."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from checker._result.finding import SourceRow
from checker._result.result import Result

_FINDINGS = (
    "id", "rule", "outcome", "date", "subject", "accounts", "product", "expiry", "side", "observed", "threshold",
    "unit", "message", "cite", "stale", "unconfirmed", "evidence", "evidence_rows",
)  # fmt: skip
_COVERAGE = (
    "rule", "title", "status", "needs", "stale", "unconfirmed", "in_scope", "passed", "flagged", "exempt",
    "not_checked",
)  # fmt: skip


def findings(result: Result) -> pd.DataFrame:
    """Returns a row for each finding."""
    return _frame(result.findings, _FINDINGS)


def gaps(result: Result) -> pd.DataFrame:
    """Returns a row for each gap."""
    return _frame(result.gaps, ("code", "rule", "message", "rows", "evidence"))


def coverage(result: Result) -> pd.DataFrame:
    """Returns a row for each rule."""
    return _frame(result.coverage, _COVERAGE)


def margin(result: Result) -> pd.DataFrame:
    """Returns a row for each account and date."""
    return _frame(result.margin, ("date", "account", "account_type", "initial", "maintenance", "charged", "equity"))


def _frame(records: Iterable[object], columns: Sequence[str]) -> pd.DataFrame:
    rows = [[_cell(getattr(record, name)) for name in columns] for record in records]
    frame = pd.DataFrame(rows, columns=list(columns))
    return frame.assign(date=pd.to_datetime(frame["date"])) if "date" in columns else frame


def _cell(value: Any) -> Any:
    if isinstance(value, SourceRow):
        return {"file": value.file, "line": value.line, **({"sheet": value.sheet} if value.sheet else {})}
    if isinstance(value, tuple):
        return [_cell(item) for item in value]
    return str(value) if isinstance(value, str) else value
