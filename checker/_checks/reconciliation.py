"""Tests of one account's books: expired positions, closes that the trades do not explain, and a day's volume."""

from collections.abc import Iterator, Sequence

from checker._checks.context import MOST_EVIDENCE, RunContext
from checker._checks.kind import Kind
from checker._checks.verdicts import unknown_gap
from checker._core.formatting import format_number, pluralize
from checker._core.tables import QUANTITY
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.database import first_of
from checker._yaml.schemas import POSITIVE, described

_HIGH_VOLUMES = """
    SELECT *, CAST(row_number() OVER (ORDER BY slot) - 1 AS INT) AS number FROM volumes WHERE verdict = 'flagged'
"""
_VOLUME_ROWS = """
    SELECT v.number, t.ref FROM trades t JOIN high_volumes v ON v.market = t.market AND v.account = t.account
    WHERE t.on_market
"""


def _tally(run: RunContext, relation: str) -> None:
    query = f"SELECT version, verdict, count(*) AS n FROM {relation} GROUP BY version, verdict"
    for row in run.db.rows(query):
        tally = run.tallies[run.versions[row["version"]]]
        setattr(tally, row["verdict"], getattr(tally, row["verdict"]) + row["n"])


def _expired(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    run.put_figures("expiry_rules", versions, lambda version: [()])
    run.db.view(
        "expiry_verdicts",
        """
        SELECT r.version, h.slot, h.account, h.longs - h.shorts AS closing,
               CASE WHEN s.settled AND (h.longs <> 0 OR h.shorts <> 0) THEN 'flagged' ELSE 'passed' END AS verdict
        FROM day_books h JOIN expiry_rules r ON r.slot = h.slot JOIN slots s ON s.slot = h.slot
        WHERE h.close_rows > 0
        """,
    )
    _tally(run, "expiry_verdicts")
    if not any(run.tallies[version].flagged for version in versions):
        return
    for row in run.db.rows(f"""
        SELECT v.version, v.slot, v.account, v.closing, count(*) AS n, {first_of("c.ref")} AS refs
        FROM expiry_verdicts v JOIN closes c ON c.slot = v.slot AND c.account = v.account
        WHERE v.verdict = 'flagged' GROUP BY v.version, v.slot, v.account, v.closing
    """):
        slot = run.slots[row["slot"]]
        yield run.finding(
            run.versions[row["version"]],
            day=slot.day,
            subject=row["account"],
            subject_type="account",
            accounts=[row["account"]],
            product=slot.product,
            expiry=slot.contract.expiry,
            observed=row["closing"],
            unit=f"{slot.terms.unit}s",
            message=f"Account {row['account']} still shows {pluralize(row['closing'], slot.terms.unit)} in "
            f"{slot.product} {slot.contract.expiry}, which settled on {slot.contract.final_settlement}. "
            "The row's date or its contract is probably wrong. It counts toward no limit.",
            refs=row["refs"],
            rows=row["n"],
        )


def _breaks(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    run.put_figures("break_rules", versions, lambda version: [()])
    run.db.view(
        "break_verdicts",
        """
        SELECT r.version, h.slot, h.account, h.opening, h.bought, h.sold, h.closing,
               CASE WHEN h.unconverted > 0 THEN 'not_checked' WHEN h.broken THEN 'flagged' ELSE 'passed' END AS verdict
        FROM holdings h JOIN break_rules r ON r.slot = h.slot
        WHERE h.reconcilable
        """,
    )
    _tally(run, "break_verdicts")
    if not any(run.tallies[version].flagged for version in versions):
        return
    run.db.store("broken", "SELECT * FROM break_verdicts WHERE verdict = 'flagged'")
    for row in run.db.rows(f"""
        SELECT b.*, e.n, e.refs FROM broken b JOIN (
            SELECT r.slot, r.account, count(*) AS n, {first_of("r.ref")} AS refs
            FROM (
                SELECT slot, account, ref FROM closes
                UNION ALL SELECT o.slot, c.account, c.ref FROM closes c JOIN openings o ON o.earlier_slot = c.slot
                UNION ALL SELECT slot, account, ref FROM trades
            ) AS r
            SEMI JOIN broken b ON b.slot = r.slot AND b.account = r.account
            GROUP BY r.slot, r.account
        ) AS e ON e.slot = b.slot AND e.account = b.account
    """):
        slot, closing = run.slots[row["slot"]], row["closing"]
        expected = row["opening"] + row["bought"] - row["sold"]
        sum_of = (
            f"{format_number(row['opening'])} + {format_number(row['bought'])} bought - "
            f"{format_number(row['sold'])} sold"
        )
        yield run.finding(
            run.versions[row["version"]],
            day=slot.day,
            subject=row["account"],
            subject_type="account",
            accounts=[row["account"]],
            product=slot.product,
            expiry=slot.contract.expiry,
            observed=closing,
            threshold=expected,
            excess=abs(closing - expected),
            unit=f"{slot.terms.unit}s",
            message=f"Account {row['account']} closed at {format_number(closing)} in {slot.product} "
            f"{slot.contract.expiry}, "
            f"but the close before and the day's trades give {format_number(expected)}. "
            f"A trade or transfer of {format_number(abs(closing - expected))} is missing, or a close is wrong.",
            refs=row["refs"],
            rows=row["n"],
            working=(("Should be", f"{sum_of} = {format_number(expected)}"), ("Close", format_number(closing))),
        )


def _volume(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    run.put_figures("volume_rules", versions, lambda v: [(v.parameters.get("at_least"),)], at_least=QUANTITY)
    run.db.store(
        "volumes",
        """
        SELECT r.version, s.market, h.account, sum(h.volume) AS volume, min(h.slot) AS slot,
               CAST(sum(h.market_rows) AS BIGINT) AS n,
               CASE WHEN sum(h.volume) >= min(r.at_least) THEN 'flagged'
                    WHEN bool_or(r.not_known) OR sum(h.unconverted) > 0 THEN 'not_checked'
                    ELSE 'passed' END AS verdict
        FROM day_books h JOIN volume_rules r ON r.slot = h.slot JOIN slots s ON s.slot = h.slot
        WHERE h.volume > 0 OR h.unconverted > 0
        GROUP BY r.version, s.market, h.account
        """,
    )
    _tally(run, "volumes")
    for version in versions:
        if version.unknown:
            scope = f"SELECT slot FROM volume_rules WHERE version = {run.numbers[version]}"
            unknown_gap(run, version, f"SELECT ref FROM trades WHERE on_market AND slot IN ({scope})")
    flagged = sum(run.tallies[version].flagged for version in versions)
    if not flagged:
        return
    run.db.store("high_volumes", _HIGH_VOLUMES)
    run.db.drop("volumes")
    evidence = run.db.first_refs(_VOLUME_ROWS, flagged, len(run.feeds), MOST_EVIDENCE)
    refs, starts = evidence.values.to_numpy(), evidence.offsets.to_pylist()
    for row in run.db.rows("SELECT version, slot, account, volume, n, number FROM high_volumes"):
        version, slot = run.versions[row["version"]], run.slots[row["slot"]]
        level = version.parameters["at_least"]
        yield run.finding(
            version,
            day=slot.day,
            subject=row["account"],
            subject_type="account",
            accounts=[row["account"]],
            product=slot.product,
            observed=row["volume"],
            threshold=level,
            excess=row["volume"] - level,
            unit=f"{slot.terms.unit}s",
            message=f"Account {row['account']} bought and sold {pluralize(row['volume'], slot.terms.unit)} of "
            f"{slot.product} in all; the level is {format_number(level)}.",
            refs=refs[starts[row["number"]] : starts[row["number"] + 1]],
            rows=row["n"],
        )


KINDS = [
    Kind(
        name="expired-position",
        about="A position dated after its contract's final settlement.",
        counts="positions of an account",
        needs=lambda version: ["positions"],
        words=lambda version: "Flags an account that shows a position after the contract's final settlement date.",
        judge=_expired,
        lane="accounts",
    ),
    Kind(
        name="position-break",
        about="A close that is not the close before plus the day's trades.",
        counts="positions of an account",
        needs=lambda version: ["positions", "trades"],
        words=lambda version: "Flags an account whose close differs from the close before plus the day's trades.",
        judge=_breaks,
        lane="accounts",
    ),
    Kind(
        name="volume",
        about="An account's buys plus sells in a product on one day.",
        parameters={"at_least": described(POSITIVE, "Flag a volume of this or more.")},
        required=("at_least",),
        counts="days of an account in a product",
        needs=lambda version: ["trades"],
        words=lambda version: (
            f"Flags an account that buys and sells at least {format_number(version.parameters['at_least'])} "
            "in all in a day."
        ),
        judge=_volume,
        lane="accounts",
    ),
]
