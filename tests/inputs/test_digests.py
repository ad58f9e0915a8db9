from hashlib import sha256

from checker._inputs import digests


def test_a_file_has_its_digest_whether_it_takes_several_chunks_or_none(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "_CHUNK", 7)
    (file := tmp_path / "trades.csv").write_bytes(b"a" * 100)
    (empty := tmp_path / "empty.csv").touch()
    found = digests.Digests()
    assert [found.submit(each).result() for each in (file, empty)] == [
        sha256(each.read_bytes()).hexdigest() for each in (file, empty)
    ]
    found.close()
