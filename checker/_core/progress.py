"""How long work tells its caller where it stands."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Takes what is being done, and the share of the work finished, from 0 to 1."""


def no_progress(doing: str, done: float) -> None:
    """Ignores a report of progress."""


def sub_progress(progress: Progress, start: float, end: float) -> Progress:
    """Returns the progress callback for a step that takes the stretch from `start` to `end` of the whole."""
    return lambda doing, done: progress(doing, start + (end - start) * done)
