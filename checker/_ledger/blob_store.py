"""Files kept by their SHA-256, compressed in chunks so that one of any size takes little memory."""

import hashlib
import io
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO

from checker._ledger.store import Transaction, damage_error

CHUNK = 4 << 20


@dataclass
class _Compressed:
    name: str
    start: int
    chunks: list[tuple[int, int]] = field(default_factory=list)
    """Each one's size, and its size once compressed."""


class Spool:
    """Contents compressed ahead of time, so that the ledger is held only for as long as it takes to copy them."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._compressed: dict[str, _Compressed] = {}

    def add(self, name: str, content: bytes | IO[bytes]) -> str:
        """Compresses the content into the scratch file, and returns its SHA-256."""
        import pyarrow as pa

        source = io.BytesIO(content) if isinstance(content, bytes) else content
        compressed, digest = _Compressed(name, self._scratch.tell()), hashlib.sha256()
        while chunk := source.read(CHUNK):
            digest.update(chunk)
            compressed.chunks.append((len(chunk), self._scratch.write(pa.compress(chunk, "zstd", asbytes=True))))
        self._compressed.setdefault(digest.hexdigest(), compressed)
        return digest.hexdigest()

    def store(self, tx: Transaction) -> None:
        """Stores whatever the ledger does not yet hold."""
        for sha256, compressed in self._compressed.items():
            if contains(tx.db, sha256):
                continue
            total = sum(size for size, _ in compressed.chunks)
            tx.db.execute("INSERT INTO contents VALUES (?, ?, ?, ?)", (sha256, compressed.name, total, tx.number))
            self._scratch.seek(compressed.start)
            tx.db.executemany(
                "INSERT INTO chunks VALUES (?, ?, ?, ?)",
                ((sha256, n, size, self._scratch.read(stored)) for n, (size, stored) in enumerate(compressed.chunks)),
            )


def contains(db: sqlite3.Connection, sha256: str) -> bool:
    """Returns whether the ledger has the content with this hash."""
    return db.execute("SELECT 1 FROM contents WHERE sha256 = ?", (sha256,)).fetchone() is not None


def stream(db: sqlite3.Connection, sha256: str) -> Iterator[bytes]:
    """Yields the content chunk by chunk, and checks it against its hash at the end."""
    import pyarrow as pa

    digest = hashlib.sha256()
    chunks = db.execute("SELECT number, size, zstd FROM chunks WHERE sha256 = ? ORDER BY number", (sha256,))
    for expected, (number, size, stored) in enumerate(chunks):
        try:
            chunk = pa.decompress(stored, min(size, CHUNK), "zstd", asbytes=True)
        except (OSError, ValueError, TypeError):
            chunk = b""
        if (number, size) != (expected, len(chunk)):
            raise damage_error(f"the stored file {sha256[:12]} cannot be read")
        digest.update(chunk)
        yield chunk
    if digest.hexdigest() != sha256:
        raise damage_error(f"the stored file {sha256[:12]} was changed or removed")


def load(db: sqlite3.Connection, sha256: str) -> bytes:
    """Returns the whole content, checked against its hash."""
    return b"".join(stream(db, sha256))


def lines_at(db: sqlite3.Connection, sha256: str, wanted: Iterable[int]) -> dict[int, bytes]:
    """Returns some physical lines of a stored text file, the first being 1."""
    pending, found, passed, rest = sorted(set(wanted), reverse=True), {}, 0, b""
    for chunk in stream(db, sha256):
        whole, ending, rest = (rest + chunk).rpartition(b"\n")
        count = whole.count(b"\n") + len(ending)
        if pending and pending[-1] <= passed + count:
            lines = whole.split(b"\n")
            while pending and pending[-1] <= passed + count:
                number = pending.pop()
                found[number] = lines[number - passed - 1].removesuffix(b"\r")
        passed += count
        if not pending:
            return found
    return found | ({passed + 1: rest} if passed + 1 in pending and rest else {})
