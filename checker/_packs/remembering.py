"""Keeps the shipped packs as read and checked, beside Python's own compiled code, for the next run to start sooner."""

import os
import pickle
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from checker._version import __version__
from checker._yaml import reader
from checker._yaml.reader import Yaml


def recall(folder: Path, file: Path) -> Yaml | None:
    """The pack, if these very bytes were found sound before."""
    with suppress(Exception):  # A missing or damaged copy only means reading the pack again.
        content = file.read_bytes()
        yaml: Yaml = pickle.loads(_place(folder, content).read_bytes())
        return replace(yaml, file=str(file)) if yaml.content == content else None
    return None


def remember(folder: Path, yaml: Yaml) -> None:
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        place = _place(folder, yaml.content)
        draft = place.with_suffix(f".{os.getpid()}")
        draft.write_bytes(pickle.dumps(yaml))
        draft.replace(place)


def _place(folder: Path, content: bytes) -> Path:
    stamp = f"{__version__} {Path(reader.__file__).stat().st_mtime_ns}"
    return folder / f"{sha256(stamp.encode() + content).hexdigest()[:32]}.sound"
