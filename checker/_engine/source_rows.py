"""The rows behind the leading findings and the gaps, each as one line for the report to show."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from operator import itemgetter

from checker._core.formatting import format_plain
from checker._core.spelling import Spelling
from checker._core.tables import FEED_SHIFT, INSTANT, RENAMED, SCHEMAS
from checker._prepare.run import StagedRun, to_datetime
from checker._result.coverage import Gap
from checker._result.finding import Finding, SourceRow
from checker._sql.database import BIG, Row
from checker._sql.relation import Relation

_FINDINGS_EACH = 200
"""Of one rule and outcome."""
_ROWS_EACH = 20
_ROWS_OF_A_LINE = 4
_ZERO = Decimal(0)
_RANK = itemgetter(0, 1)
_LABELS = {**RENAMED, "spelling": "contract"}


class LeadingRows:
    """The first rows of the findings with the largest excess, for each rule and outcome."""

    def __init__(self) -> None:
        self._leading: dict[tuple[str, str], list[tuple[Decimal, str, Sequence[SourceRow]]]] = defaultdict(list)

    def consider(self, finding: Finding) -> None:
        entries = self._leading[finding.rule, finding.outcome]
        entries.append((-(finding.excess or _ZERO), finding.id, finding.evidence))
        if len(entries) > 10 * _FINDINGS_EACH:
            entries[:] = sorted(entries, key=_RANK)[:_FINDINGS_EACH]

    def rows(self) -> set[SourceRow]:
        kept = (entry for entries in self._leading.values() for entry in sorted(entries, key=_RANK)[:_FINDINGS_EACH])
        return {row for _, _, evidence in kept for row in evidence[:_ROWS_EACH]}


def describe_rows(run: StagedRun, rows: Collection[SourceRow], gaps: Iterable[Gap]) -> dict[SourceRow, str]:
    """Returns these rows, and the first of each gap's, as they were understood."""
    wanted = {*rows, *(row for gap in gaps for row in gap.evidence[:_ROWS_EACH])}
    if not (refs := run.refs_of(wanted)):
        return {}
    cited = run.db.load("cited_rows", ([ref] for ref in refs), ref=BIG)
    feeds = [run.feeds[number] for number in {ref >> FEED_SHIFT for ref in refs}]
    found: dict[SourceRow, list[str]] = defaultdict(list)
    for table in sorted({feed.table for feed in feeds}):
        for ref, text in _describe_table(run, table, cited):
            found[run.source_row(ref)].append(text)
    texts = {row: "; ".join(parts[:_ROWS_OF_A_LINE]) for row, parts in found.items()}
    if any(feed.rejected for feed in feeds):
        query = f"SELECT t.ref, t.reason FROM {run.staged['rejected']} t SEMI JOIN {cited} q ON q.ref = t.ref"
        texts.update((run.source_row(row["ref"]), f"not read: {row['reason']}") for row in run.db.rows(query))
    return texts


def _describe_table(run: StagedRun, table: str, cited: Relation) -> Iterator[tuple[int, str]]:
    fields = [field for field in list(SCHEMAS[table])[2:] if field.name in run.supplied[table]]
    columns = [(field.name, field.type == INSTANT) for field in fields]
    names = ", ".join(f"t.{name}" for name in ("ref", *(field.name for field in fields)))
    seen: Counter[int] = Counter()
    query = f"SELECT {names} FROM {run.staged[table]} t SEMI JOIN {cited} q ON q.ref = t.ref ORDER BY t.row_id"
    for row in run.db.rows(query):
        seen[row["ref"]] += 1
        if seen[row["ref"]] <= _ROWS_OF_A_LINE:
            yield row["ref"], ", ".join(_describe_cells(run, columns, row))


def _describe_cells(run: StagedRun, columns: Sequence[tuple[str, bool]], row: Row) -> Iterator[str]:
    for name, is_instant in columns:
        value = row[name]
        if value is None or (name in ("longs", "shorts") and not value):
            continue
        if is_instant:
            value = to_datetime(value, run.contracts.home.zone).isoformat(" ")
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        elif name == "spelling":
            value = Spelling.parse(value)
        text = format_plain(value) if isinstance(value, Decimal) else str(value)
        yield f"{_LABELS.get(name, name)} {text}"
