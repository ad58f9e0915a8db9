"""Numbers, durations and lists as a reader expects them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from difflib import get_close_matches


def format_plain(value: Decimal | int) -> str:
    """Returns a number with no exponent and no padding zeros, for files: 5000, 0.05."""
    return str(whole) if (whole := int(value)) == value else f"{Decimal(value):f}".rstrip("0")


def format_number(value: Decimal | int) -> str:
    """Returns a number with thousands separators, for sentences: 5,000."""
    return f"{whole:,}" if (whole := int(value)) == value else f"{Decimal(value):,f}".rstrip("0")


def pluralize(count: Decimal | int, noun: str, plural: str | None = None) -> str:
    """Returns a count with its noun: 1 contract, 2 contracts."""
    return f"{format_number(count)} {noun if abs(count) == 1 else plural or noun + 's'}"


def format_duration(seconds: Decimal | int) -> str:
    """Returns a length of time as text: 2.5 s, 10 min 1 s, 3 h 5 min."""
    minutes, rest = divmod(abs(Decimal(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [f"{format_number(n)} {unit}" for n, unit in ((hours, "h"), (minutes, "min"), (rest, "s")) if n]
    return " ".join(parts) or "0 s"


def format_period(first: date, last: date) -> str:
    """Returns one date, or a range: 2026-10-01 to 2026-10-28."""
    return str(first) if first == last else f"{first} to {last}"


def join_words(items: Iterable[object], last: str = "and", most: int | None = None) -> str:
    """Returns the items as "a, b and c", or past `most` of them as "a, b and 7 more"."""
    names = [str(item) for item in items]
    if most is not None and len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def closest_match(word: str, choices: Iterable[str]) -> str | None:
    """Returns the choice that a misspelled word most likely meant, if any is close."""
    return next(iter(get_close_matches(word, list(choices), n=1, cutoff=0.6)), None)
