"""`pitcheck serve` as a process of its own, on a free port of 127.0.0.1."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

from checker._core.folders import DEMO

COMMAND = [sys.executable, "-m", "checker"]


def await_line(process, pattern):
    while line := process.stdout.readline():
        if found := re.search(pattern, line):
            return found[0]
    raise AssertionError(f"the desk ended without printing {pattern}")


@contextmanager
def serve_desk(ledger, *options, scratch=None):
    """Gives the process and its address."""
    command = [*COMMAND, "serve", "--ledger", ledger, "--config", DEMO / "pitcheck.yaml", "--port", "0", *options]
    environment = os.environ | ({"TMPDIR": str(scratch)} if scratch else {})
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment, start_new_session=True
    ) as process:
        try:
            yield process, await_line(process, r"http://127\.0\.0\.1:\d+")
        finally:
            process.terminate()
