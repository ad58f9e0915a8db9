"""When in the day a contract may trade: its hours, and halts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import time
from functools import partial
from typing import Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation, combine
from checker._checks.findings import format_time, row_finding, time_of
from checker._checks.kind import Kind, load_parameters
from checker._checks.verdicts import count_verdicts, evaluate_rows, store_row_verdicts, summarize_rows, tally
from checker._packs.parameters import required
from checker._prepare.run import QUARTER
from checker._result.finding import Finding
from checker._sql.database import BIG, INT, SECOND, STRING, Row
from checker._sql.relation import subquery
from checker._yaml.schemas import CLOCK

DAY = 86_400 * SECOND
_LEFT_OUT = 1
"""The `note` of a trade that is neither passed nor flagged."""


def since_midnight(moment: time) -> int:
    """Returns a time of day, to the minute, in nanoseconds."""
    return (moment.hour * 60 + moment.minute) * 60 * SECOND


@dataclass(frozen=True, kw_only=True, eq=False)
class Hours(Kind):
    """A regular trade's time on the exchange's clock. Both ends of the hours are inside."""

    name = "hours"
    counts = "trades"

    opens: time = required(
        CLOCK, "If later than closes, the session opens the evening before, Sunday to Thursday.", time()
    )
    closes: time = required(CLOCK, "The end of the session.", time())

    @property
    def _session(self) -> str:
        overnight = " the next day, Sunday to Friday" if self.opens > self.closes else ""
        return f"{self.opens:%H:%M} to {self.closes:%H:%M}{overnight}"

    def needs(self) -> Sequence[str]:
        return ["trades"]

    def describe(self) -> str:
        return f"Flags a regular trade outside the hours, {self._session}."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        hours = load_parameters(
            context,
            rules,
            lambda rule: [(since_midnight(rule.opens), since_midnight(rule.closes))],
            opens=BIG,
            closes=BIG,
        )
        # A trade in a quarter hour that lies wholly within the hours passes without being looked at.
        edges = context.db.store(
            "edge_quarters",
            f"""
            SELECT * FROM (
                SELECT r.*, c.quarter, c.closed_day, (c.quarter * {QUARTER} + c.utc_offset) % {DAY} AS began,
                       ((c.quarter * {QUARTER} + c.utc_offset) // {DAY} + 3) % 7 AS weekday
                FROM {context.clocks} c JOIN {hours} r ON r.slot = c.slot
            ) AS quarters
            WHERE not_known OR closed_day OR (closes >= began AND closes < began + {QUARTER})
               OR NOT ({_inside("began")} AND {_inside(f"began + {QUARTER - 1}")})
            """,
        )
        unseen = f"""
            SELECT r.version, 'passed' AS verdict, t.n
            FROM {context.groups.patterns} t JOIN {hours} r ON r.slot = t.slot WHERE t.trade_type = 'regular'
        """
        at_edges = Evaluation()
        if context.db.has_rows(edges):
            # A session that opens the evening before keeps hours of its own on a holiday, which no pack holds, so a
            # holiday trade within the usual week is left out rather than passed.
            query = f"""
                SELECT row_id, ref, version,
                       CASE WHEN opens > closes AND inside AND closed_day AND weekday < 5 THEN {_LEFT_OUT}
                            ELSE 0 END AS note,
                       CASE WHEN not_known THEN 'unknown' WHEN inside THEN 'passed' ELSE 'flagged' END AS verdict
                FROM (
                    SELECT t.row_id, t.ref, q.*, {_inside(f"q.began + t.instant % {QUARTER}")} AS inside
                    FROM {context.rows.trades} t
                    JOIN {edges} q ON q.slot = t.slot AND q.quarter = t.instant // {QUARTER}
                    WHERE t.trade_type = 'regular'
                ) AS timed
            """
            verdicts = store_row_verdicts(context, "trades", query)
            unseen += f" UNION ALL SELECT version, 'passed', -n FROM {verdicts.relation}"
            kept = subquery(f"SELECT * FROM {verdicts.relation} WHERE verdict <> 'passed' OR note <> {_LEFT_OUT}")
            at_edges = summarize_rows(context, rules, replace(verdicts, relation=kept), cls._explain)
        passed = tally(context, count_verdicts(context, subquery(unseen), "sum(n)"))
        return combine([at_edges, Evaluation(tallies=passed)])

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each = context.contract_days[row["slot"]]
        moment = context.local_time(row["instant"], each.product, each.day)
        day = moment.date()
        if self.opens <= self.closes and context.contracts.calendar(each.product, day).is_known_closed(day):
            what = "is on a day when the exchange was closed."
        else:
            what = f"is outside the hours, {self._session}."
        working = ((f"Time in {moment.tzinfo}", f"{moment:%A} {day} {format_time(moment, day)}"),)
        return row_finding(context, self.version, row, what, working=working)


def _inside(time_of_day: str) -> str:
    """Returns the SQL test for a time within the hours. Weekday 0 is Monday."""
    return f"""
        CASE WHEN opens <= closes THEN NOT closed_day AND {time_of_day} BETWEEN opens AND closes
             ELSE (weekday < 5 AND {time_of_day} <= closes) OR (weekday NOT IN (4, 5) AND {time_of_day} >= opens) END
    """


class Halt(Kind):
    """A trade from a halt's start until, but not including, its end."""

    name = "halt"
    counts = "trades"

    def needs(self) -> Sequence[str]:
        return ["trades", "halts"]

    def describe(self) -> str:
        return "Flags a trade made while the product was halted."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        halts = list(context.db.rows(f"SELECT * FROM {context.staged['halts']} AS h ORDER BY began, ended, ref"))
        rows = (
            (n, context.contracts.symbols.product(h["product"]), h["began"], h["ended"]) for n, h in enumerate(halts)
        )
        numbered = context.db.load("halts", rows, note=INT, product=STRING, began=BIG, ended=BIG)
        query = f"""
            SELECT t.row_id, t.ref, r.version, min(h.note) AS note,
                   CASE WHEN min(h.note) IS NULL THEN 'passed' ELSE 'flagged' END AS verdict
            FROM {context.rows.trades} t
            JOIN {load_parameters(context, rules)} r ON r.slot = t.slot
            JOIN {context.slots} s ON s.slot = t.slot
            LEFT JOIN {numbered} h ON h.product = s.product AND t.instant >= h.began AND t.instant < h.ended
            WHERE t.on_market
            GROUP BY t.row_id, t.ref, r.version
        """
        return evaluate_rows(context, rules, "trades", query, partial(cls._explain, halts=halts))

    def _explain(self, context: RunContext, row: Row, halts: Sequence[Row]) -> Finding:
        halt, each = halts[row["note"]], context.contract_days[row["slot"]]
        began, ended = (time_of(context, halt[end], each) for end in ("began", "ended"))
        what = f"was made during the halt from {began} to {ended}."
        return row_finding(context, self.version, row, what, refs=[row["ref"], halt["ref"]])
