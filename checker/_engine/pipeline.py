"""One run, from the user's files to its result."""

import platform
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from checker._checks.context import RunContext
from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._core.progress import Progress, no_progress, sub_progress
from checker._engine import coverage
from checker._engine.evaluate import findings_of
from checker._engine.feed_inventory import presence
from checker._engine.request import Request
from checker._engine.source_rows import Quoter
from checker._inputs.model import Inputs
from checker._inputs.settings import ReadSettings
from checker._packs.model import RuleVersion
from checker._prepare import input_gaps
from checker._prepare.account_aggregation import find_persons
from checker._prepare.ownership_warnings import notice_ownership_slips
from checker._prepare.positions import add_holdings, add_up_accounts, open_books
from checker._prepare.resolve_contracts import Placing, place_rows
from checker._prepare.trade_groups import find_groups, sort_trades
from checker._refdata.expiries import Contracts
from checker._result.coverage import GapCode
from checker._result.feed_inventory import FEED_INVENTORY
from checker._result.findings import Findings
from checker._result.result import Manifest, Result
from checker._sql.backend import Backend
from checker._sql.parallel import together
from checker._version import __version__


@dataclass(frozen=True)
class PreparedRun:
    """A run whose relations are ready to be queried."""

    run: RunContext
    inputs: Inputs
    placing: Placing
    runnable: Mapping[str, Sequence[RuleVersion]]
    """By kind."""


def run_pipeline(
    request: Request,
    progress: Progress = no_progress,
    inputs: Inputs | None = None,
) -> Result:
    """`inputs` are tables that are staged already, in place of the request's sources."""
    with prepare_run(request, sub_progress(progress, 0, 0.6), inputs) as ready:
        return build_result(request, ready, sub_progress(progress, 0.6, 1))


@contextmanager
def prepare_run(
    request: Request,
    progress: Progress = no_progress,
    inputs: Inputs | None = None,
) -> Iterator[PreparedRun]:
    config, rulebook = request.config, request.rulebook
    contracts = Contracts(rulebook, config.product_aliases)
    coverage.check_config_names(config, rulebook)
    with TemporaryDirectory(prefix="pitcheck-") as folder, closing(_backend(request, Path(folder))) as db:
        if inputs is None:
            settings = ReadSettings.from_config(config.reading, config.time_zone, rulebook.home.time_zone)
            inputs = db.stage(request.sources, settings, sub_progress(progress, 0, 0.65))
        _insist_on_something_to_judge(inputs)
        db.attach(inputs)
        supplied = {table: staged.columns for table, staged in inputs.tables.items()}
        first, last = request.day or request.first_day, request.day or request.last_day
        run = RunContext(db, rulebook, contracts, config, inputs.feeds, supplied, first, last)
        progress("Matching rows to contracts", 0.65)
        placing = place_rows(run)
        progress("Looking for repeats and corrections", 0.68)
        open_books(run)
        input_gaps.report_unread_rows(run, placing)
        progress("Adding up each account", 0.76)
        together(db, lambda: add_up_accounts(run), lambda: find_groups(run))
        together(db, lambda: _work_out_holdings(run), lambda: sort_trades(run))
        yield PreparedRun(run, inputs, placing, coverage.number_versions(run))


def _work_out_holdings(run: RunContext) -> None:
    find_persons(run)
    add_holdings(run)
    notice_ownership_slips(run)


def _backend(request: Request, scratch: Path) -> Backend:
    if request.engine == "spark":
        from checker._sql.spark.session import insist_on_spark

        insist_on_spark(request.config.spark)
        from checker._sql.spark.backend import Spark

        return Spark(scratch, request.memory_bytes, request.config.spark)
    from checker._sql.duckdb_backend import DuckDB

    return DuckDB(scratch, request.memory_bytes)


def _insist_on_something_to_judge(inputs: Inputs) -> None:
    if not inputs.tables.keys() & {*input_gaps.JUDGED_TABLES, "prices"}:
        skipped = join_words((f"{entry.file} ({entry.reason})" for entry in inputs.passed_over), most=3)
        cause = "found no positions, trades or orders" + (f", having passed over {skipped}" if skipped else "")
        raise user_error(cause, "name a file like positions.csv, or give it with --positions FILE")


def build_result(request: Request, ready: PreparedRun, progress: Progress = no_progress) -> Result:
    run, placing = ready.run, ready.placing
    input_gaps.report_unruled_slots(run, placing)
    input_gaps.notice_unruled_tables(run, placing)
    input_gaps.report_missing_closes(run, placing)
    input_gaps.report_missing_days(run, placing, ranged=request.day is None)
    quoter = Quoter(run)
    with findings_of(run, ready.runnable, progress) as found:
        findings = Findings(quoter.watch(found), run.sheets)
    covered = coverage.coverage(run)
    coverage.report_required(run, covered)
    days = sorted({day for table in input_gaps.JUDGED_TABLES for day in placing.days[table] if run.judges(day)})
    if not days:
        days = sorted({day for version in run.tallies for day in run.days_in_force(version)})
    if not days and not any(gap.code is GapCode.REJECTED_ROW for gap in run.gaps):
        run.gap(GapCode.EMPTY_INPUT, _nothing_to_judge(placing))
    documents = (*(pack.document for pack in run.rulebook.packs), *filter(None, [run.config.document]))
    options = {
        "from": run.first_day,
        "to": run.last_day,
        "engine": request.engine,
        "memory_limit": request.memory_limit,
    }
    home = run.contracts.home
    return Result(
        run_id=_run_id(run, [document.sha256 for document in documents]),
        made_at=datetime.now(UTC).replace(microsecond=0),
        firm=run.config.firm,
        days=tuple(days),
        next_days={day: home.add(day, 1) for day in days if home.covers(day)},
        products=tuple(
            sorted(
                {
                    run.slots[n].product
                    for t in input_gaps.JUDGED_TABLES
                    for n in placing.slots[t]
                    if run.slots[n].judged
                }
            )
        ),
        feeds=ready.inputs.feeds,
        passed_over=ready.inputs.passed_over,
        findings=findings,
        gaps=tuple(sorted(run.gaps, key=lambda gap: (gap.code, gap.rule or "", -gap.rows, gap.message))),
        coverage=covered,
        rules=coverage.rule_texts(run),
        not_covered=coverage.not_covered(run),
        manifest=Manifest(
            _versions(), {key: str(value) if value else None for key, value in options.items()}, documents
        ),
        margin=tuple(run.margin),
        rows=quoter.rows(),
        notices=(*coverage.replacement_notices(run), *run.notices),
        presence=presence(run) if request.for_ledger else FEED_INVENTORY.empty_table(),
    )


def _nothing_to_judge(placing: Placing) -> str:
    days = sorted(day for table in input_gaps.JUDGED_TABLES for day in placing.days[table])
    if not days:
        return "The files have no positions, trades or orders in them, so nothing was checked. Export them again."
    held = str(days[0]) if days[0] == days[-1] else f"{days[0]} to {days[-1]}"
    return f"No row is on the dates asked for, so nothing was checked. The files cover {held}."


def _run_id(run: RunContext, documents: Sequence[str]) -> str:
    feeds = [(feed.file, feed.sheet, feed.table, feed.sha256) for feed in run.feeds]
    return sha256(repr((__version__, feeds, documents, str(run.first_day), str(run.last_day))).encode()).hexdigest()[
        :12
    ]


def _versions() -> dict[str, str]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("duckdb", "holidays", "pyarrow", "tzdata")}
    return {"pitcheck": __version__, "python": platform.python_version(), **libraries}
