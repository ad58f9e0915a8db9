import json
import zipfile
from hashlib import sha256

import pytest

from checker import PitcheckError
from checker._services.evidence.replay import verify_bundle
from tests.services.evidence.firm import Firm

OWN = {"manifest.json", "SHA256SUMS"}
ROWS = "runs/1/positions.csv"


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    firm = Firm(tmp_path_factory.mktemp("bundle"))
    firm.run(positions="date,account,product,expiry,quantity\n2011-06-07,A-1,GV,2011-09,6000\n")
    firm.of_person("A-1")
    with zipfile.ZipFile(firm.folder / "person.zip") as bundle:
        return {name: bundle.read(name) for name in bundle.namelist()}


def faults(folder, members, rehash=False, **manifest):
    members = {name: content for name, content in members.items() if content is not None}
    if rehash:
        held = ((name, content) for name, content in members.items() if name not in OWN)
        manifest["members"] = [{"name": n, "sha256": sha256(c).hexdigest(), "size": len(c)} for n, c in held]
    if manifest:
        members["manifest.json"] = json.dumps(json.loads(members["manifest.json"]) | manifest).encode()
        sums = (f"{sha256(content).hexdigest()}  {name}\n" for name, content in members.items() if name != "SHA256SUMS")
        members["SHA256SUMS"] = "".join(sums).encode()
    with zipfile.ZipFile(folder / "edited.zip", "w") as bundle:
        for name, content in members.items():
            bundle.writestr(name, content)
    return "\n".join(verify_bundle(folder / "edited.zip").faults)


def test_any_member_changed_removed_or_added_is_named(members, tmp_path):
    for name in members.keys() - OWN:
        assert faults(tmp_path, members | {name: members[name][:-1] + b"?"}) == f"{name} was changed"
        assert faults(tmp_path, members | {name: None}) == f"{name} was removed"
    assert faults(tmp_path, members | {"more.txt": b""}) == "more.txt was added"
    renamed = members["manifest.json"].replace(b'"about": "A-1', b'"about": "A-2')
    assert faults(tmp_path, members | {"manifest.json": renamed}) == "manifest.json or SHA256SUMS was changed"
    assert "manifest.json is missing" in faults(tmp_path, members | {"manifest.json": None})
    assert faults(tmp_path, members | {"manifest.json": b"[]"}) == "manifest.json cannot be read"


def test_new_hashes_do_not_hide_a_changed_row_rule_or_finding(members, tmp_path):
    pack = next(name for name in members if name.endswith("gv.yaml"))
    found = json.loads(members["runs/1/findings.json"])
    fewer = json.dumps(found | {"findings": [f for f in found["findings"] if f["outcome"] != "violation"]}).encode()
    for change, fault in [
        ({ROWS: members[ROWS].replace(b'"6000"', b'"6001"')}, "its rows give violation at 6,001 against 5,000"),
        ({pack: members[pack].replace(b"more_than: 5000", b"more_than: 9000")}, "its rows give no such finding"),
        ({"runs/1/findings.json": fewer}, "which the bundle does not list"),
        ({ROWS: b"nonsense"}, "cannot be repeated"),
    ]:
        assert fault in faults(tmp_path, members | change, rehash=True)


@pytest.mark.parametrize("name", ["../outside.txt", "runs/../../outside.txt", "C:/outside.txt"])
def test_no_member_is_written_outside_the_scratch_folder(members, tmp_path, name):
    assert faults(tmp_path, members | {name: b"x"}, rehash=True) == f"{name} is not a name that a bundle may hold"


def test_a_part_can_use_only_what_the_bundle_holds(members, tmp_path):
    (part,) = json.loads(members["manifest.json"])["parts"]
    assert "is not listed" in faults(tmp_path, members, parts=[part | {"findings": str(tmp_path / "elsewhere.json")}])


def test_a_newer_format_or_another_kind_of_file_is_refused(members, tmp_path):
    with pytest.raises(PitcheckError, match=r"has format 2.*upgrade pitcheck"):
        faults(tmp_path, members, format=2)
    (tmp_path / "text.zip").write_text("No zip")
    with pytest.raises(PitcheckError, match="not a bundle"):
        verify_bundle(tmp_path / "text.zip")
    (tmp_path / "half.zip").write_bytes((tmp_path / "edited.zip").read_bytes()[:500])
    assert "damaged" in verify_bundle(tmp_path / "half.zip").faults[0]
