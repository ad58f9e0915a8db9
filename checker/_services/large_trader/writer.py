"""The day's large-trader file."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from checker._core.errors import PitcheckError, Problem, problems_of, user_error
from checker._core.formatting import format_number, join_words
from checker._engine.request import Request
from checker._inputs.formats.large_trader import Record, format_record
from checker._render.atomic_write import explain_write_errors, replace_files
from checker._result.coverage import Gap
from checker._result.result import Verdict
from checker._services.large_trader.codes import Codes
from checker._services.large_trader.inputs import FirmFiles, open_firm_files
from checker._services.large_trader.reportable import Due, DuePosition, Reason, find_due

_MOST_PROBLEMS = 20


@dataclass(frozen=True, kw_only=True)
class Written:
    """What went into a large-trader file."""

    date: date
    verdict: Verdict
    file: str
    records: int
    accounts: int
    first_day_below: tuple[str, ...]
    """The accounts that are reported in a product because they have just ceased to be reportable in it."""
    gaps: tuple[Gap, ...]
    notices: tuple[str, ...]


def write_report(request: Request, out: Path) -> Written:
    """Writes the file for the request's date, or else the latest that has closing positions."""
    with open_firm_files(request) as files:
        day = request.day or files.closes[-1]
        return write_due(files, find_due(files, day, day), out)


def write_due(files: FirmFiles, due: Due, out: Path) -> Written:
    """Writes the records of the positions due, all of them or none."""
    if out.is_dir():
        raise user_error("this is a folder", "name the file to write, such as large-trader.txt", out)
    if out.exists() and any(out.samefile(source) for source in files.sources):
        raise user_error("this is one of the input files", "name another file to write", out)
    text = _text(files, due)
    with explain_write_errors(out.parent), replace_files(out.parent, [out.name]) as scratch:
        (scratch / out.name).write_bytes(text.encode("ascii"))
    notices = list(due.notices)
    folders = (source.path for source in files.request.sources if source.path and source.path.is_dir())
    if any(out.resolve().is_relative_to(folder.resolve()) for folder in folders):
        notices.append("The file is in an input folder, where pitcheck run would read it as positions. Move it out.")
    return Written(
        date=due.days[0],
        verdict=Verdict.of(False, due.gaps),
        file=str(out),
        records=len(due.positions),
        accounts=len({position.account for position in due.positions}),
        first_day_below=tuple(sorted({p.account for p in due.positions if p.reason is Reason.FIRST_DAY_BELOW})),
        gaps=due.gaps,
        notices=tuple(notices),
    )


def _text(files: FirmFiles, due: Due) -> str:
    settings = files.codes
    given = {"firm": settings.firm, "exchange": settings.exchange or settings.exchanges}
    if missing := [key for key, code in given.items() if not code]:
        lines = "".join(f"\n  {key}: CODE" for key in missing)
        cause = f"a large-trader record needs the {join_words(missing)} code, which the config does not give"
        raise user_error(
            cause, f"add these lines to pitcheck.yaml, with the codes that the CFTC uses:\nlarge_trader:{lines}"
        )
    codes, records = Codes(settings, due), []
    if len(codes.unlisted) > bool(settings.exchange):
        lines = "".join(f"\n    {name}: CODE" for name in codes.unlisted)
        cause = f"positions on {join_words(codes.unlisted)} are due, and each exchange needs its own code"
        raise user_error(
            cause, f"add the codes that the CFTC uses to pitcheck.yaml:\nlarge_trader:\n  exchanges:{lines}"
        )
    problems: dict[str, Problem] = {}
    for position in due.positions:
        try:
            records.append(format_record(_record(position, settings.firm or "", codes)) + "\n")
        except PitcheckError as error:
            (problem, *_), row = problems_of(error), next(iter(position.rows), None)
            problems.setdefault(
                problem.cause, Problem(problem.cause, problem.fix, *(row.file, row.line) if row else ())
            )
            if len(problems) == _MOST_PROBLEMS:
                break
    if problems:
        raise PitcheckError(*problems.values())
    return "".join(records)


def _record(position: DuePosition, firm: str, codes: Codes) -> Record:
    for quantity in (position.sides.long, position.sides.short):
        if quantity % 1:
            cause = f"account {position.account!r} holds {format_number(quantity)} {position.instrument.symbol}"
            raise user_error(f"{cause}, and a large-trader record takes only whole numbers", "correct the position")
    record = Record(
        firm=firm,
        account=position.account,
        day=position.day,
        exchange="",
        commodity="",
        expiry="",
        longs=int(position.sides.long),
        shorts=int(position.sides.short),
    )
    return codes.name_in(record, position.instrument)
