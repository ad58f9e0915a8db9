"""The `pitcheck` command. Each module here that has a `register` function adds its own commands."""

import atexit
import gc
import os
import pkgutil
import signal
import sys
import traceback
from importlib import import_module
from typing import Annotated

import typer

from checker._errors import PitcheckError
from checker._imports import shut_out_pandas
from checker._version import __version__

COULD_NOT_RUN = 2
INTERRUPTED = 130


def build() -> typer.Typer:
    app = typer.Typer(
        name="pitcheck",
        help="Check futures positions and trades against exchange rules.",
        epilog="Example: pitcheck run exports/ --out reports/today",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for entry in pkgutil.iter_modules(__path__):
        module = import_module(f"{__name__}.{entry.name}")
        if hasattr(module, "register"):
            module.register(app)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pitcheck {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Holds the options that come before a command."""


def main() -> None:
    shut_out_pandas()
    # Findings are made by the million and hold no cycles, so looking for cycles every 700 objects is time lost.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # A thread that only hands queries to the engine would otherwise wait 5 ms each time for one that words findings.
    sys.setswitchinterval(0.0005)
    # numpy's linear algebra starts a spinning thread for each processor, and is not used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        build()(prog_name="pitcheck")
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            print("Interrupted. Earlier output is as it was.", file=sys.stderr)
        raise
    except PitcheckError as error:
        _stop(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _stop(f"{place}{error.strerror or error}; check the path, its permissions and the free space, then try again")
    except MemoryError:
        _stop("the machine ran out of memory; judge fewer dates at a time, or set a lower --memory-limit")
    except Exception as error:
        # Python's own exit status for a crash is 1, which here would read as "a violation was found".
        if os.environ.get("PITCHECK_DEBUG"):
            traceback.print_exc()
        said = str(error).partition("\n")[0]
        _stop(
            f"pitcheck itself failed ({type(error).__name__}: {said}); set PITCHECK_DEBUG=1 for details, and report it"
        )


def _stop(message: str) -> None:
    print("".join(c if c == "\n" or c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr)
    sys.exit(COULD_NOT_RUN)
