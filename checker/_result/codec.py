"""The result's dataclasses to and from plain JSON values. Decimals travel as strings, so they stay exact."""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from functools import cache
from json import JSONEncoder
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from checker._core.formatting import format_plain

T = TypeVar("T")


def to_plain(value: Any) -> Any:
    """Returns a value as JSON values. A dataclass becomes a dict, without the fields that hold their default."""
    plain = _one_level(value)
    if isinstance(plain, dict):
        return {name: to_plain(held) for name, held in plain.items()}
    return list(map(to_plain, plain)) if isinstance(plain, list) else plain


def _one_level(value: Any) -> Any:
    return _writer(value.__class__)(value)


to_json = JSONEncoder(separators=(",", ":"), check_circular=False, default=_one_level).encode
"""The text of `to_plain`, several times as fast."""


@cache
def _writer(kind: Any) -> Callable[[Any], Any]:
    if kind in (NoneType, str, int, bool):
        return lambda value: value
    if issubclass(kind, Decimal):
        return format_plain
    if issubclass(kind, Sequence) and not issubclass(kind, str):
        return list
    if issubclass(kind, date):
        return cast(Callable[[Any], str], kind.isoformat)
    if issubclass(kind, Enum):
        return attrgetter("value")
    defaults = [(field.name, field.default) for field in fields(kind)]

    def shallow(value: Any) -> dict[str, Any]:
        plain = {}
        for name, default in defaults:
            held = getattr(value, name)
            if default is MISSING or (held is not default and held != default):
                plain[name] = held
        return plain

    return shallow


def from_plain(kind: type[T], plain: Any) -> T:
    """Returns the value of this kind that `to_plain` wrote. Keys that `kind` does not have are ignored."""
    return cast(T, _reader(cast(Any, kind))(plain))


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    if get_origin(kind) is UnionType:
        (present,) = (_reader(option) for option in get_args(kind) if option is not NoneType)
        return lambda plain: None if plain is None else present(plain)
    if get_origin(kind) in (tuple, Sequence):
        if get_origin(kind) is Sequence or get_args(kind)[-1] is Ellipsis:
            each = _reader(get_args(kind)[0])
            return lambda plain: tuple(map(each, plain))
        parts = [_reader(part) for part in get_args(kind)]
        return lambda plain: tuple(read(item) for read, item in zip(parts, plain, strict=True))
    if is_dataclass(kind):
        build = cast(Callable[..., Any], kind)
        readers = {name: _reader(hint) for name, hint in get_type_hints(kind).items()}
        return lambda plain: build(**{name: readers[name](item) for name, item in plain.items() if name in readers})
    return cast(Callable[[Any], Any], kind.fromisoformat if kind in (date, datetime) else kind)
