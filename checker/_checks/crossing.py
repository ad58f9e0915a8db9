"""Crosses: the orders of one date that share a cross_id."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from checker._checks.context import RunContext, clock
from checker._checks.kind import Kind
from checker._checks.rejected_legs import lost_rows
from checker._checks.verdicts import evaluate_groups, lots
from checker._core.formatting import format_duration, format_number
from checker._core.tables import QUANTITY
from checker._packs.model import RuleVersion
from checker._result.finding import Finding
from checker._sql.database import BIG, BOOL, SECOND, STRING, Row
from checker._yaml.schemas import FLAG, POSITIVE, described, one_of

_CROSS_TYPE = described(one_of(["cross", "pre-execution"]), "Which crosses it judges. Default: cross.")

# One side of a crossed spread both buys and sells, so the two sides are first looked for contract by contract.
_CROSSES = """
    SELECT cross_id, min(slot) AS slot, count(*) = 1 AS one_contract, min(smallest) AS smallest,
           CASE WHEN bool_or(discussed) THEN 'pre-execution' ELSE 'cross' END AS cross_type,
           bool_or(no_market) AS no_market, min(rfq_time) AS rfq_time, min(entered) AS entered,
           coalesce(min(abs(first_buy - first_sell)), abs(min(first_buy) - min(first_sell))) AS exposure,
           flatten(array_agg(accounts)) AS accounts, list_sort(flatten(array_agg(refs))) AS refs
    FROM (
        SELECT o.day, s.product, o.cross_id, o.slot, min(o.quantity) AS smallest, min(o.instant) AS entered,
               bool_or(o.cross_type = 'pre-execution') AS discussed, bool_or(o.no_market) AS no_market,
               min(o.rfq_time) AS rfq_time, array_agg(o.account) AS accounts, array_agg(o.ref) AS refs,
               min(CASE WHEN o.side = 'buy' THEN o.instant END) AS first_buy,
               min(CASE WHEN o.side = 'sell' THEN o.instant END) AS first_sell
        FROM orders o JOIN slots s ON s.slot = o.slot
        WHERE o.cross_id IS NOT NULL
        GROUP BY o.day, s.product, o.cross_id, o.slot
    ) AS contracts
    GROUP BY day, product, cross_id
