import pytest

from checker._checks.registry import all_kinds
from checker._core.errors import PitcheckError
from checker._core.folders import RULES
from checker._packs import loader


def test_a_kept_pack_serves_only_while_its_bytes_are_the_same(tmp_path, monkeypatch):
    def read():
        (pack,) = loader.read_packs([file], all_kinds(), checked=tmp_path / "kept")
        return pack.yaml

    (file := tmp_path / "pack.yaml").write_bytes((RULES / "cfe/ch13-vt.yaml").read_bytes())
    first = read()
    with monkeypatch.context() as patch:
        patch.setattr(loader, "read_yaml", None)
        assert read() == first

    (copy,) = (tmp_path / "kept").iterdir()
    copy.write_bytes(copy.read_bytes()[:100])
    assert read() == first

    file.write_bytes(first.content.replace(b"more_than:", b"more_then:"))
    with pytest.raises(PitcheckError, match="more_then"):
        read()
