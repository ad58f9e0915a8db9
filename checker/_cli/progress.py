"""A progress bar, for a person at a terminal."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from checker._core.escaping import one_line
from checker._core.log import logger
from checker._core.progress import Progress, no_progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows a bar on stderr, unless that is no terminal or the log is being written to it."""
    if not sys.stderr.isatty() or logger.isEnabledFor(logging.INFO):
        yield no_progress
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(), bars.TimeElapsedColumn(), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda doing, done: bar.update(task, description=one_line(doing), completed=done)
