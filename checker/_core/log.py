"""The log behind --verbose: each step with its time at INFO, and each SQL statement at DEBUG."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

logger = logging.getLogger("pitcheck")


@contextmanager
def logged_step(name: str) -> Iterator[None]:
    """Logs the step's name and the seconds that it took, once it has finished."""
    started = perf_counter()
    yield
    logger.info("%7.2f s  %s", perf_counter() - started, name)
