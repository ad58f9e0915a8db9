"""Settings for a process that is pitcheck's own. A program that imports `checker` keeps its own."""

import atexit
import gc
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

_PROCESSOR = Path("/proc/cpuinfo")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
"""From glibc's malloc.h."""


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
    _keep_freed_memory()


def _keep_freed_memory() -> None:
    """glibc would hand each block of a file back to the system, and fault its pages in again for the next."""
    if sys.platform != "linux" or any(name.startswith(("MALLOC_", "GLIBC_TUNABLES")) for name in os.environ):
        return
    # Other C libraries have no such settings, and Python can be built without ctypes.
    with suppress(OSError, AttributeError, ImportError):
        import ctypes

        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)


def _is_zen_4() -> bool:
    try:
        with _PROCESSOR.open("rb") as file:
            first = file.read(4096)
    except OSError:
        return False
    return all(re.search(mark, first) for mark in (rb"AuthenticAMD", rb"cpu family\s*: 25\n", rb"\bavx512f\b"))