"""
_MISSING = {
    "other side": "a cross has orders on one side only. Add the other side's order, with the same cross_id.",
    "rfq_time": "a request for quote was due before the cross, and rfq_time is blank. Fill it in, if one was sent.",
}


def _cross_type(version: RuleVersion) -> str:
    return str(version.parameters.get("cross_type", "cross"))


def _needs(version: RuleVersion) -> list[str]:
    parameters = version.parameters
    return [
        "orders.cross_id",
        *(["orders.cross_type"] if _cross_type(version) != "cross" else []),
        *(["orders.rfq_time"] if parameters.get("wait") == "request-for-quote" else []),
        *(["orders.no_market"] if parameters.get("only_with_no_market") else []),
    ]


def _cross_finding(run: RunContext, version: RuleVersion, row: Row, what: str, **more: Any) -> Finding:
    slot = run.slots[row["slot"]]
    expiry = slot.contract.expiry if row["one_contract"] else None
    return run.finding(
        version,
        day=slot.day,
        subject=row["cross_id"],
        subject_type="cross",
        accounts=row["accounts"],
        product=slot.product,
        expiry=expiry,
        message=f"Cross {row['cross_id']} in {slot.product}{f' {expiry}' if expiry else ''} {what}",
        refs=row["refs"],
        **more,
    )


def _sizes(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    figures = {"cross_type": STRING, "at_least": QUANTITY}
    run.put_figures("cross_minimums", versions, lambda v: [(_cross_type(v), v.parameters.get("at_least"))], **figures)
    query = f"""
        SELECT c.*, r.version, r.at_least,
               CASE WHEN r.not_known THEN 'unknown' WHEN c.smallest < r.at_least THEN 'flagged'
                    ELSE 'passed' END AS verdict
        FROM ({_CROSSES}) AS c JOIN cross_minimums r ON r.slot = c.slot AND r.cross_type = c.cross_type
    """
    for version, row in evaluate_groups(run, "cross_sizes", query):
        (size, unit), (least, _) = lots(run, row["slot"], row["smallest"]), lots(run, row["slot"], row["at_least"])
        yield _cross_finding(
            run,
            version,
            row,
            f"has an order for {size}; the least that may be crossed is {least}.",
            observed=row["smallest"],
            threshold=row["at_least"],
            excess=row["at_least"] - row["smallest"],
            unit=unit,
        )


def _waits(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        given = version.parameters
        rfq, only = given.get("wait") == "request-for-quote", given.get("only_with_no_market", False)
        yield _cross_type(version), rfq, only, int(given.get("at_least", 0) * SECOND)

    run.put_figures("cross_waits", versions, figures, cross_type=STRING, rfq=BOOL, only_no_market=BOOL, at_least=BIG)
    query = f"""
        SELECT *, CASE WHEN not_known THEN 'unknown'
                       WHEN only_no_market AND no_market IS NULL THEN 'no_market'
                       WHEN waited IS NULL THEN CASE WHEN rfq THEN 'rfq_time' ELSE 'other side' END
                       WHEN waited < at_least THEN 'flagged' ELSE 'passed' END AS verdict
        FROM (
            SELECT c.*, r.version, r.not_known, r.rfq, r.only_no_market, r.at_least,
                   CASE WHEN r.rfq THEN c.entered - c.rfq_time ELSE c.exposure END AS waited
            FROM ({_CROSSES}) AS c JOIN cross_waits r ON r.slot = c.slot AND r.cross_type = c.cross_type
            WHERE NOT r.only_no_market OR coalesce(c.no_market, TRUE)
        ) AS waits
    """
    for version, row in evaluate_groups(run, "cross_times", query, _MISSING):
        slot, waited, least = run.slots[row["slot"]], Decimal(row["waited"]) / SECOND, version.parameters["at_least"]
        start = row["rfq_time"] if row["rfq"] else row["entered"]
        times = [clock(run.moment(at, slot.product, slot.day), slot.day) for at in (start, start + row["waited"])]
        if row["rfq"]:
            labels = ("Request for quote", "First order")
            what = f"began {format_duration(waited)} {'before' if waited < 0 else 'after'} its request for quote"
        else:
            labels = ("First order", "First order on the other side")
            what = f"was exposed to the market for {format_duration(waited)} before the other side was entered"
        yield _cross_finding(
            run,
            version,
            row,
            f"{what}; it must wait {format_duration(least)}.",
            observed=waited,
            threshold=Decimal(least),
            excess=least - waited,
            unit="seconds",
            doubts=[] if row["rfq"] else lost_rows(run, "orders", set(row["accounts"]), slot),
            working=(*zip(labels, times, strict=True), ("Too soon by", format_duration(least - waited))),
        )


def _wait_words(version: RuleVersion) -> str:
    parameters = version.parameters
    noun = "a cross" if _cross_type(version) == "cross" else "a cross after pre-execution discussions"
    ends = {
        "exposure": "its first order and the first on the other side",
        "request-for-quote": "its request for quote and its first order",
    }
    only = ", where there was no bid or offer" if parameters.get("only_with_no_market") else ""
    return (
        f"Flags {noun} with under {format_duration(parameters['at_least'])} between {ends[parameters['wait']]}{only}."
    )


KINDS = [
    Kind(
        name="cross-size",
        about="The size of each order of a cross.",
        parameters={"cross_type": _CROSS_TYPE, "at_least": described(POSITIVE, "The least for an order.")},
        required=("at_least",),
        counts="crosses",
        needs=_needs,
        words=lambda version: (
            f"Flags a cross with an order for less than {format_number(version.parameters['at_least'])}."
        ),
        judge=_sizes,
    ),
    Kind(
        name="cross-wait",
        about="A wait that must pass during a cross. A wait of exactly the minimum passes.",
        parameters={
            "cross_type": _CROSS_TYPE,
            "wait": described(
                one_of(["exposure", "request-for-quote"]),
                "From the first order to the other side's, or from the request for quote to the first order.",
            ),
            "at_least": described(POSITIVE, "The shortest wait, in seconds."),
            "only_with_no_market": described(FLAG, "Only where the order's no_market is yes."),
        },
        required=("wait", "at_least"),
        counts="crosses",
        needs=_needs,
        words=_wait_words,
        judge=_waits,
    ),
]
