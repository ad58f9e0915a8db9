"""Runs parts of a run side by side, so that one's Python overlaps another's queries."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from queue import Empty, Queue
from threading import Event, Thread
from typing import TypeVar

from checker._kinds.database import Database

T = TypeVar("T")

_CHUNK = 500
_WAITING = 8
"""Chunks that the lanes may be ahead of their reader."""


@contextmanager
def side_by_side(db: Database, *lanes: Iterable[T]) -> Iterator[Iterator[T]]:
    """The items of all lanes, in no fixed order. However the block ends, no lane is still running after it."""
    if not db.concurrent or len(lanes) < 2:
        yield chain(*lanes)
        return
    queue: Queue[list[T] | BaseException] = Queue(_WAITING)
    stopped = Event()

    def drive(lane: Iterable[T]) -> None:
        """An empty chunk marks the lane's end."""
        try:
            items = iter(lane)
            while (chunk := list(islice(items, _CHUNK))) and not stopped.is_set():
                queue.put(chunk)
            queue.put([])
        except BaseException as error:
            queue.put(error)

    def merged() -> Iterator[T]:
        running = len(threads)
        while running:
            # Windows does not deliver Ctrl-C during a wait that has no end.
            try:
                chunk = queue.get(timeout=0.2)
            except Empty:
                continue
            if isinstance(chunk, BaseException):
                raise chunk
            running -= not chunk
            yield from chunk
        for thread in threads:
            thread.join()

    threads = [Thread(target=drive, args=[lane], daemon=True) for lane in lanes]
    try:
        for thread in threads:
            thread.start()
        yield merged()
    finally:
        stopped.set()
        for thread in threads:
            while thread.is_alive():
                db.interrupt()
                with suppress(Empty):
                    queue.get(timeout=0.01)


def together(db: Database, *jobs: Callable[[], object]) -> None:
    """Does jobs that do not depend on one another."""

    def lane(job: Callable[[], object]) -> Iterator[object]:
        yield job()

    with side_by_side(db, *map(lane, jobs)) as done:
        list(done)
