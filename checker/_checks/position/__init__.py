"""Limits, accountability levels and reportable levels: a person's position against a figure."""

from collections.abc import Iterator, Sequence

from checker._checks.context import RunContext
from checker._checks.kind import Kind
from checker._checks.position.evidence import gather_evidence
from checker._checks.position.messages import explain, rule_words
from checker._checks.position.plan import plan_tests
from checker._checks.position.totals import judge_totals
from checker._checks.unknown_names import notice_strangers
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._packs.schema import DATE_RULE
from checker._result.finding import Finding
from checker._yaml.schemas import (
    AMOUNT,
    CLOCK,
    POSITIVE,
    PRODUCT,
    TEXT,
    described,
    integer,
    list_of,
    map_of,
    one_of,
    record,
)

_WINDOW = record(
    {
        "last_trading_days": described(integer(1, 250), "This many trading days, ending on the last."),
        "from_final_settlement": described(DATE_RULE, "From the date these steps reach from final settlement."),
        "from_month_start": described(
            DATE_RULE, "From the date these steps reach from the contract month's first day."
        ),
        "until_month_start": described(DATE_RULE, "Through the date these steps reach from the month's first day."),
    }
)


def _check(parameters: Parameters) -> Iterator[ParameterProblem]:
    if ("more_than" in parameters) == ("at_least" in parameters):
        yield "at_least", "the version needs one figure", "give either more_than or at_least"
    if "window" in parameters and parameters.get("months", "all") == "all":
        yield "window", "a window belongs to one contract month", "add months: each"
    if "window_opens" in parameters and not parameters.get("window", {}).keys() - {"until_month_start"}:
        yield "window_opens", "the version has no window with a first day", "add one, or remove window_opens"


def _judge(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    notice_strangers(run, "person", {v: set(map(str, v.parameters.get("persons", ()))) for v in versions})
    plan = plan_tests(run, versions)
    if plan.tests:
        judge_totals(run, plan)
        for row in gather_evidence(run):
            yield explain(run, plan, row)


KINDS = [
    Kind(
        name="position",
        about="A person's position, over all the accounts it owns or controls, against a level.",
        parameters={
            "more_than": described(AMOUNT, "Flag a position above this."),
            "at_least": described(POSITIVE, "Flag a position of this or more."),
            "months": described(
                one_of(["all", "each", "front"]), "All months combined (the default), each alone, or the front month."
            ),
            "window": described({**_WINDOW, "minProperties": 1, "maxProperties": 1}, "Only part of a contract's life."),
            "window_opens": described(
                one_of(["open", "close"]), "With close, only the close is tested on the window's first day."
            ),
            "counts_through": described(
                one_of(["last-trading-day", "final-settlement"]),
                "The last day on which a contract counts. Default: last-trading-day.",
            ),
            "measure": described(
                one_of(["net", "each-side"]),
                "Longs less shorts (the default), or longs and shorts added up apart, at the close.",
            ),
            "when": described(one_of(["any-moment", "close"]), "Default: any-moment."),
            "counts_as": described(
                record({"product": PRODUCT, "weights": map_of(PRODUCT, {**POSITIVE, "maximum": 999})}, "product"),
                "Add the version's products together as this one, each by its weight (default 1).",
            ),
            "persons": described(list_of({**TEXT, "type": ["string", "number"]}), "Only these persons."),
            "filing_due": described(
                record({"business_days": integer(0, 30), "at": CLOCK}, "business_days", "at"),
                "When the report that a finding calls for is due, on the exchange's clock.",
            ),
        },
        check=_check,
        counts="positions of a person",
        needs=lambda version: ["positions"],
        words=rule_words,
        judge=_judge,
        lane="position",
    )
]
