"""Answers as JSON. The fields' names are the published keys: add to them, and never change one."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

from checker._result.codec import to_plain
from checker._result.coverage import Gap
from checker._services.explain.levels import Level

FORMAT = 1
_UNPUBLISHED = {(Gap, "scope"), (Level, "threshold")}


def as_json(answer: object) -> str:
    """Returns an answer as JSON text."""
    return json.dumps({"format": FORMAT, **_plain(answer)}, indent=2)


def _plain(value: Any) -> Any:
    """Returns JSON values in which every key is always there, so that a script need not know the defaults."""
    if is_dataclass(value):
        names = (field.name for field in fields(value) if (type(value), field.name) not in _UNPUBLISHED)
        return {name: _plain(getattr(value, name)) for name in names}
    return [_plain(item) for item in value] if isinstance(value, tuple) else to_plain(value)
