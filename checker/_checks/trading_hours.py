"""When a contract may trade: hours, halts, its last trading day, and whether its month is listed yet."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, time
from typing import Any

from checker._checks.context import QUARTER, ContractDay, RunContext, clock
from checker._checks.kind import Kind
from checker._checks.verdicts import Explain, flag_rows, row_finding
from checker._core.formatting import join_words, pluralize
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._refdata.calendar import add_months
from checker._result.finding import Finding
from checker._sql.database import BIG, BOOL, INT, SECOND, STRING, Row
from checker._yaml.schemas import CLOCK, described, integer, list_of

_DAY = 86_400 * SECOND
_LEFT_OUT = 1


def _inside(time_of_day: str) -> str:
    """Weekday 0 is Monday."""
    return f"""
        CASE WHEN opens <= closes THEN NOT closed_day AND {time_of_day} BETWEEN opens AND closes
             ELSE (weekday < 5 AND {time_of_day} <= closes) OR (weekday NOT IN (4, 5) AND {time_of_day} >= opens) END
    """


# A trade in a quarter hour that lies wholly within the hours passes without being looked at.
_DOUBTFUL_QUARTERS = f"""
    SELECT * FROM (
        SELECT r.*, c.quarter, c.closed_day, (c.quarter * {QUARTER} + c.utc_offset) % {_DAY} AS began,
               ((c.quarter * {QUARTER} + c.utc_offset) // {_DAY} + 3) % 7 AS weekday
        FROM clocks c JOIN hours r ON r.slot = c.slot
    ) AS quarters
    WHERE not_known OR closed_day OR (closes >= began AND closes < began + {QUARTER})
       OR NOT ({_inside("began")} AND {_inside(f"began + {QUARTER - 1}")})
"""


def _since_midnight(text: str) -> int:
    moment = time.fromisoformat(text)
    return (moment.hour * 60 + moment.minute) * 60 * SECOND


def _hours(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        yield [_since_midnight(version.parameters.get(key, "00:00")) for key in ("opens", "closes")]

    run.put_figures("hours", versions, figures, opens=BIG, closes=BIG)
    run.db.store("doubtful_quarters", _DOUBTFUL_QUARTERS)
    # A session that opens the evening before keeps hours of its own on a holiday, which no pack holds, so a holiday
    # trade within the usual week is left out rather than passed.
    query = f"""
        SELECT row_id, ref, version,
               CASE WHEN opens > closes AND inside AND closed_day AND weekday < 5 THEN {_LEFT_OUT} ELSE 0 END AS note,
               CASE WHEN not_known THEN 'unknown' WHEN inside THEN 'passed' ELSE 'flagged' END AS verdict
        FROM (
            SELECT t.row_id, t.ref, q.*, {_inside("q.began + t.instant % " + str(QUARTER))} AS inside
            FROM trades t JOIN doubtful_quarters q ON q.slot = t.slot AND q.quarter = t.instant // {QUARTER}
            WHERE t.trade_type = 'regular'
        ) AS timed
    """
    others = "SELECT CAST(NULL AS INT) AS version, 0 AS n"
    if run.db.has_rows("doubtful_quarters"):
        verdicts = flag_rows(run, "trades", query, _explain_hours)
        others = f"SELECT version, n FROM {verdicts} WHERE verdict <> 'passed' OR note = {_LEFT_OUT}"
    for row in run.db.rows(f"""
        SELECT version, CAST(sum(n) AS BIGINT) AS n
        FROM (
            SELECT r.version, t.n FROM trade_patterns t JOIN hours r ON r.slot = t.slot WHERE t.trade_type = 'regular'
            UNION ALL SELECT version, -n FROM ({others}) AS others
        ) AS counts
        WHERE version IS NOT NULL GROUP BY version
    """):
        run.tallies[run.versions[row["version"]]].passed = row["n"]
    return ()


def _session(parameters: Parameters) -> str:
    opens, closes = parameters["opens"], parameters["closes"]
    return f"{opens} to {closes}" if opens <= closes else f"{opens} to {closes} the next day, Sunday to Friday"


def _explain_hours(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    slot = run.slots[row["slot"]]
    moment = run.moment(row["instant"], slot.product, slot.day)
    closed = run.contracts.calendar(slot.product, moment.date()).is_known_shut(moment.date())
    shut = closed and version.parameters["opens"] <= version.parameters["closes"]
    what = (
        "is on a day when the exchange was shut." if shut else f"is outside the hours, {_session(version.parameters)}."
    )
    working = ((f"Time in {moment.tzinfo}", f"{moment:%A} {moment.date()} {clock(moment, moment.date())}"),)
    return row_finding(run, version, row, what, working=working)


def _halts(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    halts = list(run.db.rows("SELECT * FROM halts_in ORDER BY began, ended, ref"))
    rows = [(n, run.contracts.symbols.product(h["product"]), h["began"], h["ended"]) for n, h in enumerate(halts)]
    run.db.put("halts", rows, note=INT, product=STRING, began=BIG, ended=BIG)
    run.put_figures("halt_rules", versions, lambda version: [()])
    query = """
        SELECT t.row_id, t.ref, r.version, min(h.note) AS note,
               CASE WHEN min(h.note) IS NULL THEN 'passed' ELSE 'flagged' END AS verdict
        FROM trades t
        JOIN halt_rules r ON r.slot = t.slot
        JOIN slots s ON s.slot = t.slot
        LEFT JOIN halts h ON h.product = s.product AND t.instant >= h.began AND t.instant < h.ended
        WHERE t.on_market
        GROUP BY t.row_id, t.ref, r.version
    """

    def explain(run: RunContext, version: RuleVersion, row: Row) -> Finding:
        halt, slot = halts[row["note"]], run.slots[row["slot"]]
        began, ended = (clock(run.moment(halt[end], slot.product, slot.day), slot.day) for end in ("began", "ended"))
        what = f"was made during the halt from {began} to {ended}."
        return row_finding(run, version, row, what, refs=[row["ref"], halt["ref"]])

    flag_rows(run, "trades", query, explain)
    return ()


def _by_contract(
    name: str, allows: Callable[[RunContext, RuleVersion, ContractDay], bool | None], explain: Explain
) -> Callable[[RunContext, Sequence[RuleVersion]], Sequence[Finding]]:
    """Judges trades by a test of their contract and date alone. None leaves them out of scope."""

    def judge(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
        chosen = set(versions)
        rows = [
            (slot.number, run.numbers[version], version.unknown, allowed)
            for slot in run.slots
            if slot.judged
            for version in run.in_force(slot)
            if version in chosen and (allowed := version.unknown or allows(run, version, slot)) is not None
        ]
        run.db.put(name, rows, slot=INT, version=INT, not_known=BOOL, allowed=BOOL)
        query = f"""
            SELECT t.row_id, t.ref, r.version, 0 AS note,
                   CASE WHEN r.not_known THEN 'unknown' WHEN r.allowed THEN 'passed' ELSE 'flagged' END AS verdict
            FROM trade_patterns t JOIN {name} r ON r.slot = t.slot
        """
        flag_rows(run, "trade_patterns", query, explain)
        return ()

    return judge


def _explain_expired(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    last = run.slots[row["slot"]].contract.last_trading_day
    return row_finding(run, version, row, f"is after the contract's last trading day, {last}.")


def listed_months(run: RunContext, version: RuleVersion, slot: ContractDay) -> list[date]:
    parameters, front = version.parameters, run.contracts.front_month(slot.product, slot.day).month
    serial = parameters.get("serial_months", 0)
    later = (add_months(front, serial + n) for n in range(12 * parameters.get("cycle_months", 0)))
    cycle = [month for month in later if month.month in parameters["cycle"]][: parameters.get("cycle_months", 0)]
    return [add_months(front, n) for n in range(serial)] + cycle


def _is_listed(run: RunContext, version: RuleVersion, slot: ContractDay) -> bool | None:
    expired = slot.day > slot.contract.last_trading_day
    return None if expired else slot.contract.month in listed_months(run, version, slot)


def _explain_unlisted(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    months = ", ".join(f"{month:%Y-%m}" for month in listed_months(run, version, run.slots[row["slot"]]))
    what = "is in a month that could not be listed on that date."
    return row_finding(run, version, row, what, working=(("Months that could be listed", months),))


def _check_listing(parameters: Parameters) -> Iterator[ParameterProblem]:
    if ("cycle" in parameters) != ("cycle_months" in parameters) or not parameters:
        yield (
            "cycle",
            "the listed months are incomplete",
            "give serial_months, or cycle with cycle_months, or all three",
        )


def _listing_words(version: RuleVersion) -> str:
    parameters, parts = version.parameters, []
    if "serial_months" in parameters:
        parts.append(f"the {pluralize(parameters['serial_months'], 'month')} from the front month")
    if "cycle" in parameters:
        names = join_words((f"{date(2000, month, 1):%B}" for month in parameters["cycle"]), "or")
        parts.append(f"the next {pluralize(parameters['cycle_months'], 'month')} that are {names}")
    return f"Flags a trade in any month but {join_words(parts)}."


KINDS = [
    Kind(
        name="hours",
        about="A regular trade's time on the exchange's clock. Both ends of the hours are inside.",
        parameters={
            "opens": described(
                CLOCK, "If later than closes, the session opens the evening before, Sunday to Thursday."
            ),
            "closes": described(CLOCK, "The end of the session."),
        },
        required=("opens", "closes"),
        counts="trades",
        needs=lambda version: ["trades"],
        words=lambda version: f"Flags a regular trade outside the hours, {_session(version.parameters)}.",
        judge=_hours,
    ),
    Kind(
        name="halt",
        about="A trade from a halt's start until, but not including, its end.",
        counts="trades",
        needs=lambda version: ["trades", "halts"],
        words=lambda version: "Flags a trade made while the product was halted.",
        judge=_halts,
    ),
    Kind(
        name="last-trading-day",
        about="A trade after its contract's last trading day.",
        counts="trades",
        needs=lambda version: ["trades"],
        words=lambda version: "Flags a trade dated after its contract's last trading day.",
        judge=_by_contract(
            "last_days", lambda run, v, slot: slot.day <= slot.contract.last_trading_day, _explain_expired
        ),
    ),
    Kind(
        name="listed-months",
        about="A trade in a month that the exchange could not yet list.",
        parameters={
            "serial_months": described(integer(1, 120), "How many consecutive months, from the front month."),
            "cycle": described(list_of(integer(1, 12)), "The months of the cycle, with January as 1."),
            "cycle_months": described(integer(1, 120), "How many months of the cycle, after the consecutive ones."),
        },
        check=_check_listing,
        counts="trades",
        needs=lambda version: ["trades"],
        words=_listing_words,
        judge=_by_contract("listings", _is_listed, _explain_unlisted),
    ),
]
