"""What calamine does not tell of a workbook: its true size, its error cells, and which numbers show as percentages."""

import re
import struct
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from checker._core.errors import user_error
from checker._inputs import size_caps

CellAddress = tuple[int, int]
"""Row and column, from 0."""

ERROR = "#ERROR!"

_SMALL_PART = 64 * size_caps.MB
_TEXTS, _STYLES = "xl/sharedStrings.xml", "xl/styles.xml"
_ENDS = (b"row>", b"/si>", b":si>")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d{1,9})""")
_FAR = re.compile(rb"""r=["']([A-Z]{2,}\d+|[A-Z]\d{7,})["'][^<>]*(?<!/)>""")
_NO_ADDRESS = re.compile(rb"<(?:\w+:)?c(>|\s(?![^<>]*?\br=))")
_ROW = re.compile(rb"""row\s(?:[^<>]*?\s)?r=["'](\d{1,12})""")
_FILLED = re.compile(rb"""r=["']([A-Z]+)(\d+)["'][^<>]*(?<!/)>""")
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]+)(\d+)["']""")
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_ERROR_TEXT = re.compile(rb"v>(#[A-Z/0_]+[!?]?)<")
_NOT_CALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_XLS_RECORDS = re.compile(
    rb"(\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00)"
    rb"|\x05\x02[\x08\x09]\x00(....)...\x01"
    rb"|\x06\x00.[\x00-\x20](....)..\x02\x00.\x00\x00\x00\xff\xff",
    re.DOTALL,
)


def _parse_address(letters: bytes, digits: bytes) -> CellAddress:
    column = 0
    for letter in letters[:8]:
        column = column * 26 + letter - 64
    return int(digits[:12]) - 1, column - 1


