"""The rows behind the leading findings and the gaps, each as one line for the report to show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from operator import itemgetter
from typing import Any

from checker._checks.context import RunContext, on_clock
from checker._core.formatting import format_plain
from checker._core.tables import FEED_SHIFT, INSTANT, RENAMED, SCHEMAS, SPELLING_JOIN
from checker._result.finding import Finding, SourceRow
from checker._sql.database import BIG
from checker._sql.parallel import together

_FINDINGS_EACH = 200
"""Of one rule and outcome."""
_ROWS_EACH = 20
_ROWS_OF_A_LINE = 4
_ZERO = Decimal(0)
_RANK = itemgetter(0, 1)
_LABELS = {**RENAMED, "spelling": "contract"}
_COLUMNS = {
    table: [(field.name, _LABELS.get(field.name, field.name), field.type == INSTANT) for field in list(schema)[2:]]
    for table, schema in SCHEMAS.items()
}


class Quoter:
    def __init__(self, run: RunContext) -> None:
        self._run = run
        self._wanted: set[SourceRow] = set()

    def watch(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        """Passes findings on, noting the rows of those with the largest excess for each rule and outcome."""
        leading: dict[tuple[str, str], list[tuple[Decimal, str, Sequence[SourceRow]]]] = defaultdict(list)
        for finding in findings:
            entries = leading[finding.rule, finding.outcome]
            entries.append((-(finding.excess or _ZERO), finding.id, finding.evidence))
            if len(entries) > 10 * _FINDINGS_EACH:
                entries[:] = sorted(entries, key=_RANK)[:_FINDINGS_EACH]
            yield finding
        for entries in leading.values():
            self._wanted.update(
                place for _, _, places in sorted(entries, key=_RANK)[:_FINDINGS_EACH] for place in places[:_ROWS_EACH]
            )

    def rows(self) -> dict[SourceRow, str]:
        run = self._run
        self._wanted.update(place for gap in run.gaps for place in gap.evidence[:_ROWS_EACH])
        feeds = defaultdict(list)
        for feed in run.feeds:
            feeds[feed.file, feed.sheet].append(feed)
        refs = [(feed, feed.number << FEED_SHIFT | p.line) for p in self._wanted for feed in feeds[p.file, p.sheet]]
        if not refs:
            return {}
        run.db.put("quoted", ([ref] for _, ref in refs), ref=BIG)
        lines: dict[str, list[tuple[int, str]]] = {table: [] for table in sorted({feed.table for feed, _ in refs})}
        together(run.db, *(partial(self._fetch, table, found) for table, found in lines.items()))
        quoted: dict[SourceRow, list[str]] = defaultdict(list)
        for ref, line in chain.from_iterable(lines.values()):
            quoted[run.place(ref)].append(line)
        texts = {place: "; ".join(found[:_ROWS_OF_A_LINE]) for place, found in quoted.items()}
        if any(feed.rejected for feed, _ in refs):
            for row in run.db.rows("SELECT t.ref, t.reason FROM rejected_in t SEMI JOIN quoted q ON q.ref = t.ref"):
                texts[run.place(row["ref"])] = f"not read: {row['reason']}"
        return texts

    def _fetch(self, table: str, lines: list[tuple[int, str]]) -> None:
        columns = [column for column in _COLUMNS[table] if column[0] in self._run.supplied[table]]
        names = ", ".join(f"t.{name}" for name in ("ref", *(column[0] for column in columns)))
        seen: Counter[int] = Counter()
        query = f"SELECT {names} FROM {table}_in t SEMI JOIN quoted q ON q.ref = t.ref ORDER BY t.row_id"
        for row in self._run.db.rows(query):
            seen[row["ref"]] += 1
            if seen[row["ref"]] <= _ROWS_OF_A_LINE:
                lines.append((row["ref"], self._line(columns, row)))

    def _line(self, columns: Sequence[tuple[str, str, bool]], row: dict[str, Any]) -> str:
        cells = []
        for name, label, is_instant in columns:
            value = row[name]
            if value is None or (name in ("longs", "shorts") and not value):
                continue
            if is_instant:
                value = on_clock(value, self._run.contracts.home.zone).isoformat(" ")
            elif isinstance(value, bool):
                value = "yes" if value else "no"
            text = format_plain(value) if isinstance(value, Decimal) else str(value).replace(SPELLING_JOIN, " ")
            cells.append(f"{label} {text}")
        return ", ".join(cells)
