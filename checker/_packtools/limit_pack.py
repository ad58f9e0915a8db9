"""Makes a pack, with examples at each boundary, from a table of limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from checker._checks.registry import kind_formats
from checker._core.errors import PitcheckError, Problem, user_error
from checker._core.formatting import format_number, join_words, pluralize
from checker._packs.builder import build_pack
from checker._packs.rulebook import Rulebook, assemble
from checker._packs.schema import FORMAT
from checker._packs.validation import pack_problems, suggest
from checker._packtools.limit_table import SCHEDULES, Level, LimitTable, Row
from checker._packtools.rulebook_output import wrap
from checker._packtools.yaml_writer import yaml_text
from checker._refdata.calendar import OutsideCalendar, add_months
from checker._refdata.expiries import Contracts
from checker._yaml.reader import parse_yaml

_DAY = timedelta(days=1)
_LATEST = [{"go_to": "last business day"}]
_NO_SCHEDULE = "The table gives no expiry schedule, so a contract is taken to last to the end of its month."
_NO_WINDOW = "The table does not say when the spot month begins, so the level is held against the front month."
_Entry = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """The user's options for the whole table. A cell of the table overrides each."""

    pack: str
    authority: str
    first_day: date | None = None
    source: str | None = None
    verified_through: date | None = None
    exchange: str | None = None
    calendar: str | None = None
    settles: list[_Entry] | None = None
    spot_days: int | None = None