class Package:
    """An xlsx file's parts."""

    def __init__(self, archive: zipfile.ZipFile, name: str, size: int) -> None:
        self._archive, self._name = archive, name
        size_caps.check_unpacked(
            sum(entry.file_size for entry in archive.infolist()), size, name, size_caps.WORKBOOK_BYTES
        )
        targets = {link.get("Id"): link.get("Target", "") for link in self._tree("xl/_rels/workbook.xml.rels")}
        self._parts = {}
        for sheet in self._tree("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            target = targets[next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)]
            self._parts[sheet.get("name")] = (
                str(PurePosixPath("/xl", target)).removeprefix("/").replace("xl/xl/", "xl/")
            )
        self._text_sizes = self._measure_texts() if _TEXTS in archive.NameToInfo else []
        if _STYLES in archive.NameToInfo:
            self._part(_STYLES)

    def _measure_texts(self) -> list[int]:
        """Returns the size of each shared text.

        A workbook stores each text once. calamine makes a copy for every cell, and believes the declared count.
        """
        sizes: list[int] = []
        for chunk in self._chunks(_TEXTS):
            claimed = None if sizes else re.search(rb"""uniqueCount=["'](\d{1,30})""", chunk[:2000])
            if claimed and int(claimed[1]) > size_caps.SHEET_CELLS:
                raise ValueError(f"it claims to hold {int(claimed[1]):,} texts")
            sizes += map(len, re.split(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>", chunk)[:-1])
        return sizes

    def _part(self, part: str) -> bytes:
        if self._archive.getinfo(part).file_size > _SMALL_PART:
            raise ValueError(f"{part} is larger than {size_caps.format_size(_SMALL_PART)}")
        with self._archive.open(part) as stream:
            return stream.read(_SMALL_PART + 1)

    def _tree(self, part: str) -> Element:
        try:
            tree: Element = fromstring(self._part(part), forbid_dtd=True)
        except (DefusedXmlException, ParseError) as error:
            raise ValueError(f"{part} is not plain XML") from error
        return tree

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Yields the part in chunks that are cut between rows, so that no cell is in two."""
        rest = b""
        with self._archive.open(part) as stream:
            while chunk := stream.read(4 * size_caps.MB):
                if b"<!DOCTYPE" in chunk:
                    raise ValueError(f"{part} has a DOCTYPE, and XML entities are not allowed")
                chunk = rest + chunk
                cut = max(chunk.rfind(end) + len(end) if end in chunk else 0 for end in _ENDS)
                if len(rest := chunk[cut:]) > 8 * size_caps.LINE_BYTES:
                    raise ValueError(
                        f"{part} has a row or a text longer than the limit "
                        f"of {size_caps.format_size(size_caps.LINE_BYTES)}"
                    )
                yield chunk[:cut]
        yield rest

    def errors(self, sheet: str) -> dict[CellAddress, str]:
        """Returns the cells that hold an error or a formula that was never calculated.

        Raises if the sheet is too large.
        """
        found: dict[CellAddress, str] = {}
        far, cells = False, 0
        for chunk in self._chunks(self._parts[sheet]):
            far, cells = far or bool(_FAR.search(chunk) or _NO_ADDRESS.search(chunk)), cells + chunk.count(b"v>") // 2
            for mark in (*_ERROR_TYPE.finditer(chunk), *_NOT_CALCULATED.finditer(chunk)):
                start = chunk.rfind(b"<c " if mark.re is _NOT_CALCULATED else b"<", 0, mark.start())
                tag = chunk[start : chunk.find(b">", start)]
                if (cell := _REFERENCE.search(tag)) and b't="str"' not in tag:
                    text = _ERROR_TEXT.search(chunk, start, chunk.find(b"c>", mark.start()))
                    found[_parse_address(cell[1], cell[2])] = text[1].decode() if text else ERROR
        if far:
            self._check_size(sheet)
        if cells * max(self._text_sizes, default=0) > size_caps.SHEET_TEXT_BYTES:
            self._check_text(sheet)
        return found

    def _check_text(self, sheet: str) -> None:
        uses = Counter(number for chunk in self._chunks(self._parts[sheet]) for number in _SHARED_TEXT.findall(chunk))
        total = sum(count * sum(self._text_sizes[int(number) : int(number) + 1]) for number, count in uses.items())
        if total > size_caps.SHEET_TEXT_BYTES:
            most = size_caps.format_size(size_caps.SHEET_TEXT_BYTES)
            cause = f"the sheet {sheet!r} holds more text than the limit of {most}"
            raise user_error(cause, "delete the columns that are not needed, or save the sheet as CSV", self._name)

    def _check_size(self, sheet: str) -> None:
        """Raises if the sheet is too large.

        calamine sets aside room for every cell up to the farthest, and ends the process if it cannot.
        """
        height = width = 0
        for chunk in self._chunks(self._parts[sheet]):
            cells = _FILLED.findall(chunk)
            height = max([height, *(int(digits[:12]) for digits in {digits for _, digits in cells})])
            width = max(
                [width, *(_parse_address(letters, b"1")[1] + 1 for letters in {letters for letters, _ in cells})]
            )
            if _NO_ADDRESS.search(chunk):
                # A cell that does not say where it is follows the one before it.
                height = max([height + chunk.count(b"row>"), *map(int, _ROW.findall(chunk))])
                width = max([width, *(len(re.findall(rb"<(?:\w+:)?c[\s>/]", row)) for row in chunk.split(b"row>"))])
        if height * width > size_caps.SHEET_CELLS:
            extent = f"{height:,} rows by {width:,} columns"
            cause = f"the sheet {sheet!r} spans {extent}, and the limit is {size_caps.SHEET_CELLS:,} cells"
            raise user_error(cause, "delete any stray cell far from the table, or save the sheet as CSV", self._name)
        size_caps.check_columns(width, self._name, None)

    def percentages(self, sheet: str) -> set[CellAddress]:
        """Returns the cells that are formatted as percentages."""
        if _STYLES not in self._archive.NameToInfo:
            return set()
        styles = self._tree(_STYLES)
        codes = {"9": "%", "10": "%"} | {
            style.get("numFmtId", ""): re.sub(r'"[^"]*"|\\.', "", style.get("formatCode", ""))
            for style in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        formats = styles.iterfind("{*}cellXfs/{*}xf")
        wanted = {b"%d" % n for n, style in enumerate(formats) if "%" in codes.get(style.get("numFmtId", ""), "")}
        tags = (
            tag
            for chunk in self._chunks(self._parts[sheet])
            for tag in re.finditer(rb'c [^<>]*?\bs="(\d+)"[^<>]*', chunk)
        )
        cells = (_REFERENCE.search(tag[0]) for tag in tags if tag[1] in wanted)
        return {_parse_address(cell[1], cell[2]) for cell in cells if cell}


def xls_errors(path: Path) -> list[dict[CellAddress, str]]:
    """Returns, for each sheet, the addresses of the BOOLERR and FORMULA records that hold an error.

    The bytes are searched rather than parsed, so the caller believes an address only where calamine found a blank.
    """
    sheets: list[dict[CellAddress, str]] = []
    for record in _XLS_RECORDS.finditer(path.read_bytes()):
        if record[1]:
            sheets.append({})
        elif sheets:
            row, column = struct.unpack("<HH", record[2] or record[3])
            sheets[-1][row, column] = ERROR
    return sheets
