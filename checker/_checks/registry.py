"""Every kind, by name."""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

from checker import _checks
from checker._checks.kind import Kind


@cache
def all_kinds() -> Mapping[str, Kind]:
    modules = (import_module(f"{_checks.__name__}.{entry.name}") for entry in pkgutil.iter_modules(_checks.__path__))
    kinds = (kind for module in modules for kind in getattr(module, "KINDS", ()))
    return {kind.name: kind for kind in sorted(kinds, key=lambda kind: kind.name)}
