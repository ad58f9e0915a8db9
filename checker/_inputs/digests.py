"""The SHA-256 of each file, worked out once and beside the reading. This module loads nothing heavy."""

import hashlib
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

_CHUNK = 4 << 20
_WORTH_A_HEAD_START = 50_000_000
_ahead: dict[tuple[object, ...], tuple[Future[str], Event]] = {}


def start_on_largest(paths: Iterable[Path]) -> None:
    """Starts on the largest file in these places, with a processor that would idle while libraries load."""
    with suppress(OSError, ValueError):
        files = (file for path in paths for file in (path.iterdir() if path.is_dir() else [path]) if file.is_file())
        largest = max(files, key=lambda file: file.stat().st_size)
        if largest.stat().st_size >= _WORTH_A_HEAD_START:
            digest, unwanted = _ahead[_identity(largest)] = Future(), Event()
            Thread(target=_deliver, args=[digest, largest, unwanted], daemon=True).start()


def _identity(path: Path) -> tuple[object, ...]:
    status = path.stat()
    return path.resolve(), status.st_size, status.st_mtime_ns


def _deliver(digest: Future[str], path: Path, unwanted: Event) -> None:
    try:
        digest.set_result(_of_file(path, unwanted))
    except OSError as error:
        digest.set_exception(error)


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
        elif _ahead and (begun := _ahead.get(_identity(content))):
            digest = begun[0]
        else:
            digest = self._pool.submit(_of_file, content, self._closed)
        self._digests[key] = digest
        return digest

    def close(self) -> None:
        self._closed.set()
        while _ahead:
            _ahead.popitem()[1][1].set()
        self._pool.shutdown(cancel_futures=True)
