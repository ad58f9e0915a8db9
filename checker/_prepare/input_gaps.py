"""Gaps in the inputs themselves: rows that could not be read or placed, and dates and rules that are missing."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from checker._checks.context import MOST_EVIDENCE, ContractDay, RunContext
from checker._checks.registry import all_kinds
from checker._checks.verdicts import report_gap
from checker._core.formatting import join_words, pluralize
from checker._prepare.resolve_contracts import Placing
from checker._refdata.symbols import UnknownProduct
from checker._result.coverage import GapCode
from checker._sql.database import BOOL, STRING, Row

JUDGED_TABLES = ("positions", "trades", "orders", "quotes")
_MOST_CAUSES = 50
"""Of one code. The rest are reported together, so that a file of nonsense is not a thousand gaps."""


def report_unread_rows(run: RunContext, placing: Placing) -> None:
    """Reports rejected rows and rows with no slot, and stores `doubts`. Needs `doubled`."""
    doubts = ["SELECT account, product, 'a row that was given twice or cannot be matched' AS cause FROM doubled"]
    doubts += _rejected(run, placing)
    doubts += _unplaced(run, placing)
    run.db.store("doubts", " UNION ".join(doubts))


def _first_opening(run: RunContext) -> date:
    """The earliest date whose rows can bear on the dates asked for."""
    home = run.contracts.home
    if run.first_day is None or not home.covers(run.first_day):
        return date.min
    return home.add(run.first_day, -1) if run.has("trades") else run.first_day


def _rejected(run: RunContext, placing: Placing) -> list[str]:
    db, products = run.db, []
    if not db.has_rows("rejected_in"):
        return []
    for row in db.rows("SELECT DISTINCT spelling FROM rejected_in WHERE spelling IS NOT NULL"):
        symbol = run.contracts.symbols.read(row["spelling"])
        unknown = isinstance(symbol, UnknownProduct)
        product = symbol.root if isinstance(symbol, UnknownProduct) else symbol.product
        products.append((row["spelling"], None if unknown else product, unknown and product in placing.ignored))
    db.put("rejected_products", products, spelling=STRING, product=STRING, ignored=BOOL)
    # A rejected trade's date is that of its time, which may be as early as the evening of the business day before.
    first, opening, last = run.first_day or date.min, _first_opening(run), run.last_day or date.max
    db.view(
        "rejections",
        f"""
        SELECT r.*, p.product,
               CASE WHEN r.day IS NULL THEN TRUE
                    WHEN r.table_name = 'balances' THEN r.day BETWEEN DATE '{first}' AND DATE '{last}'
                    WHEN r.table_name IN {JUDGED_TABLES} THEN r.day BETWEEN DATE '{opening}' AND DATE '{last}'
                    ELSE TRUE END AS bears
        FROM rejected_in r LEFT JOIN rejected_products p ON p.spelling = r.spelling
        WHERE NOT coalesce(p.ignored, FALSE)
        """,
    )
    lost = "SELECT DISTINCT table_name, account, day, product FROM rejections WHERE table_name IN ('trades', 'orders')"
    for row in db.rows(lost):
        run.rejections.setdefault((row["table_name"], row["account"]), []).append((row["day"], row["product"]))
    causes = """
        SELECT ref, CASE WHEN table_name IN ('positions', 'trades') THEN account END AS account,
               'A row of ' || table_name || ' could not be read: ' || cause || '.' AS cause
        FROM rejections WHERE bears
    """
    _report_by_cause(run, GapCode.REJECTED_ROW, causes, "Further rows could not be read, for other causes.")
    return [
        """
        SELECT account, product, 'a row that could not be read' FROM rejections
        WHERE bears AND account IS NOT NULL AND table_name IN ('positions', 'trades')
        """
    ]


def _unplaced(run: RunContext, placing: Placing) -> list[str]:
    db, tables = run.db, [table for table in JUDGED_TABLES if table in placing.faulty]
    if not tables:
        return []
    opens = (
        f"f.code = 'rejected-row' AND t.day BETWEEN DATE '{_first_opening(run)}' AND DATE '{run.last_day or date.max}'"
    )
    parts = [
        f"""
        SELECT t.ref, {"t.account" if table in ("positions", "trades") else "CAST(NULL AS VARCHAR)"} AS account, f.*
        FROM {table}_placed t JOIN faults f ON f.fault = t.fault
        WHERE t.judged {f"OR ({opens})" if table == "positions" else ""}
        """
        for table in tables
    ]
    db.store("unplaced", " UNION ALL ".join(parts))
    rests = {
        GapCode.UNKNOWN_PRODUCT: "Further rows are in other products that no pack knows. Check the column mapping.",
        GapCode.NO_RULES: "Further rows are in other products that have no terms on their dates.",
        GapCode.REJECTED_ROW: "Further rows name other contracts that cannot be read.",
    }
    for code in sorted({fault.code for fault in placing.faults if fault.code}):
        _report_by_cause(run, code, f"SELECT ref, account, cause FROM unplaced WHERE code = '{code}'", rests[code])
    ignored = list(db.rows("SELECT cause, count(*) AS n FROM unplaced WHERE code = 'ignored' GROUP BY cause"))
    if ignored:
        names, rows = sorted(row["cause"] for row in ignored), sum(row["n"] for row in ignored)
        run.notices.append(
            f"Left out, as the config's ignore_products asks: {pluralize(rows, 'row')} in {join_words(names, most=8)}."
        )
    return [
        "SELECT account, product, 'a row that could not be read' FROM unplaced "
        "WHERE code = 'rejected-row' AND account IS NOT NULL"
    ]


def _report_by_cause(run: RunContext, code: GapCode, causes: str, rest: str) -> None:
    """One gap for each `cause` that the query gives with its rows' `ref` and `account`."""
    run.db.store(
        "ranked_causes",
        f"""
        SELECT *, row_number() OVER (ORDER BY n DESC, cause) AS place
        FROM (SELECT cause, count(*) AS n FROM ({causes}) AS c GROUP BY cause) AS totals
        """,
    )
    firsts: dict[tuple[int, str, int], list[Row]] = defaultdict(list)
    ranked = f"({causes}) AS c JOIN ranked_causes k ON k.cause = c.cause"
    for row in run.db.rows(f"""
        SELECT * FROM (
            SELECT k.*, c.ref, c.account, row_number() OVER (PARTITION BY k.place ORDER BY c.ref) AS nth
            FROM {ranked} WHERE k.place <= {_MOST_CAUSES}
        ) AS firsts WHERE nth <= {MOST_EVIDENCE}
    """):
        firsts[row["place"], row["cause"], row["n"]].append(row)
    for (_, cause, count), rows in sorted(firsts.items()):
        accounts = sorted({row["account"] for row in rows} - {None})
        if code is GapCode.REJECTED_ROW and accounts:
            names = join_words([*accounts[:3], "others"] if len(accounts) > 3 or count > len(rows) else accounts)
            cause += f" The totals of account{'s' if len(accounts) > 1 else ''} {names} are incomplete."
        run.gap(code, cause, rows=count, refs=sorted(row["ref"] for row in rows))
    if len(firsts) == _MOST_CAUSES:
        report_gap(run, code, rest, f"SELECT c.ref FROM {ranked} WHERE k.place > {_MOST_CAUSES}")


