"""Quotes in CSV: where each record really ends, since a quoted cell may hold line breaks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker._core.errors import PitcheckError, user_error
from checker._inputs import size_caps
from checker._inputs.formats.text import Block, cut_at


@dataclass(frozen=True)
class Records:
    """A block that holds whole records only."""

    block: Block
    inner_breaks: tuple[int, ...] = ()
    """The block's line ends, counted from 0, that lie inside quotes."""
    quoted: bool = True
    """False if it is known to hold no quote."""


class QuoteScanner:
    """A scanner with Arrow's grammar: a quote opens a cell only at its start, and text after its close is kept."""

    def __init__(self, separator: str, file: str) -> None:
        self._file, self._separator = file, separator.encode()
        mark = f"\\x{ord(separator):02x}"
        bare = f'(?:[^"{mark}\\n][^{mark}\\n]*)?'
        one_line = f'(?:"[^"\\n]*(?:""[^"\\n]*)*")?{bare}'
        self._all_simple = f"^(?:{one_line}[{mark}\\n])*$"
        self._simple = re.compile(f"(?:(?:{one_line}{mark})*{one_line}\\n){{0,200}}".encode())
        self._cell = re.compile(f'(?:"([^"]*(?:""[^"]*)*)"(?!"))?({bare})([{mark}\\n])'.encode())
        self._quoted = f'(^|{mark})"(?:[^"]|"")*"'

    def whole_records(self, blocks: Iterable[Block]) -> Iterator[Records]:
        """Yields blocks of whole records. A record that is still open at the end of a block moves to the next."""
        held: Block | None = None
        for block in blocks:
            if held:
                block = Block(held.content + block.content, held.line, held.lines + block.lines, block.done)
            records, held = self._split(block)
            if held and len(held.content) > size_caps.LINE_BYTES:
                break
            yield records
        if held:
            raise self._unclosed(held.line)

    def _split(self, block: Block) -> tuple[Records, Block | None]:
        content = block.content
        if b'"' not in content:
            return Records(block, quoted=False), None
        whole = cut_at(content, np.array([0, len(content)])).view(pa.binary())
        if pc.match_substring_regex(whole, self._all_simple)[0].as_py():
            return Records(block), None
        start = line = 0
        breaks: list[int] = []
        while start < len(content):
            simple = self._simple.match(content, start)
            if simple and simple.end() > start:
                line, start = line + content.count(b"\n", start, simple.end()), simple.end()
                continue
            end = self._record_end(content, start, block.line + line)
            if end is None:
                held = Block(content[start:], block.line + line, block.lines - line, block.done)
                return Records(replace(block, content=content[:start], lines=line), tuple(breaks)), held
            count = content.count(b"\n", start, end)
            breaks += range(line, line + count - 1)
            line, start = line + count, end
        return Records(block, tuple(breaks)), None

    def _record_end(self, content: bytes, start: int, line: int) -> int | None:
        limit, edges = start + size_caps.LINE_BYTES, (self._separator, b"\n")
        while cell := self._cell.match(content, start, limit):
            inside = cell[1] or b""
            # Two stray quotes, or two ditto marks, would swallow every row between them.
            ditto = inside.startswith(edges) and inside.endswith(edges) and inside.count(self._separator) > 1
            if b"\n" in inside and (cell[2].strip() or ditto):
                raise self._unclosed(line)
            start = cell.end()
            if cell[3] == b"\n":
                return start
        return None

    def _unclosed(self, line: int) -> PitcheckError:
        cause = "a quote opens here and is not closed, so it would swallow the rows below"
        return user_error(cause, 'close the quote, or double it ("") if it is part of the text', self._file, line)

    def widths(self, records: pa.Array) -> pa.Array:
        """Returns how many cells each record has."""
        unquoted = pc.replace_substring_regex(records.view(pa.binary()), self._quoted, r"\1")
        return pc.add(pc.count_substring(unquoted, self._separator.decode()), 1)
