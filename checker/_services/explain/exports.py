"""Answers as JSON. The fields' names are the published keys: add to them, and never change one."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

from checker._result.codec import to_plain

FORMAT = 1


def as_json(answer: object) -> str:
    return json.dumps({"format": FORMAT, **_plain(answer)}, indent=2)


def _plain(value: Any) -> Any:
    """Every key is always there, so that a script need not know the defaults."""
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return [_plain(item) for item in value] if isinstance(value, tuple) else to_plain(value)