@dataclass(frozen=True)
class ImportedPack:
    """The text of a pack made from a table, with its counts of products and rules."""

    text: str
    products: int
    rules: int
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out, for the user to see."""


def limit_pack(path: Path, table: LimitTable, choices: ImportOptions, rulebook: Rulebook) -> ImportedPack:
    """Returns the pack for a table of limits, having checked that it fits the rulebook."""
    by_product = _dated_rows(path, table, choices, rulebook)
    source: _Entry = {"title": choices.source or f"The table {path.name}"}
    source |= {"verified_through": str(choices.verified_through)} if choices.verified_through else {}
    new = {symbol: rows for symbol, rows in by_product.items() if symbol not in rulebook.products}
    pack: _Entry = {
        "format": FORMAT,
        "pack": choices.pack,
        "title": choices.source or f"Limits from {path.name}",
        "authority": choices.authority,
        **({"exchange": choices.exchange} if choices.exchange else {}),
        "sources": {"table": source},
        **({"terms": [_product(rows, rulebook) for rows in new.values()]} if new else {}),
    }
    contracts = Contracts(_validate_and_add(rulebook, pack, path))
    pack["rules"] = [
        {
            "id": f"{choices.pack}.{symbol.lower()}.{level.suffix}",
            "title": f"{symbol} {level.words}",
            "versions": _versions(path, rows, level, contracts),
        }
        for symbol, rows in by_product.items()
        for level in Level
        if any(level in row.levels for row in rows)
    ]
    _validate_and_add(rulebook, pack, path)
    notes = list(_notes(table, choices, by_product, rulebook))
    comments = ["Made by pitcheck rules import limits. Compare it with the source before relying on it.", *notes]
    head = "".join(wrap(_printable(note), "# ", 0).replace("\n", "\n#   ") + "\n" for note in comments)
    return ImportedPack(head + yaml_text(pack), len(by_product), len(pack["rules"]), notes)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _validate_and_add(rulebook: Rulebook, pack: _Entry, path: Path) -> Rulebook:
    """Returns the rulebook with the pack read back into it, so that none is written that a run would reject."""
    yaml = parse_yaml(yaml_text(pack).encode(), f"the pack made from {path}")
    if problems := pack_problems(yaml, kind_formats()):
        raise PitcheckError(*(replace(problem, line=None) for problem in problems))
    return assemble([*rulebook.packs, build_pack(yaml, kind_formats(), path.name, False)])


def _dated_rows(path: Path, table: LimitTable, choices: ImportOptions, rulebook: Rulebook) -> dict[str, list[Row]]:
    """Returns the rows by product and in order of date, with the choices filled in, each ending before the next."""
    undated = [row.line for row in table.rows if not row.first_day]
    if undated and choices.first_day is None:
        fix = "give --from YYYY-MM-DD, or fill in a column headed from"
        raise user_error("nothing says from which date these levels hold", fix, path, undated[0])
    symbols, problems = Contracts(rulebook).symbols, []
    by_product: dict[str, list[Row]] = defaultdict(list)
    for given in table.rows:
        row = replace(
            given,
            product=symbols.product(given.product, choices.exchange or "") or given.product,
            first_day=given.first_day or choices.first_day,
            calendar=(given.calendar or choices.calendar or "").lower() or None,
            settles=given.settles or choices.settles,
            spot_days=given.spot_days or choices.spot_days,
        )
        if row.calendar and row.calendar not in rulebook.calendars:
            fix = f"write {suggest(row.calendar, rulebook.calendars)}, or define it in a pack given with --rules"
            problems.append(Problem(f"there is no calendar {row.calendar}", fix, str(path), row.line))
        if row.last_day and row.last_day < _start(row):
            problems.append(Problem(f"until is before from ({row.first_day})", "correct them", str(path), row.line))
        if Level.SPOT_MONTH in row.levels and not row.settles and row.product not in rulebook.products:
            cause = f"a spot-month limit needs the day on which {row.product} expires"
            fix = f"give it with --settles or in a column headed settles, {SCHEDULES}"
            problems.append(Problem(cause, fix, str(path), row.line))
        by_product[row.product].append(row)
    for rows in by_product.values():
        rows.sort(key=_start)
        for number, later in enumerate(rows[1:]):
            earlier = rows[number]
            if (earlier.last_day or _start(earlier)) >= _start(later):
                cause = f"{later.product} is also on line {earlier.line} for {later.first_day}"
                problems.append(Problem(cause, "keep one row, or give each its own dates", str(path), later.line))
            rows[number] = replace(earlier, last_day=earlier.last_day or _start(later) - _DAY)
    if problems:
        raise PitcheckError(*problems)
    return {symbol: rows for symbol, rows in by_product.items() if any(row.levels for row in rows)}


def _start(row: Row) -> date:
    assert row.first_day is not None
    return row.first_day


def _product(rows: Sequence[Row], rulebook: Rulebook) -> _Entry:
    versions: list[_Entry] = []
    previous: _Entry = {"calendar": rulebook.home.id}
    for row in rows:
        given = {"calendar": row.calendar, "multiplier": row.multiplier, "final_settlement": row.settles}
        terms = previous | {key: value for key, value in given.items() if value}
        if terms != previous or not versions:
            guessed = {"final_settlement": _LATEST, "unconfirmed": True, "reading": _NO_SCHEDULE}
            sourcing = {"cite": _cite(row)} if "final_settlement" in terms else guessed
            versions.append({"from": str(row.first_day), **terms, **sourcing})
        previous = terms
    name = next((row.name for row in reversed(rows) if row.name), f"{rows[0].product} futures")
    return {"product": rows[0].product, "name": name, "versions": versions}


def _cite(row: Row) -> _Entry:
    return {"source": "table", "section": f"{row.product} from {row.first_day}"}


def _versions(path: Path, rows: Sequence[Row], level: Level, contracts: Contracts) -> list[_Entry]:
    with_level = [row for row in rows if level in row.levels]
    versions: list[_Entry] = []
    for row, later in zip(with_level, [*with_level[1:], None], strict=True):
        versions.append(_version(row, level, _example(path, row, level, contracts)))
        if later and row.last_day and row.last_day + _DAY < _start(later):
            first, last = row.last_day + _DAY, _start(later) - _DAY
            if days := contracts.calendar(row.product, first).between(first, last):
                versions.append(_unknown_version(replace(row, first_day=first, last_day=last), days[0], contracts))
    return versions


def _dates(row: Row) -> _Entry:
    until = {"until": str(row.last_day)} if row.last_day else {}
    return {"from": str(row.first_day), **until, "products": [row.product]}


def _version(row: Row, level: Level, example: _Entry) -> _Entry:
    outcome, months = level.outcome, level.months
    amount = row.levels[level]
    where = {"all": "all months together", "each": "any one month", "front": "the front month"}[months]
    test: _Entry = {"months": months, "more_than": amount}
    if level is Level.SPOT_MONTH and row.spot_days:
        where = f"a contract in its last {pluralize(row.spot_days, 'trading day')}"
        test |= {"months": "each", "window": {"last_trading_days": row.spot_days}}
    elif level is Level.SPOT_MONTH:
        test |= {"unconfirmed": True, "reading": _NO_WINDOW}
    over = f"net long or short more than {format_number(amount)} {row.product} in {where}"
    summary = f"No person may be {over}." if outcome == "violation" else f"A person {over} is accountable for it."
    if level is Level.REPORTABLE:
        summary = f"A closing position of {format_number(amount)} {row.product} or more in {where} must be reported."
        test = {"months": months, "measure": "each-side", "when": "close", "at_least": amount}
    about = {"cite": _cite(row), "summary": summary, "outcome": outcome, "kind": "position"}
    return {**_dates(row), **about, **test, "examples": [example]}


def _unknown_version(row: Row, day: date, contracts: Contracts) -> _Entry:
    rows = _positions(row.product, [(day, "ANY", contracts.front_month(row.product, day).expiry, 1)])
    about = {"unknown": True, "summary": "The table gives no level for these dates.", "kind": "position"}
    return {**_dates(row), **about, "examples": [{"positions": rows, "gaps": ["no-rules"]}]}


def _example(path: Path, row: Row, level: Level, contracts: Contracts) -> _Entry:
    """Returns an example with positions on both sides of the row's level."""
    symbol, amount = row.product, row.levels[level]
    terms = contracts.rulebook.products[symbol].terms
    day = max(_start(row), terms[0].first_day)
    try:
        calendar = contracts.calendar(symbol, day)
        front = contracts.front_month(symbol, day := calendar.on_or_after(day))
        if level is Level.SPOT_MONTH and row.spot_days:
            day = max(day, calendar.add(front.last_trading_day, 1 - row.spot_days))
        later = contracts.monthly(symbol, add_months(front.month, 1)).expiry
    except OutsideCalendar:
        raise user_error(f"no calendar covers {day}", "check the year", path, row.line) from None
    if day > (row.last_day or day) or not contracts.rulebook.products[symbol].on(day):
        cause = f"the {level.words} would hold on no day on which the packs have {symbol} trading"
        raise user_error(cause, "check the row's symbol and dates", path, row.line)
    if level is Level.REPORTABLE:
        rows = [(day, "AT", front.expiry, amount), (day, "UNDER", front.expiry, amount - 1)]
        return {"positions": _positions(symbol, rows), "flagged": {"AT": "reportable"}, "clean": ["UNDER"]}
    rows = [(day, "AT", front.expiry, amount), (day, "SHORT", front.expiry, -amount - 1)]
    if level.months == "all":
        rows += [(day, "OVER", front.expiry, amount), (day, "OVER", later, 1)]
    else:
        rows += [(day, "AT", later, amount), (day, "OVER", front.expiry, amount + 1)]
    outcome = "review" if level is Level.SPOT_MONTH and not row.spot_days else level.outcome
    return {"positions": _positions(symbol, rows), "flagged": {"OVER": outcome, "SHORT": outcome}, "clean": ["AT"]}


