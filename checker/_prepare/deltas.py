"""Gives each holding of options its deltas: the day's own, and those of the business day before."""

from collections.abc import Sequence
from dataclasses import dataclass

from checker._prepare.gaps import make_gaps
from checker._prepare.live_rows import LiveRows
from checker._prepare.run import ResolvedRun
from checker._result.coverage import Gap, GapCode
from checker._sql.database import INT
from checker._sql.relation import Relation, declare

DELTA_COLUMNS = "delta delta_ref prior_delta prior_ref"
"""Each delta has its sign, and comes with the row that gave it. Either may be null."""
_DELTA = "DECIMAL(13, 12)"
NO_DELTAS = (
    f"CAST(NULL AS {_DELTA}) AS delta, CAST(NULL AS BIGINT) AS delta_ref, "
    f"CAST(NULL AS {_DELTA}) AS prior_delta, CAST(NULL AS BIGINT) AS prior_ref"
)


@dataclass(frozen=True, kw_only=True)
class Deltas:
    """The deltas that were supplied."""

    listed: Relation = declare("slot strike_key delta ref differs")
    """Those of the deltas table, without their signs. Of two rows for one option and date, the last counts."""
    held: Relation = declare(f"slot strike_key account {DELTA_COLUMNS}")
    """For each account's position in an option. The deltas table beats the account's own row."""
    gaps: Sequence[Gap]


def find_deltas(run: ResolvedRun, rows: LiveRows, totals: Relation) -> Deltas | None:
    """Creates the deltas of the options in `totals`, unless the run has no options."""
    if not run.has_options:
        return None
    db, slots = run.db, {(each.day, each.contract): each.slot for each in run.contract_days}
    options = db.load(
        "option_slots",
        (
            (each.slot, slots.get((prior_day, each.contract)), each.contract.option.sign)
            for each in run.contract_days
            if each.contract.option and each.judged
            for prior_day in [run.contracts.calendar(each.product, each.day).add(each.day, -1)]
        ),
        slot=INT,
        earlier_slot=INT,
        sign=INT,
    )
    listed = db.store(
        "listed_deltas",
        f"""
        SELECT slot, strike_key, max_by(abs(delta), row_id) AS delta, max_by(ref, row_id) AS ref,
               min(abs(delta)) <> max(abs(delta)) AS differs
        FROM {run.resolved["deltas"]} AS d WHERE slot IS NOT NULL AND delta IS NOT NULL GROUP BY slot, strike_key
        """,
    )
    own = db.store(
        "own_deltas",
        f"""
        SELECT slot, strike_key, account, max(abs(delta)) AS delta, max_by(ref, abs(delta)) AS ref
        FROM {rows.closes} WHERE delta IS NOT NULL GROUP BY slot, strike_key, account
        """,
    )

    def signed(day: str) -> str:
        size = f"CAST(coalesce({day}_listed.delta, {day}_own.delta) AS {_DELTA})"
        return f"CASE WHEN o.sign = 1 THEN {size} ELSE -{size} END"

    def joins(day: str, slot: str) -> str:
        return f"""
            LEFT JOIN {listed} {day}_listed ON {day}_listed.slot = {slot} AND {day}_listed.strike_key = t.strike_key
            LEFT JOIN {own} {day}_own
              ON {day}_own.slot = {slot} AND {day}_own.strike_key = t.strike_key AND {day}_own.account = t.account
        """

    held = db.store(
        "held_deltas",
        f"""
        SELECT t.slot, t.strike_key, t.account,
               {signed("same")} AS delta, coalesce(same_listed.ref, same_own.ref) AS delta_ref,
               {signed("earlier")} AS prior_delta, coalesce(earlier_listed.ref, earlier_own.ref) AS prior_ref
        FROM {totals} t JOIN {options} o ON o.slot = t.slot
        {joins("same", "o.slot")} {joins("earlier", "o.earlier_slot")}
        """,
    )
    db.drop(own)
    rivals = f"""
        SELECT d.ref FROM {run.resolved["deltas"]} d
        JOIN {listed} l ON l.slot = d.slot AND l.strike_key = d.strike_key AND l.differs
        WHERE l.ref IN (SELECT delta_ref FROM {held} UNION SELECT prior_ref FROM {held})
    """
    message = "Two rows give different deltas for one option and date. The last was used. Remove the other."
    (conflicts,) = db.column(f"SELECT count(*) AS n FROM {listed} WHERE differs")
    return Deltas(
        listed=listed, held=held, gaps=make_gaps(run, GapCode.DUPLICATE, message, rivals) if conflicts else ()
    )
