"""--verbose: sends the log to stderr while a command runs."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from checker._core.escaping import one_line, visible
from checker._core.log import logged_step, logger

_COUNT = "pitcheck.verbose"


class VerboseGroup(TyperGroup):
    """The top command, which shares its --verbose option with every command below it."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        option = next(param for param in self.params if param.name == "verbose")
        waiting = list(self.commands.values())
        while waiting:
            command = waiting.pop()
            command.params.append(option)
            if isinstance(command, TyperGroup):
                waiting += command.commands.values()


class _EscapingFormatter(logging.Formatter):
    """A formatter that spells out control codes. A step is one line, and SQL keeps its line breaks."""

    def format(self, record: logging.LogRecord) -> str:
        return (visible if record.levelno <= logging.DEBUG else one_line)(super().format(record))


@contextmanager
def _log_to_stderr() -> Iterator[None]:
    handler, level = logging.StreamHandler(), logger.level
    handler.setFormatter(_EscapingFormatter())
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _raise_verbosity(context: typer.Context, count: int) -> None:
    """Starts the log, or deepens it: the counts before and after a command's name add up."""
    if not count or context.resilient_parsing:
        return
    if _COUNT not in context.meta:
        # The stack is closed without the command's exception, so the total is logged whatever the exit code.
        stack = ExitStack()
        stack.enter_context(_log_to_stderr())
        stack.enter_context(logged_step("Total"))
        context.find_root().call_on_close(stack.close)
    context.meta[_COUNT] = context.meta.get(_COUNT, 0) + count
    logger.setLevel(logging.INFO if context.meta[_COUNT] == 1 else logging.DEBUG)


Verbose = Annotated[
    int,
    typer.Option(
        "--verbose",
        "-v",
        count=True,
        callback=_raise_verbosity,
        expose_value=False,
        show_default=False,
        help="Log each step and its time to stderr. Twice: the SQL too.",
    ),
]
