"""How a file writes what could be read two ways, and how the file itself settles that."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from checker._core.errors import Problem


class DateOrder(StrEnum):
    MONTH_FIRST = "month-first"
    DAY_FIRST = "day-first"
    YEAR_FIRST = "year-first"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class FirstOfMonth(StrEnum):
    """What an expiry of 2005-03-01 names. A spreadsheet turns 2005-03 into that date unasked."""

    MONTH = "month"
    DAY = "day"


@dataclass(frozen=True)
class Locale:
    """None stands for what is not known."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    first_of_month: FirstOfMonth | None = None


@dataclass(frozen=True)
class FormatHint:
    """What a file suggests apart from the cells that are read: its format, its separator, its other columns."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    semicolons: bool = False
    workbook: bool = False


class Evidence(Enum):
    """What one cell shows of its file's style."""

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
    EXPIRY_RESPELT = auto()
    """On a first, and not in the ISO form: the mark of a spreadsheet."""
    EXPIRY_OTHER = auto()


@dataclass(frozen=True)
class Sighting:
    """The rows that gave one clue, and the first of them."""

    rows: int
    line: int
    heading: str
    cell: str
    varied: bool
    """Whether they hold more than one value."""

    def __add__(self, other: "Sighting") -> "Sighting":
        first = min(self, other, key=lambda sighting: sighting.line)
        varied = self.varied or other.varied or self.cell != other.cell
        return Sighting(self.rows + other.rows, first.line, first.heading, first.cell, varied)


Clues = Mapping[Evidence, Sighting]


def pooled(one: Clues, other: Clues) -> Clues:
    return {**one, **{clue: one[clue] + seen if clue in one else seen for clue, seen in other.items()}}


@dataclass(frozen=True)
class Doubt:
    """A choice that the file leaves open."""

    key: str
    options: tuple[str, str]
    cause: str
    line: int

    def problem(self, file: str) -> Problem:
        one, other = (f"`{self.key}: {option}`" for option in self.options)
        return Problem(self.cause, f"put {one} or {other} in pitcheck.yaml", file, self.line)


@dataclass(frozen=True)
class InferredLocale:
    style: Locale
    """Complete. Where there is a doubt, it is only the likelier reading."""
    doubts: tuple[Doubt, ...]


def settle(given: Locale, leaning: FormatHint, clues: Clues) -> InferredLocale:
    """The config decides, else the cells that read only one way, else the rest of the file."""
    order, date_doubt = (given.date_order, None) if given.date_order else _date_order(leaning, clues)
    mark, number_doubt = (given.decimal_mark, None) if given.decimal_mark else _decimal_mark(leaning, clues)
    style = Locale(order, mark, given.first_of_month or _first_of_month(leaning, clues))
    return InferredLocale(style, tuple(doubt for doubt in (date_doubt, number_doubt) if doubt))


def _date_order(leaning: FormatHint, clues: Clues) -> tuple[DateOrder, Doubt | None]:
    options = (DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST)
    month, day, either = (clues.get(clue) for clue in (Evidence.MONTH_FIRST, Evidence.DAY_FIRST, Evidence.EITHER_DATE))
    if month and day:
        cause = f"{day.cell!r} has the day first, but {month.cell!r} on line {month.line} has the month first"
        return DateOrder.MONTH_FIRST, Doubt("date_order", options, cause, day.line)
    if month or day:
        return DateOrder.MONTH_FIRST if month else DateOrder.DAY_FIRST, None
    if leaning.date_order:
        return leaning.date_order, None
    if either:
        cause = (
            f"{either.heading} {either.cell!r} reads two ways, month first or day first, and no other date shows which"
        )
        return DateOrder.MONTH_FIRST, Doubt("date_order", options, cause, either.line)
    return DateOrder.DAY_FIRST if Evidence.DOTTED_DATE in clues else DateOrder.MONTH_FIRST, None


def _decimal_mark(leaning: FormatHint, clues: Clues) -> tuple[DecimalMark, Doubt | None]:
    point, comma = clues.get(Evidence.POINT), clues.get(Evidence.COMMA)
    points, commas = (point.rows if point else 0), (comma.rows if comma else 0)
    if points != commas:
        mark = DecimalMark.POINT if points > commas else DecimalMark.COMMA
    else:
        mark = leaning.decimal_mark or DecimalMark.POINT
    options = (DecimalMark.POINT, DecimalMark.COMMA)
    either = clues.get(Evidence.EITHER_NUMBER)
    if comma or leaning.semicolons:
        either = either or clues.get(Evidence.EITHER_PRICE)
    if point and comma and mark != leaning.decimal_mark and (either or points == commas):
        cause = f"{comma.cell!r} has a decimal comma, but {point.cell!r} on line {point.line} has a decimal point"
        return mark, Doubt("decimal_mark", options, cause, comma.line)
    shown = max(points, commas)
    if leaning.decimal_mark:
        # One mistyped cell must not turn every 5,000 in the file into 5.
        sure = mark == leaning.decimal_mark or not either or shown >= either.rows
    else:
        sure = shown > 0 or (Evidence.MONTH_FIRST in clues and not leaning.semicolons)
    if either and not sure:
        cause = (
            f"{either.heading} {either.cell!r} reads two ways, with a thousands mark or a decimal mark, "
            "and the other numbers do not show which"
        )
        return mark, Doubt("decimal_mark", options, cause, either.line)
    return mark, None


def _first_of_month(leaning: FormatHint, clues: Clues) -> FirstOfMonth:
    first = clues.get(Evidence.EXPIRY_ON_FIRST)
    mangled = Evidence.EXPIRY_RESPELT in clues or (first is not None and (first.varied or leaning.workbook))
    return FirstOfMonth.MONTH if mangled and Evidence.EXPIRY_OTHER not in clues else FirstOfMonth.DAY


def described(style: Locale, clues: Clues) -> list[str]:
    """The choices that made a difference, for the report."""
    phrases = []
    if clues.keys() & {Evidence.MONTH_FIRST, Evidence.DAY_FIRST, Evidence.EITHER_DATE, Evidence.DOTTED_DATE}:
        phrases.append(f"dates {str(style.date_order).replace('-', ' ')}")
    if clues.keys() & {Evidence.COMMA, Evidence.EITHER_NUMBER} or style.decimal_mark is DecimalMark.COMMA:
        phrases.append(f"decimal {style.decimal_mark}")
    if (
        clues.keys() & {Evidence.EXPIRY_ON_FIRST, Evidence.EXPIRY_RESPELT}
        and style.first_of_month is FirstOfMonth.MONTH
    ):
        phrases.append("an expiry on the 1st as its month")
    return phrases
