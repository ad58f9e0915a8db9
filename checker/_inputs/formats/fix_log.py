"""FIX 4.2 and 4.4 logs, as trades and orders. The rows wait in a scratch file until the whole log has been seen."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from checker._core.formatting import pluralize
from checker._inputs.columns import COLUMNS, ID_COLUMNS, NEEDS
from checker._inputs.discovery.files import Document
from checker._inputs.extract import CAUSE, LINE, ORDINAL, REASON, Extract, Piece, ReadContext, fixed_layout
from checker._inputs.formats import fix_rows
from checker._inputs.formats.fix_amendments import AmendmentResolver, Fill, with_original_id
from checker._inputs.formats.fix_fields import Messages
from checker._inputs.formats.fix_rows import ORDER, PARENT, REFERS_TO, REPORT, RESENT, SCHEMAS
from checker._inputs.formats.text import Block, Text
from checker._inputs.locale_inference import DecimalMark, FormatHint
from checker._inputs.parallel import in_order
from checker._result.feed import FeedFormat

_ORDER_TERMS = ("order_id", "account", *fix_rows.SERIES, "side", "quantity", "price")
_NO_LEGS = "a spread was filled and its legs are not in the log; ask for a drop copy that reports each leg"


class _Spill:
    """One table's rows on disk, a batch for each block of the log."""

    def __init__(self, table: str, scratch: Path) -> None:
        handle, self._path = tempfile.mkstemp(prefix="fix-", dir=scratch)
        os.close(handle)
        self.table, self.rows, self.filled = table, 0, set[str]()

    def writer(self) -> pa.ipc.RecordBatchStreamWriter:
        return pa.ipc.new_stream(self._path, SCHEMAS[self.table])

    def record(self, batch: pa.RecordBatch) -> None:
        self.rows += batch.num_rows
        self.filled.update(name for name in batch.schema.names if batch[name].null_count < batch.num_rows)

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        with pa.OSFile(self._path) as file:
            yield from (batch for batch in pa.ipc.open_stream(file) if batch.num_rows)

    def where(self, chosen: Callable[[pa.RecordBatch], pa.Array], *names: str) -> pa.Table:
        schema = pa.schema(map(SCHEMAS[self.table].field, names or SCHEMAS[self.table].names))
        return pa.Table.from_batches((batch.select(schema.names).filter(chosen(batch)) for batch in self), schema)

    def repeats(self) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
        """Returns the ordinals of the rows that repeat an earlier one, and the ids of those that differ from one."""
        name = ID_COLUMNS[self.table]
        ids = self.where(lambda batch: pc.invert(batch[PARENT]), name)[name].drop_null().value_counts()
        twice = ids.field("values").filter(pc.greater(ids.field("counts"), 1))
        terms = [column for column in SCHEMAS[self.table].names if column not in (LINE, ORDINAL, RESENT)]
        same_id = self.where(lambda batch: pc.and_not(_among(batch[name], twice), batch[PARENT]), ORDINAL, *terms)
        firsts = same_id.group_by(terms, use_threads=False).aggregate([(ORDINAL, "min")])
        resent = same_id[ORDINAL].filter(pc.invert(_among(same_id[ORDINAL], firsts[f"{ORDINAL}_min"])))
        # The two sides of one report share an id, and so may the legs of a spread.
        variants = firsts.group_by([name, "account", "side", "expiry"], use_threads=False).aggregate(
            [([], "count_all")]
        )
        return resent, variants[name].filter(pc.greater(variants["count_all"], 1))


def read(document: Document, source: Text, context: ReadContext) -> list[Extract]:
    """Returns the log's trades and its orders, as an extract each."""

    def parse(numbered: tuple[int, Block]) -> tuple[pa.RecordBatch, pa.RecordBatch, Counter[str]]:
        offset, messages, settings = numbered[0], Messages(numbered[1]), context.settings.fix
        counts = Counter(all=len(messages), invalid=messages.count_invalid(), unread=fix_rows.unread_orders(messages))
        return fix_rows.fills(messages, offset, settings), fix_rows.orders(messages, offset, settings), counts

    fills, orders, counts = _Spill("trades", context.scratch), _Spill("orders", context.scratch), Counter[str]()
    with fills.writer() as fill_file, orders.writer() as order_file, ThreadPoolExecutor(2) as pool:
        for block_fills, block_orders, block_counts in in_order(pool, parse, _blocks_with_offsets(source), 2):
            for spill, file, batch in ((fills, fill_file, block_fills), (orders, order_file, block_orders)):
                spill.record(batch)
                file.write_batch(batch)
            counts += block_counts
    how = ["FIX", *source.how, pluralize(counts["all"], "message")]
    if counts["invalid"]:
        how.append(f"{counts['invalid']:,} with a wrong or missing length or checksum, read anyway")
    if counts["unread"]:
        how.append(
            f"{pluralize(counts['unread'], 'order change or spread order', 'order changes and spread orders')} not read"
        )
    extracts = [_orders(orders, document, how, context)] if orders.rows or document.table == "orders" else []
    if fills.rows or not extracts or document.table == "trades":
        extracts.insert(0, _trades(fills, document, how, context))
    return extracts


def _blocks_with_offsets(source: Text) -> Iterator[tuple[int, Block]]:
    offset = 0
    for block in source.blocks(marker=b"8=FIX"):
        yield offset, block
        offset += len(block.content) + 64


