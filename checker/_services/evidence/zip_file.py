"""The bundle's zip file. One that is read may come from anybody, so nothing in it is trusted."""

import hashlib
import json
import shutil
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from checker._core.errors import user_error
from checker._ledger.runs import safe_name
from checker._result.codec import from_plain, to_plain
from checker._services.evidence.manifest import FORMAT, KIND, MANIFEST, SUMS, Manifest, Member

_LARGEST_MANIFEST = 64 << 20
_BLOCK = 1 << 20
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
MALFORMED = (ValueError, TypeError, AttributeError, ArithmeticError, RecursionError)
"""What decoding raises when JSON does not have the expected shape."""


class BrokenBundle(Exception):
    """The error for a bundle that is not as it was made. Each argument is one problem."""


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_json(path: Path, value: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(json.dumps(value, indent=1).encode() + b"\n")


def members_of(folder: Path) -> tuple[Member, ...]:
    """Returns every file below the folder, with its hash and size."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return tuple(Member(path.relative_to(folder).as_posix(), sha256_of(path), path.stat().st_size) for path in files)


def write_zip(folder: Path, manifest: Manifest, target: Path) -> None:
    """Writes the zip file: the manifest, its members and their hashes."""
    write_json(folder / MANIFEST, to_plain(manifest))
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
        for name in (MANIFEST, *(member.name for member in manifest.members)):
            bundle.write(folder / name, name)
        bundle.writestr(SUMS, _sums(sha256_of(folder / MANIFEST), manifest))


def _sums(own_hash: str, manifest: Manifest) -> bytes:
    lines = [f"{own_hash}  {MANIFEST}\n", *(f"{member.sha256}  {member.name}\n" for member in manifest.members)]
    return "".join(lines).encode(errors="replace")


def unpack(path: Path, folder: Path) -> Manifest:
    """Writes out each member that the manifest lists, having checked that the zip holds these and no more."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise user_error(
                "this is not a bundle of evidence", "name a zip file, or give a ledger with --ledger", path
            )
        with _reading("the zip file"), zipfile.ZipFile(file) as bundle:
            manifest = _manifest(bundle, path)
            if sum(member.size for member in manifest.members) > shutil.disk_usage(folder).free // 2:
                raise user_error("there is too little room to unpack this", "free some space, or set TMPDIR", path)
            if problems := list(_extract_members(bundle, manifest, folder)):
                raise BrokenBundle(*problems)
    return manifest


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except _UNREADABLE as error:
        raise BrokenBundle(f"{what} is damaged ({error})") from None


def _manifest(bundle: zipfile.ZipFile, path: Path) -> Manifest:
    if MANIFEST not in bundle.namelist():
        raise BrokenBundle(f"{MANIFEST} is missing: it was removed, or this zip file is no bundle of evidence")
    with _reading(MANIFEST), bundle.open(MANIFEST) as file:
        content = file.read(_LARGEST_MANIFEST)
    try:
        plain = json.loads(content)
        if plain.get("kind") == KIND and plain.get("format") > FORMAT:
            cause = f"this bundle has format {plain['format']}, and this release reads up to {FORMAT}"
            raise user_error(cause, "upgrade pitcheck", path)
        manifest = from_plain(Manifest, plain)
    except MALFORMED:
        raise BrokenBundle(f"{MANIFEST} cannot be read") from None
    if (manifest.kind, manifest.format) != (KIND, FORMAT) or not manifest.parts:
        raise BrokenBundle(f"{MANIFEST} is not that of a bundle of evidence")
    if SUMS not in bundle.namelist():
        raise BrokenBundle(f"{SUMS} was removed")
    with _reading(SUMS), bundle.open(SUMS) as file:
        if file.read(_LARGEST_MANIFEST) != _sums(hashlib.sha256(content).hexdigest(), manifest):
            raise BrokenBundle(f"{MANIFEST} or {SUMS} was changed")
    return manifest


def _extract_members(bundle: zipfile.ZipFile, manifest: Manifest, folder: Path) -> Iterator[str]:
    """Writes each member into `folder`, and yields each way in which the zip file differs from its manifest."""
    held = Counter(info.filename for info in bundle.infolist() if not (info.is_dir() and not info.file_size))
    expected = {member.name for member in manifest.members}
    yield from (f"{name} was added" for name in held if name not in expected and name not in (MANIFEST, SUMS))
    yield from (f"{name} is in the zip file twice" for name, count in held.items() if count > 1)
    for part in manifest.parts:
        used = [part.findings, *(pack.member for pack in part.packs), *(e.member for e in part.extracts if e.member)]
        yield from (f"{name} is needed, and is not listed in {MANIFEST}" for name in used if name not in expected)
    for member in manifest.members:
        if member.name != safe_name(member.name):
            yield f"{member.name} is not a name that a bundle may hold"
        elif member.name not in held:
            yield f"{member.name} was removed"
        elif not _copy_member(bundle, member, folder / member.name):
            yield f"{member.name} was changed"


def _copy_member(bundle: zipfile.ZipFile, member: Member, target: Path) -> bool:
    """Writes out a member, and returns whether it has its hash.

    zipfile stops at the size that the zip declares, so holding that to the manifest's bounds what is written.
    """
    if bundle.getinfo(member.name).file_size != member.size:
        return False
    with _reading(member.name), bundle.open(member.name) as source:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            shutil.copyfileobj(source, file, _BLOCK)
    return sha256_of(target) == member.sha256
