"""Blocks and ECRPs, each judged as a whole: its size, when it was reported, and who may make one."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from checker._checks.context import RunContext, clock
from checker._checks.kind import SHAPES, TYPE_WORDS, Kind
from checker._checks.rejected_legs import lost_rows
from checker._checks.verdicts import evaluate_groups, lots
from checker._core.formatting import format_duration, format_number, join_words
from checker._core.tables import QUANTITY
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._result.finding import Finding
from checker._sql.database import BIG, BOOL, SECOND, STRING, Row
from checker._yaml.schemas import FLAG, POSITIVE, described, one_of

MAYBE_LEG = "It may be one leg of a spread: other contracts traded in the account at that moment, with no group_id."
_MINIMUMS = {"total_at_least": "in all", "one_leg_at_least": "in its largest leg", "at_least": "in each leg"}

# A group is one account's rows with one group_id on one date; a row with no group_id is a group of one.
_DEAL = "r.version, d.day, d.account, d.product, d.deal, d.lone_row"
_ABOUT = """
    min(d.slot) AS slot, min(d.slot) = max(d.slot) AS one_contract, min(d.side) AS side,
    min(d.side) = max(d.side) AS one_side, list_sort(array_agg(d.ref)) AS refs
"""


def deal_finding(run: RunContext, version: RuleVersion, row: Row, noun: str, what: str, **more: Any) -> Finding:
    slot = run.slots[row["slot"]]
    expiry = slot.contract.expiry if row["one_contract"] else None
    contract = f"{slot.product} {expiry}" if expiry else slot.product
    return run.finding(
        version,
        day=slot.day,
        subject=row["deal"],
        subject_type="trade" if row["lone_row"] else "group",
        accounts=[row["account"]],
        product=slot.product,
        expiry=expiry,
        side=row["side"] if row["one_side"] else None,
        identity=[row["account"]],
        message=f"{noun[0].upper()}{noun[1:]} {row['deal']} (account {row['account']}, {contract}) {what}",
        refs=row["refs"],
        **more,
    )


def _check_size(parameters: Parameters) -> Iterator[ParameterProblem]:
    if bool(parameters.get("forbidden")) == any(key in parameters for key in _MINIMUMS):
        yield (
            "forbidden",
            "the version needs a minimum or a ban",
            f"give {join_words(_MINIMUMS, 'or')}, or forbidden: true",
        )


def _size_words(version: RuleVersion) -> str:
    parameters = version.parameters
    noun = {"outright": "a block in one contract", "spread": "a block spread", "strip": "a block strip"}
    short = [f"under {format_number(parameters[key])} {where}" for key, where in _MINIMUMS.items() if key in parameters]
    return f"Flags {noun[parameters['shape']]}" + (
        f" with {join_words(short, 'or')}." if short else ", whatever its size."
    )


def _sizes(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        given = version.parameters
        for shape in [given["shape"]] if "shape" in given else SHAPES:
            yield shape, given.get("forbidden", False), *(given.get(key) for key in _MINIMUMS)

    columns = dict.fromkeys(_MINIMUMS, QUANTITY)
    run.put_figures("block_minimums", versions, figures, shape=STRING, forbidden=BOOL, **columns)
    # Stubs are sized in other units, and have a rule of their own.
    query = f"""
        SELECT *, CASE WHEN not_known THEN 'unknown'
                       WHEN forbidden OR total < total_at_least OR largest < one_leg_at_least OR smallest < at_least
                           THEN 'flagged'
                       ELSE 'passed' END AS verdict
        FROM (
            SELECT {_DEAL}, {_ABOUT}, r.shape, r.not_known, r.forbidden, r.total_at_least, r.one_leg_at_least,
                   r.at_least, sum(d.quantity) AS total, max(d.leg) AS largest, min(d.leg) AS smallest,
                   bool_or(d.maybe_leg) AS maybe_leg
            FROM (
                SELECT *, sum(quantity) OVER (PARTITION BY slot, account, deal, lone_row, side) AS leg
                FROM deals WHERE trade_type = 'block' AND NOT stub
            ) AS d
            JOIN block_minimums r ON r.slot = d.slot AND r.shape = d.shape
            GROUP BY {_DEAL}, r.shape, r.not_known, r.forbidden, r.total_at_least, r.one_leg_at_least, r.at_least
        ) AS blocks
    """
    for version, row in evaluate_groups(run, "block_sizes", query):
        noun = "block" if row["shape"] == "outright" else f"block {row['shape']}"
        lost = [] if row["lone_row"] else lost_rows(run, "trades", [row["account"]], run.slots[row["slot"]])
        if row["forbidden"]:
            what = f"is not allowed: a block may not be a {row['shape']}."
            yield deal_finding(run, version, row, noun, what, doubts=lost)
            continue
        sizes = dict(zip(_MINIMUMS, (row["total"], row["largest"], row["smallest"]), strict=True))
        key = next(key for key, size in sizes.items() if row[key] is not None and size < row[key])
        (size, unit), (least, _) = lots(run, row["slot"], sizes[key]), lots(run, row["slot"], row[key])
        where = "" if row["shape"] == "outright" else f" {_MINIMUMS[key].replace('each', 'its smallest')}"
        short = row[key] - sizes[key]
        yield deal_finding(
            run,
            version,
            row,
            noun,
            f"was for {size}{where}; the minimum is {least}.",
            observed=sizes[key],
            threshold=row[key],
            excess=short,
            unit=unit,
            doubts=[MAYBE_LEG] if row["maybe_leg"] else lost,
            working=(
                ("Short by", f"{format_number(row[key])} - {format_number(sizes[key])} = {format_number(short)}"),
            ),
        )


def _deadlines(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        yield version.parameters.get("trade_type", "block"), int(version.parameters.get("more_than", 0) * SECOND)

    run.put_figures("deadlines", versions, figures, trade_type=STRING, allowed=BIG)
    query = f"""
        SELECT {_DEAL}, {_ABOUT}, r.trade_type,
               max({{'delay': coalesce(d.reported_at - d.instant, 0), 'agreed': d.instant}}) AS latest,
               CASE WHEN bool_or(r.not_known) THEN 'unknown'
                    WHEN max(d.reported_at - d.instant) > min(r.allowed) THEN 'flagged'
                    WHEN count(d.reported_at) < count(*) THEN 'reported_at'
                    WHEN min(d.reported_at - d.instant) <= -60 * CAST({SECOND} AS BIGINT) THEN 'backwards'
                    ELSE 'passed' END AS verdict
        FROM deals d JOIN deadlines r ON r.slot = d.slot AND r.trade_type = d.trade_type
        GROUP BY {_DEAL}, r.trade_type
    """
    # Under a minute is let go, since report times are often kept only to the minute.
    missing = {"backwards": "reported_at is before the trade's time. Check that both are in the same time zone."}
    for version, row in evaluate_groups(run, "report_times", query, missing):
        slot, allowed = run.slots[row["slot"]], Decimal(version.parameters["more_than"])
        delay, agreed = row["latest"]["delay"], row["latest"]["agreed"]
        times = [clock(run.moment(instant, slot.product, slot.day), slot.day) for instant in (agreed, agreed + delay)]
        seconds = Decimal(delay) / SECOND
        only_bought = version.parameters.get("duty") == "seller" and row["one_side"] and row["side"] == "buy"
        yield deal_finding(
            run,
            version,
            row,
            TYPE_WORDS[row["trade_type"]],
            f"was reported {format_duration(seconds)} after it was agreed; {format_duration(allowed)} is allowed.",
            observed=seconds,
            threshold=allowed,
            excess=seconds - allowed,
            unit="seconds",
            doubts=["The duty to report is the seller's, and this account only bought."] if only_bought else [],
            working=(("Agreed", times[0]), ("Reported", times[1]), ("Late by", format_duration(seconds - allowed))),
        )


def _eligibility(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    run.put_figures("eligibility_rules", versions, lambda version: [()])
    query = f"""
        SELECT {_DEAL}, {_ABOUT},
               CASE WHEN bool_or(r.not_known) THEN 'unknown' WHEN count(a.ecp) = 0 THEN 'ecp'
                    WHEN bool_and(a.ecp) THEN 'passed' ELSE 'flagged' END AS verdict
        FROM deals d
        JOIN eligibility_rules r ON r.slot = d.slot
        LEFT JOIN account_terms a ON a.day = d.day AND a.account = d.account
        WHERE d.trade_type = 'block'
        GROUP BY {_DEAL}
    """
    missing = {"ecp": "the accounts table gives no ecp for the block's account. Fill it in with yes or no."}
    for version, row in evaluate_groups(run, "eligibility", query, missing):
        yield deal_finding(run, version, row, "block", "is in an account that is not an eligible contract participant.")


KINDS = [
    Kind(
        name="block-size",
        about="The size of a block. One account's rows of one contract and side add up to a leg.",
        parameters={
            "shape": described(one_of(SHAPES), "One contract, several on both sides, or several on one side."),
            "at_least": described(POSITIVE, "The least for each leg."),
            "one_leg_at_least": described(POSITIVE, "The least for the largest leg."),
            "total_at_least": described(POSITIVE, "The least for all legs together."),
            "forbidden": described(FLAG, "No block may have this shape."),
        },
        required=("shape",),
        check=_check_size,
        counts="blocks",
        needs=lambda version: ["trades.trade_type"],
        words=_size_words,
        judge=_sizes,
    ),
    Kind(
        name="deadline",
        about="The time from agreeing a block or an ECRP to reporting it.",
        parameters={
            "trade_type": described(one_of(["block", "ecrp"]), "Which trades it judges."),
            "more_than": described(POSITIVE, "Flag a delay above this many seconds."),
            "duty": described(one_of(["seller", "both"]), "With seller, an account that only bought is a review."),
        },
        required=("trade_type", "more_than"),
        counts="blocks or ECRPs",
        needs=lambda version: ["trades.trade_type", "trades.reported_at"],
        words=lambda version: (
            f"Flags each {TYPE_WORDS[version.parameters['trade_type']]} reported more than "
            f"{format_duration(version.parameters['more_than'])} after it was agreed."
        ),
        judge=_deadlines,
    ),
    Kind(
        name="eligibility",
        about="A block in an account that is not an eligible contract participant.",
        counts="blocks",
        needs=lambda version: ["trades.trade_type", "accounts.ecp"],
        words=lambda version: "Flags a block in an account that is not an eligible contract participant.",
        judge=_eligibility,
    ),
]