def report_unruled_slots(run: RunContext, placing: Placing) -> None:
    """Rows in a known product that has no rules of its own on their date, or has lost one to a firm's pack."""
    unruled: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for slot in _judged_slots(run, placing, JUDGED_TABLES):
        if slot.product in placing.ignored:
            continue
        if slot.terms.rules_unknown or all(version.general for version in run.in_force(slot)):
            unruled[slot.product, None].append(slot.number)
        for rule in run.rulebook.rules_of.get(slot.product, ()):
            if rule.replaces and rule.replaces.on(slot.product, slot.day):
                begun = any(v.first_day <= slot.day and slot.product in v.products for v in rule.versions)
                if not begun:
                    unruled[slot.product, rule.id].append(slot.number)
    for (product, rule_id), slots in unruled.items():
        message = (
            f"The firm's own {rule_id} replaces the shipped rule but does not cover {product} on these rows' dates. "
            "Add amends: true to it to keep the shipped versions."
            if rule_id
            else f"The packs know {product} but not its limits or trading rules on these rows' dates. "
            "Add a pack for it, or list it under ignore_products in the config."
        )
        report_gap(run, GapCode.NO_RULES, message, _refs_in(slots, ("closes", "trades", "orders", "quotes")), rule_id)


def notice_unruled_tables(run: RunContext, placing: Placing) -> None:
    """A pack may hold a product's limits and none of its trading rules, or the other way round."""
    for table, rules in (("positions", "position limit or level"), ("trades", "trading rule")):
        days = {(slot.product, slot.day): slot for slot in _judged_slots(run, placing, [table])}
        bare = set()
        for slot in days.values():
            own = [version for version in run.in_force(slot) if not version.general]
            if own and not any(table in need for version in own for need in all_kinds()[version.kind].needs(version)):
                bare.add(slot.product)
        if bare:
            run.notices.append(
                f"The packs hold no {rules} of its own for {join_words(sorted(bare))}, so none was checked."
            )


