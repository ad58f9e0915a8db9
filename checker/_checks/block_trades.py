"""Blocks and ECRPs, each judged as a whole: its size, when it was reported, and who may make one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation
from checker._checks.findings import MAYBE_LEG, deal_finding, format_size, size_unit, time_of
from checker._checks.kind import TYPE_WORDS, Kind, load_parameters
from checker._checks.rejected_legs import rejected_leg_doubts
from checker._checks.verdicts import evaluate_groups
from checker._core.formatting import format_duration, format_number, join_words
from checker._core.tables import QUANTITY
from checker._packs.model import ParameterProblem, Parameters
from checker._packs.parameters import optional, required
from checker._prepare.trade_groups import SHAPES
from checker._result.finding import Finding
from checker._sql.database import BIG, BOOL, SECOND, STRING, Row
from checker._yaml.schemas import FLAG, POSITIVE, one_of

# A deal is one account's rows with one group_id on one date; a row with no group_id is a deal of its own.
_DEAL = "r.version, d.day, d.account, d.product, d.deal, d.lone_row"
_ABOUT = """
    min(d.slot) AS slot, min(d.slot) = max(d.slot) AS one_contract,
    CASE WHEN min(d.side) = max(d.side) THEN min(d.side) END AS side, list_sort(array_agg(d.ref)) AS refs
