"""Infers how a file writes dates and numbers that could be read two ways."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from checker._core.errors import Problem


class DateOrder(StrEnum):
    """The order of the parts of a date such as 03/02/05."""

    MONTH_FIRST = "month-first"
    DAY_FIRST = "day-first"
    YEAR_FIRST = "year-first"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class FirstOfMonth(StrEnum):
    """The meaning of an expiry of 2005-03-01. A spreadsheet turns 2005-03 into that date unasked."""

    MONTH = "month"
    DAY = "day"


@dataclass(frozen=True)
class Locale:
    """The way that a file writes dates, numbers and expiries. None stands for what is not known."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    first_of_month: FirstOfMonth | None = None


@dataclass(frozen=True)
class FormatHint:
    """The locale that a file suggests apart from the cells that are read: by format, separator or other columns."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    semicolons: bool = False
    workbook: bool = False


class Evidence(Enum):
    """A sign, in one cell, of its file's locale."""

    MONTH_FIRST = auto()
    DAY_FIRST = auto()
    EITHER_DATE = auto()
    DOTTED_DATE = auto()
    """03.02.2005: every country that writes dots puts the day first."""
    POINT = auto()
    COMMA = auto()
    EITHER_NUMBER = auto()
    EITHER_PRICE = auto()
    """18.125, where a fraction is nothing odd."""
    EXPIRY_ON_FIRST = auto()
    EXPIRY_REFORMATTED = auto()
    """On a first, and not in the ISO form: the mark of a spreadsheet."""
    EXPIRY_OTHER = auto()


@dataclass(frozen=True)
class Observation:
    """The rows that gave one kind of evidence, and the first of them."""

    rows: int
    line: int
    heading: str
    cell: str
    varied: bool
    """Whether they hold more than one value."""

    def __add__(self, other: "Observation") -> "Observation":
        first = min(self, other, key=lambda observation: observation.line)
        varied = self.varied or other.varied or self.cell != other.cell
        return Observation(self.rows + other.rows, first.line, first.heading, first.cell, varied)


Observations = Mapping[Evidence, Observation]


def merge_evidence(one: Observations, other: Observations) -> Observations:
    """Returns the observations of two sets of rows, added together."""
    return {**one, **{signal: one[signal] + seen if signal in one else seen for signal, seen in other.items()}}


@dataclass(frozen=True)
class Ambiguity:
    """A choice that the file leaves open."""

    key: str
    options: tuple[str, str]
    cause: str
    line: int

    def problem(self, file: str) -> Problem:
        """Returns the error that asks the user to make the choice in the config."""
        one, other = (f"`{self.key}: {option}`" for option in self.options)
        return Problem(self.cause, f"put {one} or {other} in pitcheck.yaml", file, self.line)


@dataclass(frozen=True)
class InferredLocale:
    """A file's locale, and the choices that the file left open."""

    locale: Locale
    """Complete. Where there is an ambiguity, it is only the likelier reading."""
    ambiguities: tuple[Ambiguity, ...]


def infer_locale(given: Locale, hint: FormatHint, evidence: Observations) -> InferredLocale:
    """Returns the file's locale.

    The config decides, else the cells that read only one way, else the rest of the file.
    """
    order, date_ambiguity = (given.date_order, None) if given.date_order else _date_order(hint, evidence)
    mark, number_ambiguity = (given.decimal_mark, None) if given.decimal_mark else _decimal_mark(hint, evidence)
    locale = Locale(order, mark, given.first_of_month or _first_of_month(hint, evidence))
    return InferredLocale(locale, tuple(ambiguity for ambiguity in (date_ambiguity, number_ambiguity) if ambiguity))


def _date_order(hint: FormatHint, evidence: Observations) -> tuple[DateOrder, Ambiguity | None]:
    options = (DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST)
    month, day, either = (
        evidence.get(signal) for signal in (Evidence.MONTH_FIRST, Evidence.DAY_FIRST, Evidence.EITHER_DATE)
    )
    if month and day:
        cause = f"{day.cell!r} has the day first, but {month.cell!r} on line {month.line} has the month first"
        return DateOrder.MONTH_FIRST, Ambiguity("date_order", options, cause, day.line)
    if month or day:
        return DateOrder.MONTH_FIRST if month else DateOrder.DAY_FIRST, None
    if hint.date_order:
        return hint.date_order, None
    if either:
        cause = (
            f"{either.heading} {either.cell!r} reads two ways, month first or day first, and no other date shows which"
        )
        return DateOrder.MONTH_FIRST, Ambiguity("date_order", options, cause, either.line)
    return DateOrder.DAY_FIRST if Evidence.DOTTED_DATE in evidence else DateOrder.MONTH_FIRST, None


def _decimal_mark(hint: FormatHint, evidence: Observations) -> tuple[DecimalMark, Ambiguity | None]:
    point, comma = evidence.get(Evidence.POINT), evidence.get(Evidence.COMMA)
    points, commas = (point.rows if point else 0), (comma.rows if comma else 0)
    if points != commas:
        mark = DecimalMark.POINT if points > commas else DecimalMark.COMMA
    else:
        mark = hint.decimal_mark or DecimalMark.POINT
    options = (DecimalMark.POINT, DecimalMark.COMMA)
    either = evidence.get(Evidence.EITHER_NUMBER)
    if comma or hint.semicolons:
        either = either or evidence.get(Evidence.EITHER_PRICE)
    if point and comma and mark != hint.decimal_mark and (either or points == commas):
        cause = f"{comma.cell!r} has a decimal comma, but {point.cell!r} on line {point.line} has a decimal point"
        return mark, Ambiguity("decimal_mark", options, cause, comma.line)
    majority = max(points, commas)
    if hint.decimal_mark:
        # One mistyped cell must not turn every 5,000 in the file into 5.
        sure = mark == hint.decimal_mark or not either or majority >= either.rows
    else:
        sure = majority > 0 or (Evidence.MONTH_FIRST in evidence and not hint.semicolons)
    if either and not sure:
        cause = (
            f"{either.heading} {either.cell!r} reads two ways, with a thousands mark or a decimal mark, "
            "and the other numbers do not show which"
        )
        return mark, Ambiguity("decimal_mark", options, cause, either.line)
    return mark, None


def _first_of_month(hint: FormatHint, evidence: Observations) -> FirstOfMonth:
    first = evidence.get(Evidence.EXPIRY_ON_FIRST)
    mangled = Evidence.EXPIRY_REFORMATTED in evidence or (first is not None and (first.varied or hint.workbook))
    return FirstOfMonth.MONTH if mangled and Evidence.EXPIRY_OTHER not in evidence else FirstOfMonth.DAY


def describe_locale(locale: Locale, evidence: Observations) -> list[str]:
    """Returns a phrase for the report for each choice that made a difference."""
    phrases = []
    if evidence.keys() & {Evidence.MONTH_FIRST, Evidence.DAY_FIRST, Evidence.EITHER_DATE, Evidence.DOTTED_DATE}:
        phrases.append(f"dates {str(locale.date_order).replace('-', ' ')}")
    if evidence.keys() & {Evidence.COMMA, Evidence.EITHER_NUMBER} or locale.decimal_mark is DecimalMark.COMMA:
        phrases.append(f"decimal {locale.decimal_mark}")
    if (
        evidence.keys() & {Evidence.EXPIRY_ON_FIRST, Evidence.EXPIRY_REFORMATTED}
        and locale.first_of_month is FirstOfMonth.MONTH
    ):
        phrases.append("an expiry on the 1st as its month")
    return phrases
