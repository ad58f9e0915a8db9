import os
from hashlib import sha256

import pytest

from checker._inputs import digests


@pytest.mark.parametrize("rewritten", [False, True])
def test_a_head_start_gives_the_digest_of_the_file_as_it_is_read(tmp_path, monkeypatch, rewritten):
    monkeypatch.setattr(digests, "_WORTH_A_HEAD_START", 10)
    monkeypatch.setattr(digests, "_CHUNK", 7)
    (file := tmp_path / "trades.csv").write_bytes(b"a" * 100)
    (empty := tmp_path / "empty.csv").touch()
    digests.start_on_largest([tmp_path, tmp_path / "absent"])
    ((early, _),) = digests._ahead.values()
    early.result()
    if rewritten:
        file.write_bytes(b"b" * 100)
        os.utime(file, ns=(0, file.stat().st_mtime_ns + 10**9))
    found = digests.Digests()
    assert (found.of(file) is early) != rewritten
    assert [found.of(each).result() for each in (file, empty)] == [
        sha256(each.read_bytes()).hexdigest() for each in (file, empty)
    ]
    found.close()
