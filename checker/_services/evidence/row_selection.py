"""Choosing the rows of a bundle: all that its findings rest on, and none of anybody else's."""

from collections.abc import Iterator, Sequence
from datetime import date
from enum import IntEnum

import pyarrow as pa

from checker._core.tables import FEED_SHIFT
from checker._engine.pipeline import PreparedRun
from checker._result.finding import Finding
from checker._services.evidence.extracts import REJECTED_ROWS, TABLES
from checker._sql.database import BIG, DATE, STRING

_MARKET = ("contracts", "index", "rates", "halts")
_NAMING = {
    "positions": ("account", "owner"), "trades": ("account", "owner"), "orders": ("account",), "balances": ("account",),
    "accounts": ("account", "owner", "controller"), "links": ("parent", "child"), "exemptions": ("person",),
    REJECTED_ROWS: ("account",),
}  # fmt: skip
_THAT_DAY = "EXISTS (SELECT 1 FROM {} d WHERE d.account = t.account AND d.day = t.day)".format
_CITED = "t.ref IN (SELECT ref FROM cited_rows)"


class Scope(IntEnum):
    """How much of the subject's own rows to take. The least that gives the same findings is used."""

    CITED = 1
    """Of a trade or order, only the rows cited, with their groups and corrections."""
    DAYS = 2
    EVERY_DATE = 3
    """For a total that is in doubt, or an owner who is named, because of a row on another date."""


