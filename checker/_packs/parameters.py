"""Typed parameters: one dataclass gives a kind both its JSON Schema and its values as Python types."""

from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from datetime import time
from functools import cache
from types import NoneType, UnionType
from typing import Any, Self, get_args, get_origin, get_type_hints

from checker._packs.model import RuleVersion
from checker._yaml.schemas import Schema, described, record

Parser = Callable[[Any], Any]


def optional(schema: Schema, about: str = "", default: Any = None, *, parse: Parser | None = None) -> Any:
    """Returns a dataclass field for a key that a pack may leave out. Without `parse`, its type says how it is read."""
    return field(default=default, metadata={"schema": described(schema, about) if about else schema, "parse": parse})


def required(schema: Schema, about: str = "", placeholder: Any = None, *, parse: Parser | None = None) -> Any:
    """Returns a dataclass field for a key that a pack must give.

    A version whose figures are unknown may still leave it out, and then holds `placeholder`.
    """
    return field(default=placeholder, metadata={**optional(schema, about, parse=parse).metadata, "required": True})


def schema_of(parameters: type) -> Schema:
    """Returns the JSON Schema of a dataclass of `optional` and `required` fields."""
    keys = _keys(parameters)
    return record(
        {key.name: key.metadata["schema"] for key in keys}, *(key.name for key in keys if "required" in key.metadata)
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class TypedRule:
    """One version of a rule, with its parameters as the typed fields of a subclass."""

    version: RuleVersion

    @classmethod
    def of(cls, version: RuleVersion) -> Self:
        """Returns the version with its parameters read. They have been checked against the schema already."""
        return cls(version=version, **_parse_keys(cls, version.parameters))


def _keys(parameters: type) -> list[Field[Any]]:
    return [key for key in fields(parameters) if "schema" in key.metadata]


def _parse_keys(parameters: type, given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: parse(given[name]) for name, parse in _parsers(parameters).items() if name in given}


@cache
def _parsers(parameters: type) -> dict[str, Parser]:
    hints = get_type_hints(parameters)
    return {key.name: key.metadata["parse"] or _parser(hints[key.name]) for key in _keys(parameters)}


def _parser(hint: Any) -> Parser:
    if get_origin(hint) is UnionType:
        (present,) = (option for option in get_args(hint) if option is not NoneType)
        return _parser(present)
    if get_origin(hint) is tuple:
        parse_item = _parser(get_args(hint)[0])
        return lambda items: tuple(map(parse_item, items))
    if get_origin(hint) is Mapping:
        parse_value = _parser(get_args(hint)[1])
        return lambda entries: {key: parse_value(value) for key, value in entries.items()}
    if isinstance(hint, type) and is_dataclass(hint):
        return lambda given: hint(**_parse_keys(hint, given))
    parser: Parser = time.fromisoformat if hint is time else hint
    return parser