def report_missing_days(run: RunContext, placing: Placing, ranged: bool) -> None:
    """Unless `ranged`, one date was asked for, and if it has no rows at all, empty-input says enough."""
    if not run.has("positions"):
        return
    closes, home = placing.days["positions"], run.contracts.home
    seen = sorted(day for table in JUDGED_TABLES for day in placing.days[table] if run.judges(day) and home.covers(day))
    if (run.first_day or run.last_day) and (seen or (ranged and run.first_day and run.last_day)):
        missing = [day for day in home.between(run.first_day or seen[0], run.last_day or seen[-1]) if day not in closes]
        if missing:
            days = f"{pluralize(len(missing), 'business day')} ({join_words(missing, most=10)})"
            run.gap(GapCode.MISSING_DAY, f"The positions table has no rows for {days}. Supply the missing files.")


def report_missing_closes(run: RunContext, placing: Placing) -> None:
    """Trades with no close on either side of them, and closes on days that have none."""
    if not run.has("positions"):
        return
    if unopened := [s for s in _judged_slots(run, placing, ["trades"]) if not (s.has_close or s.has_opening)]:
        days = join_words(sorted({slot.day for slot in unopened}), most=3)
        message = (
            f"The positions table has neither the date of these trades ({days}) nor the business day before, so they "
            "were not tested against limits. Supply either close."
        )
        report_gap(run, GapCode.NO_OPENING_POSITION, message, _refs_in([s.number for s in unopened], ["trades"]))
    held = _judged_slots(run, placing, ["positions"])
    if shut := sorted({s.day for s in held if not run.contracts.calendar(s.product, s.day).is_open(s.day)}):
        days = join_words(shut, most=5)
        run.notices.append(
            f"Positions are dated on days when the exchange was shut: {days}. They were judged as dated."
        )


def _judged_slots(run: RunContext, placing: Placing, tables: Iterable[str]) -> list[ContractDay]:
    numbers = sorted({number for table in tables for number in placing.slots[table]})
    return [slot for number in numbers if (slot := run.slots[number]).judged]


def _refs_in(slots: list[int], relations: Iterable[str]) -> str:
    numbers = ", ".join(map(str, slots))
    return " UNION ALL ".join(f"SELECT ref FROM {relation} WHERE slot IN ({numbers})" for relation in relations)
