"""The SHA-256 of each file, computed once and while the files are being read."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pyarrow as pa

from checker._inputs.extract import BATCH_ROWS

_CHUNK = 4 << 20


def _hash_file(path: Path, canceled: Event) -> str:
    digest, chunk = hashlib.sha256(), memoryview(bytearray(min(_CHUNK, path.stat().st_size + 1)))
    with path.open("rb", buffering=0) as file:
        while size := file.readinto(chunk):
            if canceled.is_set():
                raise InterruptedError
            digest.update(chunk[:size])
    return digest.hexdigest()


def _hash_frame(frame: pa.Table) -> str:
    digest = hashlib.sha256()
    frame = frame.replace_schema_metadata()
    for start in range(0, max(frame.num_rows, 1), BATCH_ROWS):
        stream = pa.BufferOutputStream()
        with pa.ipc.new_stream(stream, frame.schema) as writer:
            writer.write_table(frame.slice(start, BATCH_ROWS).combine_chunks())
        digest.update(stream.getvalue())
    return digest.hexdigest()


class Digests:
    """The hashes of a run's files, computed on one background thread."""

    def __init__(self) -> None:
        self._pool, self._closed = ThreadPoolExecutor(1), Event()
        self._digests: dict[object, Future[str]] = {}

    def submit(self, content: Path | pa.Table) -> Future[str]:
        """Returns the future hash of a file or an Arrow table, starting it if it is new."""
        key = content if isinstance(content, Path) else id(content)
        if key in self._digests:
            return self._digests[key]
        if not isinstance(content, Path):
            digest = self._pool.submit(_hash_frame, content)
        else:
            digest = self._pool.submit(_hash_file, content, self._closed)
        self._digests[key] = digest
        return digest

    def close(self) -> None:
        """Stops any hashing that is still under way."""
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)