def _positions(symbol: str, rows: Sequence[tuple[date, str, str, int]]) -> str:
    lines = (f"{day},{account},{symbol},{expiry},{quantity}\n" for day, account, expiry, quantity in rows)
    return "date,account,product,expiry,quantity\n" + "".join(lines)


def _notes(
    table: LimitTable, choices: ImportOptions, by_product: dict[str, list[Row]], rulebook: Rulebook
) -> Iterator[str]:
    """Yields what was read, assumed or left out."""

    def join_some(symbols: Iterator[str]) -> str:
        return join_words(symbols, most=8)

    yield f"Read {'; '.join(f'{heading!r} as the {level.words}' for level, heading in table.used.items())}."
    if table.unused:
        yield f"Columns that were NOT read: {join_words(map(repr, table.unused))}."
    if empty := [str(row.line) for row in table.rows if not row.levels]:
        yield f"Lines with no level: {join_some(iter(empty))}."
    new = {symbol: rows for symbol, rows in by_product.items() if symbol not in rulebook.products}
    if named := join_some(s for s, rows in new.items() if not rows[0].settles):
        yield (
            f"Assumed for {named}: a contract counts until the last business day of its month, marked unconfirmed. "
            "Give the true day with --settles, or correct final_settlement in the pack."
        )
    if named := join_some(s for s, rows in new.items() if not rows[0].calendar):
        yield f"Assumed for {named}: the business days and clock of the calendar {rulebook.home.id} (see --calendar)."
    spot = (s for s, rows in by_product.items() if any(Level.SPOT_MONTH in r.levels and not r.spot_days for r in rows))
    if named := join_some(spot):
        yield (
            f"Assumed for {named}: the spot-month limit holds for the front month on every day, and a breach is a "
            "review. If it holds only for a contract's last trading days, say how many with --spot-days."
        )
    if named := join_some(symbol for symbol in by_product if symbol not in new):
        yield (
            f"Other packs already define {named}. Their terms are kept, and their rules apply as well as these. "
            "To change one of those rules, use its id with amends: true."
        )
    if choices.authority != "house":
        yield f"The levels are taken to be the {choices.authority}'s. For the firm's own, give --authority house."
