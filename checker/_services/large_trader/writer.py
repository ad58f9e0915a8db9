"""The day's large-trader file."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from checker._core.errors import PitcheckError, Problem, problems_of, user_error
from checker._core.formatting import format_number, join_words
from checker._engine.request import Request
from checker._inputs.formats.large_trader import Record, format_record
from checker._inputs.settings import LargeTraderSettings
from checker._render.atomic_write import explain_write_errors, replace_files
from checker._result.coverage import Gap
from checker._result.result import Verdict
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


def commodity_codes(files: FirmFiles, due: Due) -> dict[str, str]:
    """Returns each product's code. A misspelled product in the config is an error: its records would be wrong."""
    codes = {product: product for product in files.request.rulebook.products}
    for name, code in files.codes.commodities.items():
        if (product := due.contracts.symbols.product(name)) is None:
            cause = f"the config's large_trader.commodities names {name}, which no pack knows"
            raise user_error(cause, "put the product's symbol first and its code second")
        codes[product] = code
    for product, code in codes.items():
        if len(sharers := [other for other in codes if codes[other] == code]) > 1 and code != product:
            raise user_error(
                f"{join_words(sharers)} have the one commodity code {code}", "give each its own in the config"
            )
    return codes


def _text(files: FirmFiles, due: Due) -> str:
    settings, products = files.codes, files.request.rulebook.products
    if missing := [key for key in ("firm", "exchange") if not getattr(settings, key)]:
        lines = "".join(f"\n  {key}: CODE" for key in missing)
        cause = f"a large-trader record needs the {join_words(missing)} code, which the config does not give"
        raise user_error(
            cause, f"add these lines to pitcheck.yaml, with the codes that the CFTC uses:\nlarge_trader:{lines}"
        )
    exchanges = {products[position.contract.product].exchange for position in due.positions} - {None}
    if len(exchanges) > 1:
        cause = f"positions on {join_words(sorted(map(str, exchanges)))} are due, and the config has one exchange code"
        raise user_error(cause, "write each exchange's file from its own positions, with its own config")
    codes, records = commodity_codes(files, due), []
    problems: dict[str, Problem] = {}
    for position in due.positions:
        try:
            records.append(format_record(_record(position, settings, codes[position.contract.product])) + "\n")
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


def _record(position: DuePosition, settings: LargeTraderSettings, commodity: str) -> Record:
    for quantity in (position.sides.long, position.sides.short):
        if quantity % 1:
            cause = f"account {position.account!r} holds {format_number(quantity)} {position.contract.symbol}"
            raise user_error(f"{cause}, and a large-trader record takes only whole numbers", "correct the position")
    return Record(
        firm=settings.firm or "",
        account=position.account,
        day=position.day,
        exchange=settings.exchange or "",
        commodity=commodity,
        expiry=position.contract.expiry,
        longs=int(position.sides.long),
        shorts=int(position.sides.short),
    )
