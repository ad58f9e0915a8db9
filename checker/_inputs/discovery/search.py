"""From the paths that a user names to plain files: folders are walked and archives unpacked."""

import os
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from checker._core.errors import user_error
from checker._inputs.discovery.archives import Unpacking, is_packed
from checker._inputs.discovery.filename_hints import naming
from checker._inputs.discovery.files import IGNORED, TABULAR, Document, is_ignored_name
from checker._inputs.settings import IGNORE, ReadSettings
from checker._inputs.source import Source
from checker._result.feed import UnreadFile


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
        elif naming(path.stem).tables or path.suffix.lower() in TABULAR:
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


def _unpacked(
    document: Document, settings: ReadSettings, scratch: Path, passed: list[UnreadFile]
) -> Iterator[Document]:
    if not (document.table and document.outright) and settings.table_of(document.name) == IGNORE:
        passed.append(UnreadFile(document.name, IGNORED))
    elif isinstance(document.content, Path) and is_packed(document.content):
        yield from Unpacking(document.content.stat().st_size, settings, scratch, passed).plain(document)
    else:
        yield document
