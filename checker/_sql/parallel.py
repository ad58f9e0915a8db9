"""Runs parts of a run side by side, so that one's Python overlaps another's queries."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import TypeVar

from checker._sql.database import Database

T = TypeVar("T")

_CHUNK = 500
_PATIENCE = 0.1
"""Seconds. No wait is endless, since Windows would not deliver Ctrl-C during it."""


@contextmanager
def side_by_side(db: Database, *lanes: Iterable[T]) -> Iterator[Iterator[T]]:
    """The items of all lanes, in no fixed order. However the block ends, no lane is still running after it."""
    if not db.concurrent or len(lanes) < 2:
        yield chain(*lanes)
        return
    queue: SimpleQueue[tuple[list[T], Event] | BaseException | None] = SimpleQueue()
    stopped = Event()
    ended = 0

    def drive(lane: Iterable[T]) -> None:
        """Rests while its chunk is read: two threads that both run Python only slow each other down."""
        try:
            items = iter(lane)
            while (chunk := list(islice(items, _CHUNK))) and not stopped.is_set():
                queue.put((chunk, read := Event()))
                while not (read.wait(_PATIENCE) or stopped.is_set()):
                    pass
            queue.put(None)
        except BaseException as error:
            queue.put(error)

    def merged() -> Iterator[T]:
        nonlocal ended
        while ended < len(threads):
            try:
                message = queue.get(timeout=_PATIENCE)
            except Empty:
                continue
            if isinstance(message, BaseException):
                raise message
            if message is None:
                ended += 1
            else:
                yield from message[0]
                message[1].set()

    threads = [Thread(target=drive, args=[lane], daemon=True) for lane in lanes]
    try:
        for thread in threads:
            thread.start()
        yield merged()
    finally:
        stopped.set()
        for thread in threads:
            while thread.is_alive():
                if ended < len(threads):
                    db.interrupt()
                thread.join(_PATIENCE)


def together(db: Database, *jobs: Callable[[], object]) -> None:
    """Does jobs that do not depend on one another."""

    def lane(job: Callable[[], object]) -> Iterator[object]:
        yield job()

    with side_by_side(db, *map(lane, jobs)) as done:
        list(done)
