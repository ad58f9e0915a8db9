"""Trades that may not be made: forbidden types, trading ahead of a block, and trading with oneself."""

from collections.abc import Iterator, Sequence

from checker._checks.context import RunContext, clock
from checker._checks.kind import TRADE_TYPES, TYPE_WORDS, Kind
from checker._checks.verdicts import flag_rows, report_gap, row_finding
from checker._core.formatting import format_number, join_words
from checker._packs.model import RuleVersion
from checker._result.coverage import GapCode
from checker._result.finding import Finding
from checker._sql.database import INT, STRING, Row, first_of


def _forbidden(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    run.put_figures("bans", versions, lambda version: [()])
    banned = {(run.numbers[v], trade_type) for v in versions for trade_type in v.parameters.get("trade_types", ())}
    run.db.put("banned_types", banned, version=INT, trade_type=STRING)
    query = """
        SELECT t.row_id, t.ref, r.version, 0 AS note,
               CASE WHEN r.not_known THEN 'unknown' WHEN b.version IS NULL THEN 'passed' ELSE 'flagged' END AS verdict
        FROM trade_patterns t
        JOIN bans r ON r.slot = t.slot
        LEFT JOIN banned_types b ON b.version = r.version AND b.trade_type = t.trade_type
    """
    flag_rows(run, "trade_patterns", query, _explain_forbidden)
    return ()


def _explain_forbidden(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    what = f"is of a type that {run.slots[row['slot']].product} does not allow: {TYPE_WORDS[row['trade_type']]}."
    return row_finding(run, version, row, what)


def _front_running(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    run.put_figures("quiet_rules", versions, lambda version: [()])
    run.db.store(
        "quiet_spells",
        """
        SELECT r.version, d.product, d.trader, d.deal, d.ref, d.instant AS agreed,
               coalesce(d.published_at, d.reported_at) AS published,
               CAST(row_number() OVER (ORDER BY d.instant, d.deal, d.ref) AS INT) AS note
        FROM deals d JOIN quiet_rules r ON r.slot = d.slot
        WHERE d.trade_type = 'block' AND d.trader IS NOT NULL
        """,
    )
    for version in versions:
        message = f"{version.title} could not be judged: a block has neither published_at nor reported_at. Fill one in."
        refs = f"SELECT ref FROM quiet_spells WHERE published IS NULL AND version = {run.numbers[version]}"
        run.tallies[version].not_checked += report_gap(run, GapCode.MISSING_VALUE, message, refs, version.rule)
    blocks: dict[int, Row] = {}

    def explain(run: RunContext, version: RuleVersion, row: Row) -> Finding:
        block, slot = blocks[row["note"]], run.slots[row["slot"]]
        agreed, public = (
            clock(run.moment(block[k], slot.product, slot.day), slot.day) for k in ("agreed", "published")
        )
        what = (
            f"was entered by trader {row['trader']} after they agreed block {block['deal']} at {agreed} and before "
            f"it was made known at {public}."
        )
        return row_finding(run, version, row, what, refs=[row["ref"], block["ref"]])

    for table, scope in (("trades", "t.trade_type = 'regular'"), ("orders", "TRUE")):
        if run.has(f"{table}.trader"):
            query = f"""
                SELECT t.row_id, t.ref, r.version, min(q.note) AS note,
                       CASE WHEN min(q.note) IS NULL THEN 'passed' ELSE 'flagged' END AS verdict
                FROM {table} t
                JOIN quiet_rules r ON r.slot = t.slot
                JOIN slots s ON s.slot = t.slot
                LEFT JOIN quiet_spells q ON q.version = r.version AND q.product = s.product AND q.trader = t.trader
                                        AND t.instant > q.agreed AND t.instant < q.published
                WHERE t.trader IS NOT NULL AND {scope}
                GROUP BY t.row_id, t.ref, r.version
            """
            verdicts = flag_rows(run, table, query, explain)
            cited = f"SELECT * FROM quiet_spells WHERE note IN (SELECT note FROM {verdicts})"
            blocks.update((row["note"], row) for row in run.db.rows(cited))
    return ()


def _wash(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    db = run.db
    run.put_figures("wash_rules", versions, lambda version: [()])
    # Hashes narrow the day to the few moments with both a buy and a sell, at a fraction of the memory.
    key = "(hash(slot, instant, price) // 2)"
    db.store_opposed("two_sided", f"SELECT {key} AS k, coalesce(side = 'buy', FALSE) AS flag FROM trades_placed")
    totals = """
        SELECT r.version, CAST(sum(b.market_rows) AS BIGINT) AS n
        FROM day_books b JOIN wash_rules r ON r.slot = b.slot GROUP BY r.version
    """
    for row in db.rows(totals):
        run.tallies[run.versions[row["version"]]].passed = row["n"]
    if not db.has_rows("two_sided"):
        return
    meeting = run.chosen_trades(
        "meeting_rows", f"SELECT row_id FROM trades_placed WHERE {key} IN (SELECT k FROM two_sided)"
    )
    db.store(
        "wash_sides",
        f"""
        SELECT * FROM (
            SELECT r.version, p.person, t.row_id, t.ref, t.slot, t.account, t.instant, t.price, t.side, t.quantity,
                   min(t.side) OVER meeting <> max(t.side) OVER meeting AS both_sides
            FROM {meeting} AS t
            JOIN wash_rules r ON r.slot = t.slot
            JOIN person_accounts p ON p.day = t.day AND p.account = t.account
            WHERE t.on_market
            WINDOW meeting AS (PARTITION BY r.version, p.person, t.slot, t.instant, t.price)
        ) AS sides WHERE both_sides
        """,
    )
    for row in db.rows("SELECT version, count(DISTINCT row_id) AS n FROM wash_sides GROUP BY version"):
        tally = run.tallies[run.versions[row["version"]]]
        tally.flagged, tally.passed = row["n"], tally.passed - row["n"]
    for row in db.rows(f"""
        SELECT version, person, slot, instant, price, array_agg(account) AS accounts, count(*) AS n,
               {first_of("ref")} AS refs, sum(CASE WHEN side = 'buy' THEN quantity END) AS bought,
               sum(CASE WHEN side = 'sell' THEN quantity END) AS sold
        FROM wash_sides GROUP BY version, person, slot, instant, price
    """):
        slot = run.slots[row["slot"]]
        at = clock(run.moment(row["instant"], slot.product, slot.day), slot.day)
        yield run.finding(
            run.versions[row["version"]],
            day=slot.day,
            subject=row["person"],
            subject_type="person",
            accounts=row["accounts"],
            product=slot.product,
            expiry=slot.contract.expiry,
            identity=(row["instant"], format_number(row["price"])),
            message=f"{row['person']} bought {format_number(row['bought'])} and sold "
            f"{format_number(row['sold'])} {slot.product} "
            f"{slot.contract.expiry} at one price, {format_number(row['price'])}, and one time, {at}.",
            refs=row["refs"],
            rows=row["n"],
        )


KINDS = [
    Kind(
        name="forbidden-type",
        about="A type of trade that a product does not allow.",
        parameters={"trade_types": {**TRADE_TYPES, "description": "The types that are not allowed."}},
        required=("trade_types",),
        counts="trades",
        needs=lambda version: ["trades.trade_type"],
        words=lambda v: f"Flags every {join_words((TYPE_WORDS[name] for name in v.parameters['trade_types']), 'and')}.",
        judge=_forbidden,
    ),
    Kind(
        name="front-running",
        about="An order or regular trade by a block's trader, in its product, before the block is made known.",
        counts="trades and orders",
        needs=lambda version: ["trades.trade_type", "trades.trader", "trades.published_at|trades.reported_at"],
        words=lambda version: (
            "Flags an order or regular trade that a block's trader enters after agreeing the block and before it is "
            "published, or reported if no time of publication is given."
        ),
        judge=_front_running,
    ),
    Kind(
        name="wash",
        about="One person on both sides of a contract at one price and time.",
        counts="trades",
        needs=lambda version: ["trades"],
        words=lambda version: "Flags a person whose accounts buy and sell one contract at one price and time.",
        judge=_wash,
    ),
]
