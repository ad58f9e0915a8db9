"""Settings for a process that is pitcheck's own. A program that imports `checker` keeps its own."""

import atexit
import gc
import os
import re
import sys
from pathlib import Path

_PROCESSOR = Path("/proc/cpuinfo")


def tune_process() -> None:
    """Must come before numpy is loaded."""
    # Findings are made by the million and hold no cycles, so looking for cycles every 700 objects is time lost.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # A thread that only hands queries to the engine would otherwise wait 5 ms each time for one that words findings.
    sys.setswitchinterval(0.0005)
    # numpy's linear algebra starts a spinning thread for each processor, and is not used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # numpy sorts with an AVX-512 instruction that AMD's Zen 4 runs very slowly (numpy/x86-simd-sort, issue 6).
    # It refuses to load if it is told both what to enable and what to disable.
    if "NPY_ENABLE_CPU_FEATURES" not in os.environ and _is_zen_4():
        os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", "X86_V4 AVX512_SKX AVX512_ICL")


def _is_zen_4() -> bool:
    try:
        with _PROCESSOR.open("rb") as file:
            first = file.read(4096)
    except OSError:
        return False
    return all(re.search(mark, first) for mark in (rb"AuthenticAMD", rb"cpu family\s*: 25\n", rb"\bavx512f\b"))
