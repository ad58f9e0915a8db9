"""From the paths that a user names to plain files: folders are walked and archives unpacked."""

import os
import re
import shutil
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

import pyarrow as pa

from checker._core.errors import user_error
from checker._inputs.discovery.filename_hints import Naming, naming
from checker._inputs.mapping.header_aliases import heading_key, other_headings
from checker._inputs.model import Source
from checker._inputs.settings import IGNORE, ReadSettings
from checker._result.feed import UnreadFile

IGNORED = "the config says to ignore it"

_PACKED = re.compile(rb"\x1f\x8b|PK\x03\x04|PK\x05\x06|BZh\d1A|\xfd7zXZ")
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
SHEETS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")
_TABULAR = (".csv", ".tsv", ".tab", ".psv", ".parquet", ".pq", *SHEETS)
_LOCKS = re.compile(r"~\$.*|.*\.(lock|lck|swp|crc)|.*~|thumbs\.db|desktop\.ini|__macosx|_success|_(common_)?metadata")
_UNFINISHED = re.compile(r".*\.(tmp|part|partial|crdownload|bak)|_temporary")
_OWN_FILES = ("report.html", "results.json", "pitcheck.yaml")
_TOOLS = ("__pycache__", "node_modules")


@dataclass(frozen=True)
class Document:
    """One plain file, or a table in memory."""

    name: str
    content: Path | pa.Table
    path: Path | None = None
    """The file that the user has: for a member of an archive, the archive."""
    table: str | None = None
    """Where the user named it."""
    outright: bool = False
    """Whether the user named this very file, rather than its folder."""
    folder: Naming = field(default_factory=Naming)
    how: tuple[str, ...] = ()

    @property
    def _own_name(self) -> PurePosixPath:
        name = PurePosixPath(self.name)
        return PurePosixPath(name.stem if name.suffix.lower() in _PACKED_SUFFIXES else name.name)

    @property
    def suffix(self) -> str:
        return self._own_name.suffix.lower()

    @property
    def naming(self) -> Naming:
        return naming(self._own_name.stem)

    @property
    def is_tabular(self) -> bool:
        return self.suffix in _TABULAR

    @property
    def partition(self) -> Mapping[str, str]:
        """The columns that folders such as date=2026-10-28 give."""
        around = takewhile(lambda part: "=" in part, reversed(self.path.parts[:-1] if self.path else ()))
        pairs = (part.partition("=") for part in (*around, *self.name.split("/")[:-1]) if "=" in part)
        cells = {key.lower(): "" if cell.startswith("__HIVE_DEFAULT") else unquote(cell) for key, _, cell in pairs}
        if {"year", "month", "day"} <= cells.keys():
            return {"date": "-".join(cells.pop(key) for key in ("year", "month", "day")), **cells}
        dates = (cell for key, cell in cells.items() if heading_key(key) in other_headings("positions", "date"))
        return cells if (day := next(dates, None)) is None else {"date": day, **cells}


def gather(sources: Sequence[Source], settings: ReadSettings, scratch: Path) -> tuple[list[Document], list[UnreadFile]]:
    """Each with a name of its own. Those named outright come first, and then those with the plainest names."""
    passed: list[UnreadFile] = []
    found: dict[tuple[object, str | None], Document] = {}
    for number, source in enumerate(sources):
        for document in _documents(source, scratch / f"piped-{number}", passed):
            key = (document.path.resolve() if document.path else number, document.table)
            if key not in found or (document.outright and not found[key].outright):
                found[key] = document
    named = {path for path, table in found if table}
    documents = _told_apart([document for (path, table), document in found.items() if table or path not in named])
    plain = [member for document in documents for member in _unpacked(document, settings, scratch, passed)]
    return sorted(plain, key=lambda d: (d.table is None, not d.outright, len(d.name), d.name)), passed


def _printable(name: str) -> str:
    return os.fsencode(name).decode("utf-8", "replace")


def _documents(source: Source, spare: Path, passed: list[UnreadFile]) -> Iterator[Document]:
    if source.path is None:
        yield Document(source.name or source.table or "table", source.frame, None, source.table, True)
        return
    path = source.path
    name = source.name or _printable(path.name)
    if not path.exists():
        raise user_error("there is no such file or folder", "check the path", path)
    if path.is_dir():
        for file in _walk(path, path, passed, set()):
            folders = (path.resolve().name, *file.relative_to(path).parts[:-1])
            folder = naming(next((part for part in reversed(folders) if "=" not in part), ""))
            yield Document(_printable(file.relative_to(path).as_posix()), file, file, source.table, False, folder)
    elif path.is_file():
        yield Document(name, path, path, source.table, True)
    elif path.is_fifo():
        with path.open("rb") as pipe, spare.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)
        yield Document(name, spare, spare, source.table, True)
    else:
        raise user_error("it is neither a file nor a folder", "check the path", path)


def is_ignored_name(name: str) -> str | None:
    """Why a file or folder with this name is not looked into."""
    name = name.lower()
    if name.startswith(".") or name in _TOOLS:
        return "it is hidden"
    if _LOCKS.fullmatch(name):
        return "it is a lock file or a marker"
    if _UNFINISHED.fullmatch(name):
        return "it is a backup, or is still being written"
    return "it is pitcheck's own" if name in _OWN_FILES else None


def _walk(folder: Path, top: Path, passed: list[UnreadFile], seen: set[Path]) -> Iterator[Path]:
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        name = _printable(path.relative_to(top).as_posix())
        if reason := is_ignored_name(path.name):
            passed.append(UnreadFile(name, reason))
        elif path.is_file():
            yield path
        elif path.is_dir():
            yield from () if path.resolve() in seen else _walk(path, top, passed, seen)
        elif naming(path.stem).tables or path.suffix.lower() in _TABULAR:
            raise user_error("it is a broken link, or no ordinary file", "put the file itself there", name)
        else:
            passed.append(UnreadFile(name, "it is no ordinary file"))


def _told_apart(documents: list[Document]) -> list[Document]:
    """Lengthen the names that clash by their folders, and number those that still do."""
    for _ in range(100):
        holders = Counter(name for name, _ in {(d.name, d.path or id(d)) for d in documents})
        longer = [_lengthened(document) if holders[document.name] > 1 else document for document in documents]
        if all(new is old for new, old in zip(longer, documents, strict=True)):
            break
        documents = longer
    owners: dict[str, list[object]] = {}
    for number, document in enumerate(documents):
        sharers = owners.setdefault(document.name, [])
        if (owner := document.path or number) not in sharers:
            sharers.append(owner)
        if place := sharers.index(owner):
            documents[number] = replace(document, name=f"{place + 1}/{document.name}")
    return documents


def _lengthened(document: Document) -> Document:
    parts = tuple(map(_printable, document.path.absolute().parts[1:])) if document.path else ()
    own = tuple(document.name.split("/"))
    if len(parts) <= len(own) or parts[-len(own) :] != own:
        return document
    return replace(document, name="/".join(parts[-len(own) - 1 :]))


def is_packed(path: Path) -> bool:
    with path.open("rb") as file:
        return _PACKED.match(file.read(6)) is not None


def _unpacked(
    document: Document, settings: ReadSettings, scratch: Path, passed: list[UnreadFile]
) -> Iterator[Document]:
    if not (document.table and document.outright) and settings.table_of(document.name) == IGNORE:
        passed.append(UnreadFile(document.name, IGNORED))
    elif isinstance(document.content, Path) and is_packed(document.content):
        from checker._inputs.formats.archives import Unpacking

        yield from Unpacking(document.content.stat().st_size, settings, scratch, passed).plain(document)
    else:
        yield document
