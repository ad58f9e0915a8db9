"""The `margins` section of a pack: its format, its errors, and the schedule that it puts in force on a day."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from checker._core.errors import PitcheckError, Problem
from checker._margin.schedule import Credit, Months, Outright, Rate, Schedule, Spread
from checker._packs.builder import parse_citations
from checker._packs.model import Citation
from checker._packs.rulebook import Rulebook
from checker._packs.schema import CITE
from checker._packs.validation import undefined_product
from checker._yaml.reader import KeyPath, Yaml
from checker._yaml.schemas import AMOUNT, DAY, PRODUCT, TEXT, Schema, described, list_of, record

KEY = "margins"
LIFE = timedelta(days=89)
"""From a schedule's first day to its last. Exchanges reset margins often, and an old rate would pass a thin account."""

Entry = Mapping[str, Any]

_PERCENT = r"[0-9]{1,3}(\.[0-9]{1,6})?%"
_RUN = re.compile(r"([1-9][0-9]?)(?:-([1-9][0-9]?)|(\+))?")
_MONTHS: Schema = {
    "type": ["string", "integer"],
    "pattern": rf"^(all|weekly|{_RUN.pattern}|[0-9]{{4}}-(0[1-9]|1[0-2])(-[0-3][0-9])?)$",
    "minimum": 1,
    "maximum": 99,
    "examples": ["2, 1-3, 7+, 2026-12, weekly or all"],
}
_FIGURE: Schema = {**AMOUNT, "type": ["number", "string"], "pattern": f"^{_PERCENT}$", "examples": ["7150 or 30%"]}
_RATIO = described(
    {"type": "string", "pattern": r"^[1-9][0-9]{0,2}:[1-9][0-9]{0,2}$", "examples": ["2:1"]},
    "How many of the first go against how many of the second. Default: 1:1.",
)
_RATE: dict[str, Schema] = {
    "product": described(PRODUCT, "The product's symbol."),
    "months": described(_MONTHS, "By number from the front month, or by name. Default: all."),
    "initial": described(_FIGURE, "What a speculator puts up: dollars, or a percentage of the contract's value."),
    "maintenance": described(_FIGURE, "What any account must keep, and what the others put up."),
}
_SPREAD = {**_RATE, "against": described(_MONTHS, "The months of the other side. Default: all."), "ratio": _RATIO}
_CREDIT = {
    "product": _RATE["product"],
    "against": described(PRODUCT, "The other product."),
    "ratio": _RATIO,
    "credit": described(
        {"type": "string", "pattern": f"^{_PERCENT}$", "examples": ["70%"]}, "The share off both outright amounts."
    ),
}
SECTION = described(
    list_of(
        record(
            {
                "from": described(DAY, "The first day on which it holds."),
                "until": described(DAY, f"Its last day. Default, and at the latest: its {LIFE.days + 1}th."),
                "cite": CITE,
                "reading": described(TEXT, "The choices made where the schedule is unclear."),
                "outrights": described(
                    list_of(record(_RATE, "product", "initial", "maintenance")), "What one contract pays alone."
                ),
                "spreads": described(
                    list_of(record(_SPREAD, "product", "initial", "maintenance"), 0), "What one whole spread pays."
                ),
                "credits": described(
                    list_of(record(_CREDIT, "product", "against", "credit"), 0), "What opposite leftovers earn."
                ),
            },
            "from",
            "cite",
            "outrights",
        )
    ),
    "Margin schedules, each from a date.",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class DatedSchedule:
    """One schedule, as one pack gives it."""

    first_day: date
    last_day: date
    citations: tuple[Citation, ...]
    reading: str | None
    shipped: bool
    schedule: Schedule

    def __str__(self) -> str:
        return "; ".join(map(str, self.citations))


@dataclass(frozen=True, eq=False)
class InForce:
    """The rates that hold on one day, which may come from several dated schedules."""

    schedule: Schedule
    by_product: Mapping[str, DatedSchedule]
    """By product, where its rates come from."""


def dated_schedules(rulebook: Rulebook) -> list[DatedSchedule]:
    """Returns the schedules of all the packs, oldest first, and on one date a firm's after the shipped."""
    schedules: list[DatedSchedule] = []
    problems: list[Problem] = []
    seen: dict[tuple[bool, str, str], tuple[Entry, str]] = {}
    for pack in (pack for pack in rulebook.packs if KEY in pack.sections):
        for n, entry in enumerate(pack.sections[KEY]):
            for product, row in {row["product"]: at for at, row in enumerate(entry["outrights"])}.items():
                path = (KEY, n, "outrights", row)
                place = f"{pack.yaml.file}:{pack.yaml.line((KEY, n))}"
                first, other = seen.setdefault((pack.document.shipped, entry["from"], product), (entry, place))
                if product not in rulebook.products:
                    problems.append(undefined_product(pack.yaml, path, product, rulebook.products))
                elif first is not entry:
                    cause = f"{product} also has a schedule from {entry['from']} at {other}"
                    problems.append(pack.yaml.problem(path, cause, "keep one"))
            first_day, last_day = _date_range(entry)
            schedules.append(
                DatedSchedule(
                    first_day=first_day,
                    last_day=last_day,
                    citations=parse_citations(entry["cite"], pack.sources),
                    reading=entry.get("reading"),
                    shipped=pack.document.shipped,
                    schedule=_parse_schedule(entry),
                )
            )
    if problems:
        raise PitcheckError(*problems)
    return sorted(schedules, key=lambda each: (each.first_day, not each.shipped))


def latest_schedules(schedules: Sequence[DatedSchedule], day: date) -> dict[str, DatedSchedule]:
    """Returns, by product, the last schedule to begin by `day`, though it may have ended."""
    return {rate.product: each for each in schedules if each.first_day <= day for rate in each.schedule.outrights}


def in_force(schedules: Sequence[DatedSchedule], day: date) -> InForce:
    """Returns the rates that hold on that day.

    A later schedule replaces all of a product's rates, and leaves other products alone.
    """
    current = {product: each for product, each in latest_schedules(schedules, day).items() if day <= each.last_day}
    schedule = Schedule(
        tuple(rate for each in schedules for rate in each.schedule.outrights if current.get(rate.product) is each),
        tuple(rate for each in schedules for rate in each.schedule.spreads if current.get(rate.product) is each),
        tuple(
            credit
            for each in schedules
            for credit in each.schedule.credits
            if current.get(credit.product) is each and current.get(credit.against) is each
        ),
    )
    return InForce(schedule, current)


def margin_problems(document: Yaml) -> list[Problem]:
    """Returns the errors that the schema cannot see, in a pack that has passed it."""
    return [
        document.problem((KEY, n, *path), cause, fix)
        for n, entry in enumerate(document.value.get(KEY, ()))
        for path, cause, fix in schedule_problems(entry)
    ]


def schedule_problems(entry: Entry) -> Iterator[tuple[KeyPath, str, str]]:
    """Yields the path, cause and fix of each error in one schedule."""
    first_day, last_day = _date_range(entry)
    if last_day - first_day > LIFE:
        cause = f"a schedule is applied for {LIFE.days + 1} days at most"
        yield ("until",), cause, f"end it by {first_day + LIFE}, and confirm the rates in a new one from the next day"
    rated = {row["product"] for row in entry["outrights"]}
    for key in ("outrights", "spreads", "credits"):
        seen = set()
        for n, row in enumerate(entry.get(key, ())):
            products = (row["product"], row["against"]) if key == "credits" else (row["product"],)
            errors = list(_credit_problems(row) if key == "credits" else _rate_problems(row))
            errors += [(f"{name} has no outright rate here", "add one") for name in products if name not in rated]
            sides = () if key == "credits" else (_months(row, "months"), _months(row, "against"))
            if (contracts := frozenset((*products, *sides))) in seen:
                errors.append((f"an earlier row of {key} is for the same contracts", "keep one of them"))
            seen.add(contracts)
            yield from (((key, n), *error) for error in errors)


def _credit_problems(row: Entry) -> Iterator[tuple[str, str]]:
    if row["product"] == row["against"]:
        yield "a credit is between two different products", "give a spread within one product its own rate"
    if _amount(row["credit"]) > 100:
        yield f"a credit cannot be {row['credit']}", "make it at most 100%"


def _rate_problems(row: Entry) -> Iterator[tuple[str, str]]:
    initial, maintenance = row["initial"], row["maintenance"]
    if isinstance(initial, str) != isinstance(maintenance, str):
        yield "only one of initial and maintenance is a percentage", "write both in dollars, or both with %"
    elif _amount(initial) < _amount(maintenance):
        yield f"initial, {initial}, is below maintenance, {maintenance}", "check whether the two are swapped"
    for key in ("months", "against"):
        months = _months(row, key)
        if months.first and months.last and months.last < months.first:
            yield f"the months {row[key]} run backwards", f"write {months.last}-{months.first}"


def _date_range(entry: Entry) -> tuple[date, date]:
    first_day = date.fromisoformat(entry["from"])
    return first_day, date.fromisoformat(entry["until"]) if "until" in entry else min(first_day, date.max - LIFE) + LIFE


def _parse_schedule(entry: Entry) -> Schedule:
    return Schedule(
        tuple(Outright(row["product"], _months(row, "months"), _rate(row)) for row in entry["outrights"]),
        tuple(
            Spread(row["product"], _months(row, "months"), _months(row, "against"), _ratio(row), _rate(row))
            for row in entry.get("spreads", ())
        ),
        tuple(
            Credit(row["product"], row["against"], _ratio(row), _amount(row["credit"]))
            for row in entry.get("credits", ())
        ),
    )


def _months(row: Entry, key: str) -> Months:
    text = str(row.get(key, "all"))
    if run := _RUN.fullmatch(text):
        return Months(first=int(run[1]), last=None if run[3] else int(run[2] or run[1]))
    return Months(weekly=text == "weekly") if text in ("all", "weekly") else Months(expiry=text)


def _ratio(row: Entry) -> tuple[int, int]:
    first, second = row.get("ratio", "1:1").split(":")
    return int(first), int(second)


def _rate(row: Entry) -> Rate:
    return Rate(_amount(row["initial"]), _amount(row["maintenance"]), percent=isinstance(row["initial"], str))


def _amount(figure: str | int | Decimal) -> Decimal:
    return Decimal(str(figure).removesuffix("%"))
