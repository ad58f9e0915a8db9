"""What the conditions look at: each trade, order or group, with the fields that some rule asks about."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from checker._checks.context import ContractDay, RunContext, clocked
from checker._checks.expression.fields import Field
from checker._checks.expression.tree import Expression
from checker._checks.kind import MARKET_TYPES
from checker._refdata.calendar import Calendar
from checker._sql.database import INT, STRING

_DEAL_TYPES = {"block", "ecrp"}
_GROUP = "day, account, product, trade_type, deal, lone_row"
_ROW = "row_id, ref, slot, side, quantity, instant, utc_offset"
_DEAL_ROWS = f"SELECT {_GROUP}, {_ROW}, maybe_leg FROM deals"
_OTHER_ROWS = f"""
    SELECT {_GROUP}, {_ROW}, FALSE AS maybe_leg
    FROM (
        SELECT t.*, s.product, coalesce(t.group_id, t.trade_id) AS deal,
               CASE WHEN t.group_id IS NULL THEN t.row_id + 1 ELSE 0 END AS lone_row
        FROM {clocked("trades")} AS t JOIN slots s ON s.slot = t.slot
        WHERE t.on_market AND t.trade_type NOT IN ('block', 'ecrp')
    ) AS others
"""
# A group is known by its first row's id, and by the slot of the leg that stops trading first.
_GROUPS = f"""
    SELECT {_GROUP}, min(row_id) AS row_id, min_by(l.slot, s.days_left) AS slot, min(instant) AS instant,
           min_by(utc_offset, instant) AS utc_offset, bool_or(maybe_leg) AS maybe_leg, count(*) AS legs,
           CASE WHEN min(side) = max(side) THEN min(side) END AS side,
           CASE WHEN min(l.slot) = max(l.slot) THEN 'outright' WHEN min(side) = max(side) THEN 'strip'
                ELSE 'spread' END AS shape,
           CAST(sum(leg) AS DECIMAL(24, 6)) AS total, max(leg) AS largest_leg, min(leg) AS smallest_leg
    FROM (
        SELECT {_GROUP}, slot, side, CAST(sum(quantity) AS DECIMAL(24, 6)) AS leg, min(row_id) AS row_id,
               min(instant) AS instant, min_by(utc_offset, instant) AS utc_offset, bool_or(maybe_leg) AS maybe_leg
        FROM expression_group_rows GROUP BY {_GROUP}, slot, side
    ) AS l
    JOIN expression_slots s ON s.slot = l.slot
    GROUP BY {_GROUP}
"""
_ROWS = {"trades": "(SELECT * FROM trades WHERE on_market)", "orders": "orders", "groups": "expression_groups"}
_PERSONS = """
    SELECT p.day, p.account, array_to_string(list_sort(array_agg(n.code)), ' ') AS persons
    FROM person_accounts p JOIN expression_named n ON n.person = p.person
    GROUP BY p.day, p.account
"""


def put_slots(run: RunContext) -> None:
    """Stores expression_slots: slot, expiry and days_left."""
    rows = ((slot.number, slot.contract.expiry, left) for slot, left in _trading_days_left(run))
    run.db.put("expression_slots", rows, slot=INT, expiry=STRING, days_left=INT)


def _trading_days_left(run: RunContext) -> Iterator[tuple[ContractDay, int]]:
    by_calendar: dict[Calendar, list[ContractDay]] = defaultdict(list)
    for slot in run.slots:
        by_calendar[run.contracts.calendar(slot.product, slot.day)].append(slot)
    for calendar, slots in by_calendar.items():
        last = min(max(slot.contract.last_trading_day for slot in slots), calendar.terms.last_day)
        days = calendar.between(min(slot.day for slot in slots), last)
        for slot in slots:
            yield slot, max(bisect_right(days, slot.contract.last_trading_day) - bisect_left(days, slot.day), 0)


def put_persons(run: RunContext, named: Collection[str]) -> dict[str, frozenset[str]]:
    """An account has several persons, so its field holds a code for those that some rule names. Gives each code's."""
    names = sorted(named)
    run.db.put("expression_named", ((name, str(n)) for n, name in enumerate(names)), person=STRING, code=STRING)
    run.db.store("expression_persons", _PERSONS)
    codes = [row["persons"] for row in run.db.rows("SELECT DISTINCT persons FROM expression_persons")]
    return {code: frozenset(names[int(n)] for n in code.split()) for code in codes}


def put_facts(run: RunContext, judges: str, expressions: Sequence[Expression | None], fields: Sequence[Field]) -> None:
    """Makes expression_facts: the rows or groups, with `is_NAME` for each field and `lacks_NAME` where it can."""
    if judges == "groups":
        _put_groups(run, expressions)
    columns = [f"{field.sql} AS is_{field.name}" for field in fields]
    columns += [f"{field.lacking} AS lacks_{field.name}" for field in fields if field.lacking]
    joins = {
        "LEFT JOIN account_terms a ON a.day = t.day AND a.account = t.account": {"account_type", "basis", "ecp"},
        "LEFT JOIN expression_persons p ON p.day = t.day AND p.account = t.account": {"person"},
        "JOIN expression_slots s ON s.slot = t.slot": {"expiry", "trading_days_left"},
    }
    needed = " ".join(join for join, names in joins.items() if any(field.name in names for field in fields))
    timed = judges == "trades" and any(field.name == "time" for field in fields)
    rows = clocked(_ROWS[judges]) if timed else _ROWS[judges]
    run.db.view("expression_facts", f"SELECT {', '.join(['t.*', *columns])} FROM {rows} AS t {needed}")


def _put_groups(run: RunContext, expressions: Sequence[Expression | None]) -> None:
    types = {kind for kind in MARKET_TYPES for e in expressions if e is None or e.admits("trade_type", kind)}
    parts = [_DEAL_ROWS] if run.has("trades.trade_type") else []
    if not parts or types - _DEAL_TYPES:
        parts.append(_OTHER_ROWS)
    run.db.view("expression_group_rows", " UNION ALL ".join(parts))
    run.db.store("expression_groups", _GROUPS)


def with_refs(judges: str, chosen: str) -> str:
    """A query: the facts of each `row_id` in the relation `chosen`, with their rows' `refs`."""
    facts = f"SELECT f.* FROM expression_facts f SEMI JOIN {chosen} c ON c.row_id = f.row_id"
    if judges != "groups":
        return f"SELECT f.*, [f.ref] AS refs FROM ({facts}) AS f"
    same = " AND ".join(f"r.{name} = g.{name}" for name in _GROUP.split(", "))
    return f"""
        SELECT f.*, m.refs FROM ({facts}) AS f
        JOIN (
            SELECT g.row_id, list_sort(array_agg(r.ref)) AS refs
            FROM ({facts}) AS g JOIN expression_group_rows r ON {same} GROUP BY g.row_id
        ) AS m ON m.row_id = f.row_id
    """
