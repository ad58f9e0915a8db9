"""Building blocks for JSON Schemas, so that one definition serves validation, editors and the reference."""

from collections.abc import Iterable, Mapping
from typing import Any

Schema = Mapping[str, Any]

DAY: Schema = {"type": "string", "format": "date", "examples": ["2026-10-28"]}
CLOCK: Schema = {"type": "string", "pattern": r"^([01][0-9]|2[0-3]):[0-5][0-9]$", "examples": ["08:30"]}
TEXT: Schema = {"type": "string", "minLength": 1}
FLAG: Schema = {"type": "boolean"}
PRODUCT: Schema = {"type": "string", "pattern": r"^[A-Z0-9][A-Z0-9_.:-]*$", "examples": ["AB"]}
AMOUNT: Schema = {"type": "number", "minimum": 0, "maximum": 999_999_999, "x-places": 6}
"""A figure that the engine's decimals hold exactly."""
POSITIVE: Schema = {**AMOUNT, "exclusiveMinimum": 0}


def described(schema: Schema, description: str) -> Schema:
    """Returns the schema with a description, which errors, editors and the reference show."""
    return {**schema, "description": description}


def integer(least: int, most: int) -> Schema:
    return {"type": "integer", "minimum": least, "maximum": most}


def one_of(choices: Iterable[str]) -> Schema:
    return {"enum": list(choices)}


def list_of(item: Schema, least: int = 1) -> Schema:
    return {"type": "array", "items": item, "minItems": least}


def map_of(key: Schema, value: Schema) -> Schema:
    return {"type": "object", "propertyNames": key, "additionalProperties": value}


def record(properties: Mapping[str, Schema], *required: str) -> Schema:
    """Returns the schema of a mapping with these keys and no others."""
    return {"type": "object", "properties": dict(properties), "required": list(required), "additionalProperties": False}