"""
_MINIMUM_KEYS = ("total_at_least", "one_leg_at_least", "at_least")
_SHAPE_WORDS = {"outright": "a block in one contract", "spread": "a block spread", "strip": "a block strip"}


@dataclass(frozen=True, kw_only=True, eq=False)
class BlockSize(Kind):
    """The size of a block. One account's rows of one contract and side add up to a leg."""

    name = "block-size"
    counts = "blocks"

    shape: str = required(one_of(SHAPES), "One contract, several on both sides, or several on one side.")
    at_least: Decimal | None = optional(POSITIVE, "The least for each leg.")
    one_leg_at_least: Decimal | None = optional(POSITIVE, "The least for the largest leg.")
    total_at_least: Decimal | None = optional(POSITIVE, "The least for all legs together.")
    forbidden: bool = optional(FLAG, "No block may have this shape.", False)

    @staticmethod
    def parameter_problems(parameters: Parameters) -> Iterator[ParameterProblem]:
        if bool(parameters.get("forbidden")) == any(key in parameters for key in _MINIMUM_KEYS):
            fix = f"give {join_words(_MINIMUM_KEYS, 'or')}, or forbidden: true"
            yield "forbidden", "the version needs a minimum or a ban", fix

    def needs(self) -> Sequence[str]:
        return ["trades.trade_type"]

    def describe(self) -> str:
        minimums = {"all": self.total_at_least, "its largest leg": self.one_leg_at_least, "each leg": self.at_least}
        short = [f"under {format_number(least)} in {where}" for where, least in minimums.items() if least]
        return f"Flags {_SHAPE_WORDS[self.shape]}" + (
            f" with {join_words(short, 'or')}." if short else ", whatever its size."
        )

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        minimums = load_parameters(
            context,
            rules,
            cls._minimums,
            shape=STRING,
            forbidden=BOOL,
            total_at_least=QUANTITY,
            one_leg_at_least=QUANTITY,
            at_least=QUANTITY,
        )
        figures = "r.shape, r.not_known, r.forbidden, r.total_at_least, r.one_leg_at_least, r.at_least"
        # Stubs are sized in other units, and have a rule of their own.
        query = f"""
            SELECT *, CASE WHEN not_known THEN 'unknown'
                           WHEN forbidden OR total < total_at_least OR largest < one_leg_at_least OR smallest < at_least
                               THEN 'flagged'
                           ELSE 'passed' END AS verdict
            FROM (
                SELECT {_DEAL}, {_ABOUT}, {figures}, sum(d.quantity) AS total, max(d.leg) AS largest,
                       min(d.leg) AS smallest, bool_or(d.maybe_leg) AS maybe_leg
                FROM (
                    SELECT *, sum(quantity) OVER (PARTITION BY slot, account, deal, lone_row, side) AS leg
                    FROM {context.groups.negotiated} WHERE trade_type = 'block' AND NOT stub
                ) AS d
                JOIN {minimums} r ON r.slot = d.slot AND r.shape = d.shape
                GROUP BY {_DEAL}, {figures}
            ) AS blocks
        """
        return evaluate_groups(context, rules, query, cls._explain)

    def _minimums(self) -> Iterator[Sequence[Any]]:
        for shape in [self.shape] if self.shape else SHAPES:
            yield shape, self.forbidden, self.total_at_least, self.one_leg_at_least, self.at_least

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each, outright = context.contract_days[row["slot"]], self.shape == "outright"
        noun = "block" if outright else f"block {self.shape}"
        doubts = [] if row["lone_row"] else rejected_leg_doubts(context, "trades", [row["account"]], each)
        if self.forbidden:
            what = f"is not allowed: a block may not be a {self.shape}."
            return deal_finding(context, self.version, row, noun, what, doubts=doubts)
        tests = (
            (row["total"], self.total_at_least, " in all"),
            (row["largest"], self.one_leg_at_least, " in its largest leg"),
            (row["smallest"], self.at_least, " in its smallest leg"),
        )
        size, least, where = next((size, least, where) for size, least, where in tests if least and size < least)
        return deal_finding(
            context,
            self.version,
            row,
            noun,
            f"was for {format_size(each, size)}{'' if outright else where}; the minimum is {format_size(each, least)}.",
            observed=size,
            threshold=least,
            excess=least - size,
            unit=size_unit(each),
            doubts=[MAYBE_LEG] if row["maybe_leg"] else doubts,
            working=(("Short by", f"{format_number(least)} - {format_number(size)} = {format_number(least - size)}"),),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Deadline(Kind):
    """The time from agreeing a block or an ECRP to reporting it."""

    name = "deadline"
    counts = "blocks or ECRPs"

    trade_type: str = required(one_of(["block", "ecrp"]), "Which trades it judges.", "block")
    more_than: Decimal = required(POSITIVE, "Flag a delay above this many seconds.", Decimal(0))
    duty: str = optional(one_of(["seller", "both"]), "With seller, an account that only bought is a review.", "both")

    def needs(self) -> Sequence[str]:
        return ["trades.trade_type", "trades.reported_at"]

    def describe(self) -> str:
        allowed = format_duration(self.more_than)
        return f"Flags each {TYPE_WORDS[self.trade_type]} reported more than {allowed} after it was agreed."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        deadlines = load_parameters(
            context,
            rules,
            lambda rule: [(rule.trade_type, int(rule.more_than * SECOND))],
            trade_type=STRING,
            allowed=BIG,
        )
        # A report up to a minute early is let go, since report times are often kept only to the minute.
        query = f"""
            SELECT {_DEAL}, {_ABOUT},
                   max({{'delay': coalesce(d.reported_at - d.instant, 0), 'agreed': d.instant}}) AS latest,
                   CASE WHEN bool_or(r.not_known) THEN 'unknown'
                        WHEN max(d.reported_at - d.instant) > min(r.allowed) THEN 'flagged'
                        WHEN count(d.reported_at) < count(*) THEN 'reported_at'
                        WHEN min(d.reported_at - d.instant) <= -60 * CAST({SECOND} AS BIGINT) THEN 'backwards'
                        ELSE 'passed' END AS verdict
            FROM {context.groups.negotiated} d JOIN {deadlines} r ON r.slot = d.slot AND r.trade_type = d.trade_type
            GROUP BY {_DEAL}
        """
        missing = {"backwards": "reported_at is before the trade's time. Check that both are in the same time zone."}
        return evaluate_groups(context, rules, query, cls._explain, missing)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        each, delay, agreed = context.contract_days[row["slot"]], row["latest"]["delay"], row["latest"]["agreed"]
        seconds, allowed = Decimal(delay) / SECOND, self.more_than
        only_bought = self.duty == "seller" and row["side"] == "buy"
        return deal_finding(
            context,
            self.version,
            row,
            TYPE_WORDS[self.trade_type],
            f"was reported {format_duration(seconds)} after it was agreed; {format_duration(allowed)} is allowed.",
            observed=seconds,
            threshold=allowed,
            excess=seconds - allowed,
            unit="seconds",
            doubts=["The duty to report is the seller's, and this account only bought."] if only_bought else [],
            working=(
                ("Agreed", time_of(context, agreed, each)),
                ("Reported", time_of(context, agreed + delay, each)),
                ("Late by", format_duration(seconds - allowed)),
            ),
        )


class Eligibility(Kind):
    """A block in an account that is not an eligible contract participant."""

    name = "eligibility"
    counts = "blocks"

    def needs(self) -> Sequence[str]:
        return ["trades.trade_type", "accounts.ecp"]

    def describe(self) -> str:
        return "Flags a block in an account that is not an eligible contract participant."

    @classmethod
    def evaluate(cls, context: RunContext, rules: Sequence[Self]) -> Evaluation:
        query = f"""
            SELECT {_DEAL}, {_ABOUT},
                   CASE WHEN bool_or(r.not_known) THEN 'unknown' WHEN count(a.ecp) = 0 THEN 'ecp'
                        WHEN bool_and(a.ecp) THEN 'passed' ELSE 'flagged' END AS verdict
            FROM {context.groups.negotiated} d
            JOIN {load_parameters(context, rules)} r ON r.slot = d.slot
            LEFT JOIN {context.aggregation.account_terms} a ON a.day = d.day AND a.account = d.account
            WHERE d.trade_type = 'block'
            GROUP BY {_DEAL}
        """
        missing = {"ecp": "the accounts table gives no ecp for the block's account. Fill it in with yes or no."}
        return evaluate_groups(context, rules, query, cls._explain, missing)

    def _explain(self, context: RunContext, row: Row) -> Finding:
        what = "is in an account that is not an eligible contract participant."
        return deal_finding(context, self.version, row, "block", what)
