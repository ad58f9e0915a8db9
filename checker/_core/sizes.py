"""Sizes as people type them."""

import re
from decimal import Decimal

from checker._core.errors import user_error


def size_in_bytes(text: str, option: str) -> int:
    """Returns the bytes in a size such as 800MB or 1GiB. `option` names the setting in an error."""
    found = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) ?(?:([KMGT])(I?))?B?", text.upper())
    if not found or not Decimal(found[1]):
        raise user_error(f"{option} {text} is not a size", "write it like 1GB or 800MB")
    power = " KMGT".index(found[2] or " ")
    return int(Decimal(found[1]) * (1024 if found[3] else 1000) ** power)
