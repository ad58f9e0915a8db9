"""A file of CFTC large-trader records, as positions."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker._core.formatting import pluralize
from checker._inputs.discovery.files import Document
from checker._inputs.extract import CAUSE, LINE, ORDINAL, REASON, Extract, ReadContext, fixed_layout, pieces_of
from checker._inputs.formats.large_trader import (
    FIELDS,
    FORMS,
    TOO_LONG,
    WIDTH,
    describe_columns,
    exchange_named,
    product_named,
)
from checker._inputs.formats.text import Text, cut_at, line_ends
from checker._inputs.settings import LargeTraderSettings
from checker._result.feed import FeedFormat


def read(document: Document, source: Text, context: ReadContext) -> Extract:
    """Returns the extract of positions in futures and options.

    A correction replaces the records before it, and a deletion leaves a position of zero.
    """
    records = pa.Table.from_batches(list(_slice_records(source)))
    wanted = records.filter(pc.or_(pc.equal(records["report"], "RP"), records[CAUSE].is_valid()))
    how = ["CFTC large-trader records", *source.how]
    if others := records.num_rows - wanted.num_rows:
        how.append(f"{pluralize(others, 'record')} of deliveries or exchanges left out")
    keys = ["firm", "account", "day", "exchange", "commodity", "expiry", "put_call", "strike"]
    amended = wanted.filter(pc.and_(pc.is_in(wanted["action"], pa.array(["C", "D"])), wanted[CAUSE].is_null()))
    if amended.num_rows:
        how.append(f"{pluralize(amended.num_rows, 'correction or deletion', 'corrections and deletions')} applied")
        last = amended.group_by(keys).aggregate([(LINE, "max")])
        wanted = wanted.join(last, keys).sort_by(LINE)
        current = pc.greater_equal(wanted[LINE], wanted[f"{LINE}_max"].fill_null(0))
        wanted = wanted.filter(pc.or_(current, wanted[CAUSE].is_valid()))
    deleted = pc.equal(wanted["action"], "D")
    rows = {
        "date": wanted["day"],
        "account": wanted["account"],
        **_instrument(wanted, context.settings.large_trader),
        "long": pc.if_else(deleted, "0", wanted["longs"]),
        "short": pc.if_else(deleted, "0", wanted["shorts"]),
    }
    layout = fixed_layout("positions", document.name, list(rows), context.settings)
    rows |= {LINE: wanted[LINE], ORDINAL: wanted[LINE], CAUSE: wanted[CAUSE], REASON: wanted[REASON]}
    return Extract(format=FeedFormat.LARGE_TRADER, layout=layout, pieces=pieces_of(pa.table(rows)), how=how)


def _instrument(records: pa.Table, codes: LargeTraderSettings) -> dict[str, pa.Array]:
    """Returns the columns that name each record's contract."""

    def named(field: str, name_of: Callable[[str, str], str]) -> pa.Array:
        pairs = pc.binary_join_element_wise(records["exchange"], records[field], "\n")
        distinct = pc.unique(pairs)
        names = [name_of(*pair.split("\n")) for pair in distinct.to_pylist()]
        return pa.array(names, pa.string()).take(pc.index_in(pairs, distinct))

    product, month = partial(product_named, codes), records["underlying_expiry"]
    places, strike = codes.strike_decimals, records["strike"]
    exponent = named("commodity", lambda _, code: f"e-{places[code]}" if code in places else "")
    return {
        "product": named("commodity", product),
        **{name: records[name] for name in ("expiry", "put_call")},
        "strike": pc.if_else(pc.equal(strike, ""), "", pc.binary_join_element_wise(strike, exponent, "")),
        "underlying": pc.if_else(pc.equal(month, ""), named("underlying_commodity", product), month),
        **({"exchange": named("exchange", lambda code, _: exchange_named(codes, code))} if codes.exchanges else {}),
    }


def _slice_records(source: Text) -> Iterator[pa.RecordBatch]:
    for block in source.blocks():
        lines = pc.ascii_rtrim(cut_at(block.content, np.append(0, line_ends(block.content))), " \t\n\x1a")
        filled = pc.not_equal(lines, "")
        lines = pc.utf8_rpad(lines.filter(filled), WIDTH, " ")
        cells = {name: pc.utf8_slice_codeunits(lines, first - 1, last) for name, (first, last) in FIELDS.items()}
        cause = pc.if_else(pc.greater(pc.utf8_length(lines), WIDTH), TOO_LONG, pa.scalar(None, pa.string()))
        reason = cause
        for name, form, words in FORMS:
            wrong = pc.and_not(cause.is_null(), pc.match_substring_regex(cells[name], f"^({form})$"))
            cause = pc.if_else(wrong, f"the value in {describe_columns(name)} is not {words}", cause)
            reason = pc.if_else(
                wrong, pc.binary_join_element_wise(f"{describe_columns(name)}: '", cells[name], "'", ""), reason
            )
        # Some firms fill with zeros the fields that a future leaves blank.
        cells |= {name: pc.ascii_ltrim(cells[name], " 0") for name in ("strike", "underlying_expiry")}
        yield pa.record_batch(
            {
                **{name: pc.ascii_trim_whitespace(cell) for name, cell in cells.items()},
                LINE: pa.arange(block.line, block.line + len(filled)).filter(filled),
                CAUSE: pc.binary_join_element_wise(cause, "correct the record", "; "),
                REASON: reason,
            }
        )
