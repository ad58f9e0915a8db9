"""The SHA-256 of each file, worked out once and beside the reading. This module loads nothing heavy."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Any

_CHUNK = 4 << 20


def _of_file(path: Path, unwanted: Event) -> str:
    digest, chunk = hashlib.sha256(), memoryview(bytearray(min(_CHUNK, path.stat().st_size + 1)))
    with path.open("rb", buffering=0) as file:
        while size := file.readinto(chunk):
            if unwanted.is_set():
                raise InterruptedError
            digest.update(chunk[:size])
    return digest.hexdigest()


class Digests:
    def __init__(self) -> None:
        self._pool, self._closed = ThreadPoolExecutor(1), Event()
        self._digests: dict[object, Future[str]] = {}

    def of(self, content: Path | Any) -> Future[str]:
        """Of a file, or of an Arrow table."""
        key = content if isinstance(content, Path) else id(content)
        if key in self._digests:
            return self._digests[key]
        if not isinstance(content, Path):
            from checker._inputs.formats.columnar import frame_digest

            digest = self._pool.submit(frame_digest, content)
        else:
            digest = self._pool.submit(_of_file, content, self._closed)
        self._digests[key] = digest
        return digest

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)
