"""The CFTC's 80-character large-trader record (17 CFR 17.00(g)): reading it, writing it, and its positions."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker._core.errors import PitcheckError, Problem, user_error
from checker._core.formatting import pluralize
from checker._inputs.cells.distinct import decode_column
from checker._inputs.cells.text import translate_values
from checker._inputs.discovery.files import Document
from checker._inputs.extract import CAUSE, LINE, ORDINAL, REASON, Extract, ReadContext, fixed_layout, pieces_of
from checker._inputs.formats.text import Text, cut_at, line_ends, open_text
from checker._result.feed import FeedFormat

WIDTH = 80
ACCOUNT_WIDTH = 12
MOST_CONTRACTS = 9_999_999

_FIELDS = {
    "report": (1, 2),
    "firm": (3, 5),
    "account": (8, 19),
    "day": (20, 27),
    "exchange": (28, 29),
    "put_call": (30, 30),
    "commodity": (31, 35),
    "expiry": (36, 43),
    "strike": (44, 50),
    "style": (51, 51),
    "longs": (52, 58),
    "shorts": (59, 65),
    "action": (80, 80),
}
"""The first and last column of each, counted from 1 as the regulation does."""

_FORMS = (
    ("report", "RP|DN|EP", "RP, DN or EP"),
    ("day", r"\d{8}", "a date as YYYYMMDD"),
    ("put_call", "[ CP]", "C, P or a space"),
    ("expiry", r"\d{6}(\d\d|  )", "YYYYMM and two spaces, or YYYYMMDD"),
    ("longs", r" *\d+", "a whole number, right-justified"),
    ("shorts", r" *\d+", "a whole number, right-justified"),
    ("action", "[ ACD]", "A, C, D or a space"),
)
_TOO_LONG = f"the record is longer than {WIDTH} characters"
_MOST_PROBLEMS = 20


class Report(StrEnum):
    """The report type, in columns 1-2."""

    POSITIONS = "RP"
    DELIVERY_NOTICES = "DN"
    EXCHANGES = "EP"


class Action(StrEnum):
    """The record type, in column 80."""

    NEW = "A"
    CORRECTION = "C"
    DELETION = "D"


@dataclass(frozen=True, kw_only=True)
class Record:
    """One large-trader record."""

    firm: str
    account: str
    """As read it has its zero fill. Writing adds the fill where it is short."""
    day: date
    exchange: str
    commodity: str
    expiry: str
    """YYYY-MM, or YYYY-MM-DD for a contract that the month alone does not name."""
    longs: int
    shorts: int
    action: Action = Action.NEW
    report: Report = Report.POSITIONS
    put_call: str = ""
    strike: str = ""
    style: str = ""
    """These three are blank for futures, and kept as written for options."""

    @property
    def is_futures_position(self) -> bool:
        return self.report is Report.POSITIONS and not self.put_call


def _columns(name: str) -> str:
    first, last = _FIELDS[name]
    return f"column {first}" if first == last else f"columns {first}-{last}"


def parse(line: str) -> Record:
    """Returns the record on a line. Raises ValueError, whose text is the cause."""
    if len(line.rstrip()) > WIDTH:
        raise ValueError(_TOO_LONG)
    cells = {name: line.ljust(WIDTH)[first - 1 : last] for name, (first, last) in _FIELDS.items()}
    for name, form, words in _FORMS:
        if not re.fullmatch(form, cells[name], re.ASCII):
            raise ValueError(f"{cells[name]!r} in {_columns(name)} is not {words}")
    cells = {name: cell.strip() for name, cell in cells.items()}
    for name in ("account", "commodity"):
        if not cells[name]:
            raise ValueError(f"the {name} in {_columns(name)} is blank")
    expiry = _day(cells, "expiry", cells["expiry"].ljust(7, "0").ljust(8, "1")).isoformat()
    return Record(
        firm=cells["firm"],
        account=cells["account"],
        day=_day(cells, "day", cells["day"]),
        exchange=cells["exchange"],
        commodity=cells["commodity"],
        expiry=expiry if len(cells["expiry"]) == 8 else expiry[:7],
        longs=int(cells["longs"]),
        shorts=int(cells["shorts"]),
        action=Action(cells["action"] or Action.NEW),
        report=Report(cells["report"]),
        put_call=cells["put_call"],
        strike=cells["strike"],
        style=cells["style"],
    )


def _day(cells: dict[str, str], name: str, digits: str) -> date:
    try:
        return date.fromisoformat(digits)
    except ValueError:
        raise ValueError(f"{cells[name]!r} in {_columns(name)} is not a date") from None


def read(path: Path) -> list[tuple[int, Record]]:
    """Returns each record with its line. Any line that is not a record is an error."""
    source = open_text(path, str(path), None)
    if source is None:
        raise user_error("it is not text", "give a file of 80-character large-trader records", path)
    records, problems = [], []
    for block in source.blocks():
        for number, line in enumerate(block.content.decode().split("\n"), block.line):
            try:
                records += [(number, parse(line))] if line.strip() else []
            except ValueError as error:
                problems.append(Problem(str(error), "correct the record", str(path), number))
            if len(problems) == _MOST_PROBLEMS:
                raise PitcheckError(*problems)
    if problems:
        raise PitcheckError(*problems)
    return records


def format_record(record: Record) -> str:
    """Returns the record's line.

    Raises for a value that does not fit its columns, since truncating it would report something else.
    """
    cells = {name: str(getattr(record, name)) for name in _FIELDS} | {
        "account": record.account.rjust(ACCOUNT_WIDTH, "0"),
        "day": record.day.isoformat().replace("-", ""),
        "expiry": record.expiry.replace("-", ""),
        "longs": f"{record.longs:07}",
        "shorts": f"{record.shorts:07}",
    }
    line = " " * WIDTH
    for name, (first, last) in _FIELDS.items():
        cell, width = cells[name], last - first + 1
        if len(cell) > width or not (cell.isascii() and cell.isprintable()) or cell != cell.strip():
            cause = f"the {name} {cell!r} of account {record.account!r} does not fit a large-trader record"
            raise user_error(cause, f"it takes at most {width} plain letters or digits")
        line = line[: first - 1] + cell.ljust(width) + line[last:]
    try:
        parse(line)
    except ValueError as error:
        raise user_error(
            f"account {record.account!r} has no valid large-trader record: {error}", "correct it"
        ) from None
    return line


def write(records: Iterable[Record]) -> str:
    """Returns the text of a file of records, which is all ASCII."""
    return "".join(f"{format_record(record)}\n" for record in records)


def positions(document: Document, source: Text, context: ReadContext) -> Extract:
    """Returns the extract of futures positions.

    A correction replaces the records before it, and a deletion leaves a position of zero.
    """
    records = pa.Table.from_batches(list(_slice_records(source)))
    futures = pc.and_(pc.equal(records["report"], "RP"), pc.equal(records["put_call"], ""))
    wanted = records.filter(pc.or_(futures, records[CAUSE].is_valid()))
    how = ["CFTC large-trader records", *source.how]
    if others := records.num_rows - wanted.num_rows:
        how.append(f"{pluralize(others, 'record')} of options, deliveries or exchanges left out")
    keys = ["firm", "account", "day", "exchange", "commodity", "expiry"]
    amended = wanted.filter(pc.and_(pc.is_in(wanted["action"], pa.array(["C", "D"])), wanted[CAUSE].is_null()))
    if amended.num_rows:
        how.append(f"{pluralize(amended.num_rows, 'correction or deletion', 'corrections and deletions')} applied")
        last = amended.group_by(keys).aggregate([(LINE, "max")])
        wanted = wanted.join(last, keys).sort_by(LINE)
        current = pc.greater_equal(wanted[LINE], wanted[f"{LINE}_max"].fill_null(0))
        wanted = wanted.filter(pc.or_(current, wanted[CAUSE].is_valid()))
    deleted = pc.equal(wanted["action"], "D")
    products = {code: product for product, code in context.settings.large_trader.commodities.items()}
    rows = {
        "date": wanted["day"],
        "account": wanted["account"],
        "product": decode_column(translate_values(wanted["commodity"].combine_chunks(), products)),
        "expiry": wanted["expiry"],
        "long": pc.if_else(deleted, "0", wanted["longs"]),
        "short": pc.if_else(deleted, "0", wanted["shorts"]),
    }
    layout = fixed_layout("positions", document.name, list(rows), context.settings)
    rows |= {LINE: wanted[LINE], ORDINAL: wanted[LINE], CAUSE: wanted[CAUSE], REASON: wanted[REASON]}
    return Extract(format=FeedFormat.LARGE_TRADER, layout=layout, pieces=pieces_of(pa.table(rows)), how=how)


def _slice_records(source: Text) -> Iterator[pa.RecordBatch]:
    for block in source.blocks():
        lines = pc.ascii_rtrim(cut_at(block.content, np.append(0, line_ends(block.content))), " \t\n\x1a")
        filled = pc.not_equal(lines, "")
        lines = pc.utf8_rpad(lines.filter(filled), WIDTH, " ")
        cells = {name: pc.utf8_slice_codeunits(lines, first - 1, last) for name, (first, last) in _FIELDS.items()}
        cause = pc.if_else(pc.greater(pc.utf8_length(lines), WIDTH), _TOO_LONG, pa.scalar(None, pa.string()))
        reason = cause
        for name, form, words in _FORMS:
            wrong = pc.and_not(cause.is_null(), pc.match_substring_regex(cells[name], f"^({form})$"))
            cause = pc.if_else(wrong, f"the value in {_columns(name)} is not {words}", cause)
            reason = pc.if_else(
                wrong, pc.binary_join_element_wise(f"{_columns(name)}: '", cells[name], "'", ""), reason
            )
        yield pa.record_batch(
            {
                **{name: pc.ascii_trim_whitespace(cell) for name, cell in cells.items()},
                LINE: pa.arange(block.line, block.line + len(filled)).filter(filled),
                CAUSE: pc.binary_join_element_wise(cause, "correct the record", "; "),
                REASON: reason,
            }
        )
