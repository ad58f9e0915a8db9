"""Works on several pieces of a file at once, without holding more than a few."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import TypeVar

_Given = TypeVar("_Given")
_Made = TypeVar("_Made")


def in_order(pool: Executor, work: Callable[[_Given], _Made], pieces: Iterable[_Given], ahead: int) -> Iterator[_Made]:
    """Yields the result of `work` for each piece in order, with at most `ahead` further pieces under way."""
    waiting: deque[Future[_Made]] = deque()
    for piece in pieces:
        waiting.append(pool.submit(work, piece))
        if len(waiting) > ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
