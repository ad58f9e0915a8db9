"""The `pitcheck` command."""

import os
import signal
import sys
import traceback

from checker._cli.running import plain_arguments, run_and_report
from checker._cli.tuning import tune_process
from checker._core.errors import PitcheckError
from checker._core.imports import block_pandas

COULD_NOT_RUN = 2
INTERRUPTED = 130


def main() -> None:
    block_pandas()
    tune_process()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        _dispatch()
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


def _dispatch() -> None:
    try:
        if sys.argv[1:2] == ["run"] and (arguments := plain_arguments(sys.argv[2:])):
            sys.exit(run_and_report(**arguments))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    from checker._cli.app import build

    build()(prog_name="pitcheck")


def _stop(message: str) -> None:
    print("".join(c if c == "\n" or c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr)
    sys.exit(COULD_NOT_RUN)