def _among(column: pa.Array, *sets: pa.ChunkedArray | pa.Array) -> pa.Array:
    chunks = [chunk for values in sets for chunk in getattr(values, "chunks", [values])]
    return pc.is_in(column, pa.chunked_array(chunks, column.type).drop_null())


def _trades(spill: _Spill, document: Document, how: Sequence[str], context: ReadContext) -> Extract:
    def amends(batch: pa.RecordBatch) -> pa.Array:
        return pc.or_(pc.is_in(batch["status"], pa.array(["bust", "correct"])), batch[fix_rows.RESTATED])

    (resent, repeated), pointers = spill.repeats(), spill.where(amends, "trade_id", REFERS_TO)

    def is_involved(batch: pa.RecordBatch) -> pa.Array:
        named = (_among(batch[name], repeated, *pointers.columns) for name in ("trade_id", REPORT, "group_id"))
        involved_rows = pc.or_(amends(batch), pc.and_not(reduce(pc.or_, named), batch[PARENT]))
        return pc.and_not(pc.and_(involved_rows, batch[CAUSE].is_null()), _among(batch[ORDINAL], resent))

    involved = spill.where(is_involved) if len(repeated) or pointers.num_rows else SCHEMAS["trades"].empty_table()
    resolver = AmendmentResolver(originals=context.originals, counts=Counter(resend=len(resent)))
    resolver.resolve(involved.to_pylist())
    parents, lone = _parents(spill)

    def rows() -> list[Fill]:
        return [*resolver.kept, *(with_original_id(fill, context.originals) for fill in resolver.unmatched), *lone]

    notes = [f"{pluralize(count, noun)} counted once" for noun, count in resolver.counts.items() if count]
    if parents > len(lone):
        notes.append(f"{pluralize(parents - len(lone), 'spread')} counted by the legs")
    return _extract(spill, (involved[ORDINAL], resent), rows, document, [*how, *notes], context)


def _parents(spill: _Spill) -> tuple[int, list[Fill]]:
    """Returns how many spreads were filled, and as rejected rows those whose legs are nowhere."""
    if ORDER not in spill.filled:
        return 0, []
    parents = spill.where(lambda batch: pc.and_(batch[PARENT], pc.equal(batch["status"], "new")))
    legs = spill.where(lambda batch: pc.and_not(batch[ORDER].is_valid(), batch[PARENT]), "trade_id", "group_id", ORDER)
    linked = [_among(parents[name], legs["group_id"], legs["trade_id"]) for name in ("trade_id", REPORT)]
    lone = parents.filter(pc.invert(reduce(pc.or_, linked, _among(parents[ORDER], legs[ORDER]))))
    unreadable = {CAUSE: _NO_LEGS, REASON: "the message is a spread's parent", "symbol": None}
    return parents.num_rows, [parent | unreadable for parent in lone.to_pylist()]


def _orders(spill: _Spill, document: Document, how: Sequence[str], context: ReadContext) -> Extract:
    """Returns the extract of orders, with resends counted once.

    A resend whose time differs has only a sending time to go by.
    """
    resent, repeated = spill.repeats()
    same_id = spill.where(lambda batch: pc.and_not(_among(batch["order_id"], repeated), _among(batch[ORDINAL], resent)))
    kept: list[Fill] = []
    seen = set()
    for order in sorted(same_id.to_pylist(), key=lambda order: order[RESENT]):
        terms = (*(order[name] for name in _ORDER_TERMS), str(order["time"])[:8])
        kept += [] if order[RESENT] and terms in seen else [order]
        seen.add(terms)
    resends = len(resent) + same_id.num_rows - len(kept)
    notes = [f"{pluralize(resends, 'resend')} counted once"] if resends else []
    return _extract(spill, (same_id[ORDINAL], resent), lambda: kept, document, [*how, *notes], context)


def _extract(
    spill: _Spill,
    replaced: Sequence[pa.ChunkedArray],
    replacements: Callable[[], list[Fill]],
    document: Document,
    how: list[str],
    context: ReadContext,
) -> Extract:
    supplied = spill.filled | {name for need in NEEDS[spill.table] for name in need[0]}
    if (
        "account" not in spill.filled
        and "account" in context.settings.conventions(document.name, None, spill.table).constants
    ):
        supplied.remove("account")
    layout = fixed_layout(
        spill.table, document.name, [n for n in COLUMNS[spill.table] if n in supplied], context.settings
    )
    names = [*layout.indexes, LINE, ORDINAL, CAUSE, REASON]

    def pieces() -> Iterator[Piece]:
        done = 0
        for batch in spill:
            done += batch.num_rows
            kept = batch.select(names).filter(pc.invert(pc.or_(batch[PARENT], _among(batch[ORDINAL], *replaced))))
            if kept.num_rows:
                yield Piece(kept.slice, done / spill.rows)
        if rows := replacements():
            yield Piece(pa.RecordBatch.from_pylist(rows, SCHEMAS[spill.table]).select(names).slice, 1)

    return Extract(
        format=FeedFormat.FIX,
        layout=layout,
        pieces=pieces,
        how=how,
        hint=FormatHint(decimal_mark=DecimalMark.POINT),
        zone="UTC",
    )
