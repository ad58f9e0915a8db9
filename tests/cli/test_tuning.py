import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from checker._cli import tuning

ZEN_4 = "vendor_id\t: AuthenticAMD\ncpu family\t: 25\nflags\t\t: fpu avx2 avx512f avx512dq\n"
SCRIPT = """
import os, pathlib, sys
from checker._cli import tuning
tuning._PROCESSOR = pathlib.Path(sys.argv[1])
tuning.tune_process()
import numpy
print(os.environ.get("NPY_DISABLE_CPU_FEATURES"), numpy.sort([3, 1, 2]))
"""


@pytest.mark.parametrize(
    ("processor", "found"),
    [
        (ZEN_4, True),
        (ZEN_4.replace("25", "26"), False),
        (ZEN_4.replace(" avx512f avx512dq", ""), False),
        (ZEN_4.replace("AuthenticAMD", "GenuineIntel"), False),
        (None, False),
    ],
)
def test_only_zen_4_is_taken_for_it(tmp_path, monkeypatch, processor, found):
    if processor:
        (tmp_path / "cpuinfo").write_text(processor, newline="\n")
    monkeypatch.setattr(tuning, "_PROCESSOR", tmp_path / "cpuinfo")
    assert tuning._is_zen_4() is found


@pytest.mark.parametrize(
    ("own", "disabled"),
    [
        ({}, "X86_V4 AVX512_SKX AVX512_ICL"),
        ({"NPY_DISABLE_CPU_FEATURES": "AVX512_ICL"}, "AVX512_ICL"),
        ({"NPY_ENABLE_CPU_FEATURES": " "}, "None"),
    ],
)
def test_numpy_loads_quietly_on_zen_4_and_a_user_s_own_setting_stands(tmp_path, own, disabled):
    (tmp_path / "cpuinfo").write_text(ZEN_4, newline="\n")
    plain = {name: value for name, value in os.environ.items() if not name.startswith("NPY_")}
    command = [sys.executable, "-c", SCRIPT, tmp_path / "cpuinfo"]
    done = subprocess.run(command, env=plain | own, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{disabled} [1 2 3]\n", "")


@pytest.mark.parametrize(
    ("platform", "environment", "settings"),
    [
        ("linux", {}, {-3: 32 << 20, -1: 64 << 20}),
        ("linux", {"MALLOC_ARENA_MAX": "2"}, {}),
        ("linux", {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}, {}),
        ("win32", {}, {}),
    ],
)
def test_the_allocator_is_set_only_on_linux_and_where_the_user_has_not(monkeypatch, platform, environment, settings):
    made = {}
    monkeypatch.setattr(tuning, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(tuning, "os", SimpleNamespace(environ=environment))
    monkeypatch.setattr("ctypes.CDLL", lambda _: SimpleNamespace(mallopt=made.__setitem__))
    tuning._keep_freed_memory()
    assert made == settings


def test_a_c_library_without_those_settings_is_left_alone(monkeypatch):
    opened = []
    monkeypatch.setattr(tuning, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(tuning, "os", SimpleNamespace(environ={}))
    monkeypatch.setattr("ctypes.CDLL", lambda name: opened.append(name) or object())
    tuning._keep_freed_memory()
    assert opened == [None]


def test_a_python_without_ctypes_still_starts():
    script = "import sys; sys.modules['ctypes'] = None; from checker._cli import tuning; tuning.tune_process()"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