class RowSelector:
    def __init__(self, ready: PreparedRun, days: Sequence[date], person: str | None) -> None:
        self._ready, self._db, self._days, self._person = ready, ready.run.db, days, person

    def accounts_of_person(self) -> set[tuple[date, str]]:
        self._db.put("asked_for", ((day, self._person) for day in self._days), day=DATE, person=STRING)
        query = "SELECT p.day, p.account FROM person_accounts p SEMI JOIN asked_for USING (day, person)"
        return {(row["day"], row["account"]) for row in self._db.rows(query)}

    def everyone(self) -> set[str]:
        """Each account and person that the run's files name."""
        names = (f"SELECT {column} AS name FROM {table}_in" for table, columns in _NAMING.items() for column in columns)
        return {row["name"] for row in self._db.rows(" UNION ".join(names)) if row["name"]}

    def related(self) -> set[str]:
        """Those that the last cut is about."""
        return {row["name"] for row in self._db.rows("SELECT name FROM our_names")}

    def closes(self) -> tuple[date, ...]:
        return tuple(sorted(self._ready.placing.days["positions"] & set(self._with_eves())))

    def cut(self, findings: Sequence[Finding], reach: Scope) -> Iterator[tuple[str, tuple[str, ...], pa.Table | None]]:
        """For each table that was supplied: its name, its columns, and the chosen rows with their `ref` first."""
        self._mark(findings, reach)
        supplied = {**self._ready.run.supplied, REJECTED_ROWS: frozenset(TABLES[REJECTED_ROWS].names)}
        for table, (relation, test) in self._tests(reach).items():
            if table in supplied:
                columns = tuple(name for name in TABLES[table].names[2:] if name in supplied[table])
                # An owner whom the verdict did not use may be an account's earlier one.
                owner = "CASE WHEN t.owner IN (SELECT name FROM our_names) THEN t.owner END AS owner"
                chosen = ", ".join(owner if name == "owner" else f"t.{name}" for name in ("ref", *columns))
                batches = list(
                    self._db.batches(f"SELECT {chosen} FROM {relation} t WHERE {test} ORDER BY t.row_id, t.ref")
                )
                yield table, columns, pa.Table.from_batches(batches) if any(map(len, batches)) else None

    def _with_eves(self) -> list[date]:
        return sorted({eve for day in self._days for eve in (day, *self._eves(day))})

    def _eves(self, day: date) -> set[date]:
        """The business day before, whose close opens the day. It counts only where there are trades."""
        run = self._ready.run
        products = {slot.product for slot in run.slots if slot.day == day} if run.has("trades") else ()
        return {run.contracts.calendar(product, day).add(day, -1) for product in products}

    def _mark(self, findings: Sequence[Finding], reach: Scope) -> None:
        db, feeds = self._db, self._ready.run.feeds
        persons = {(f.date, f.subject) for f in findings if f.subject_type == "person"}
        persons |= {(day, self._person) for day in self._days if self._person}
        db.put("our_persons", persons, day=DATE, person=STRING)
        db.put(
            "our_crosses", {(f.date, f.subject) for f in findings if f.subject_type == "cross"}, day=DATE, name=STRING
        )
        held = [f for f in findings if f.subject_type != "cross"]
        whole = [f for f in held if reach > Scope.CITED or f.subject_type == "account"]
        for name, some in (("named_days", held), ("whole_named_days", whole)):
            db.put(name, {(f.date, account) for f in some for account in f.accounts}, day=DATE, account=STRING)
        of_persons = "SELECT day, account FROM person_accounts SEMI JOIN our_persons USING (day, person)"
        db.store("whole_days", f"{of_persons} UNION SELECT * FROM whole_named_days")
        db.store("our_days", "SELECT * FROM whole_days UNION SELECT * FROM named_days")
        db.put("eves", ((day, eve) for day in self._days for eve in (day, *self._eves(day))), day=DATE, eve=DATE)
        db.store("our_closes", "SELECT DISTINCT e.eve AS day, w.account FROM whole_days w JOIN eves e ON e.day = w.day")
        places = {(place.file, place.sheet, place.line) for finding in findings for place in finding.evidence}
        numbers = {
            (feed.file, feed.sheet): [f.number for f in feeds if (f.file, f.sheet) == (feed.file, feed.sheet)]
            for feed in feeds
        }
        refs = (
            [number << FEED_SHIFT | line] for file, sheet, line in places for number in numbers.get((file, sheet), ())
        )
        db.put("cited_rows", refs, ref=BIG)
        db.store(
            "our_groups",
            """
            SELECT day, person, person AS member FROM our_persons
            UNION SELECT p.day, p.person, m.member
            FROM our_persons p JOIN epochs e ON e.day = p.day
            JOIN members m ON m.epoch = e.epoch AND m.person = p.person
            """,
        )
        db.store(
            "our_names",
            "SELECT member AS name FROM our_groups UNION SELECT account FROM our_days"
            " UNION SELECT holder FROM holders SEMI JOIN our_days USING (day, account)",
        )
        # One line of a file may hold many customers' rows, so a cited line alone never chooses a row.
        for table in ("trades", "orders"):
            chosen = f"{_THAT_DAY('whole_days')} OR ({_CITED} AND {_THAT_DAY('our_days')})"
            db.store(f"our_{table}", f"SELECT * FROM {table}_placed t WHERE {chosen}")

    def _tests(self, reach: Scope) -> dict[str, tuple[str, str]]:
        """By table, the relation to read and the test of its row `t`."""
        whole = "t.account IN (SELECT account FROM whole_days)"
        not_anothers = "(t.owner IS NULL OR t.owner IN (SELECT name FROM our_names))"
        unreadable = "t.fault IN (SELECT fault FROM faults WHERE code = 'rejected-row')"
        elsewhere = f"({whole} AND {not_anothers} AND {'TRUE' if reach is Scope.EVERY_DATE else unreadable})"
        in_force = "BETWEEN coalesce(t.first_day, {0}) AND coalesce(t.last_day, {0})".format

        def beside(table: str, *columns: str) -> str:
            same = ", ".join(("account", *columns))
            return (
                f"EXISTS (SELECT 1 FROM (SELECT DISTINCT {same} FROM our_{table}) o WHERE "
                + " AND ".join(f"o.{name} = t.{name}" for name in ("account", *columns))
                + ")"
            )

        # A person's bundle takes no row of another customer; a case takes the block that its trader traded ahead of.
        traders = "SELECT trader FROM our_trades UNION SELECT trader FROM our_orders"
        block = "FALSE" if self._person else f"({_CITED} AND t.trade_type = 'block' AND t.trader IN ({traders}))"
        cross = (
            "FALSE"
            if self._person
            else "EXISTS (SELECT 1 FROM our_crosses c WHERE c.day = t.day AND c.name = t.cross_id)"
        )
        trades = [beside("trades", *key) for key in (["trade_id"], ["day", "group_id"], ["instant"])]
        orders = [beside("orders", "day", key) for key in ("order_id", "group_id", "instant")]
        return {
            "positions": ("positions_placed", f"{_THAT_DAY('our_closes')} OR {elsewhere}"),
            "trades": ("trades_placed", " OR ".join([*trades, block, elsewhere])),
            "orders": ("orders_placed", " OR ".join([*orders, cross])),
            "balances": ("balances_in", _THAT_DAY("whole_days")),
            "accounts": (
                "accounts_in",
                "EXISTS (SELECT 1 FROM listed_accounts l SEMI JOIN our_days USING (day, account) WHERE l.ref = t.ref"
                f" AND l.account IN (t.account, lpad(t.account, 12, '0')) AND l.day {in_force('l.day')})",
            ),
            "links": (
                "links_in",
                "EXISTS (SELECT 1 FROM our_groups p JOIN our_groups c USING (day, person)"
                f" WHERE p.member = t.parent AND c.member = t.child AND p.day {in_force('p.day')})",
            ),
            "exemptions": ("exemptions_in", "t.person IN (SELECT person FROM our_persons)"),
            "prices": (
                "prices_in",
                "TRUE" if reach is Scope.EVERY_DATE else f"{_CITED} OR t.day IN (SELECT eve FROM eves)",
            ),
            "quotes": ("quotes_in", _CITED),
            **{table: (f"{table}_in", "TRUE") for table in _MARKET},
            REJECTED_ROWS: (
                "rejected_in",
                f"{whole} AND t.table_name IN ('positions', 'trades', 'orders', 'balances')",
            ),
        }
