"""Prices that stray: a trade far from the market, and a quote that is too wide."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import pyarrow as pa

from checker._checks.context import RunContext
from checker._checks.kind import Kind
from checker._checks.verdicts import flag_rows, row_finding
from checker._core.formatting import format_number
from checker._core.tables import PRICE, QUANTITY
from checker._packs.model import ParameterProblem, Parameters, RuleVersion
from checker._result.finding import Finding
from checker._sql.database import INT, Row
from checker._yaml.schemas import AMOUNT, POSITIVE, described, list_of, record

_WIDTH = record(
    {
        "index_below": described(POSITIVE, "This width holds under this index level. Leave it out of the last."),
        "more_than": described(AMOUNT, "Flag a quote wider than this."),
    },
    "more_than",
)


def _price_bands(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    run.put_figures("bands", versions, lambda v: [(v.parameters.get("more_than"),)], percent=pa.decimal128(9, 6))
    query = """
        SELECT t.row_id, t.ref, r.version, 0 AS note,
               CASE WHEN r.not_known THEN 'unknown'
                    WHEN abs(t.price - t.market_price) * 100 > abs(t.market_price) * r.percent THEN 'flagged'
                    ELSE 'passed' END AS verdict
        FROM trade_patterns t JOIN bands r ON r.slot = t.slot
        WHERE t.trade_type <> 'tas' AND NOT t.average_price AND t.market_price IS NOT NULL
    """
    flag_rows(run, "trade_patterns", query, _explain_band)
    return ()


def _explain_band(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    price, market, percent = row["price"], row["market_price"], version.parameters["more_than"]
    reach = abs(market) * percent / 100
    edge = market + reach if price > market else market - reach
    return row_finding(
        run,
        version,
        row,
        f"is priced at {format_number(price)}, more than {format_number(percent)}% from the market price of "
        f"{format_number(market)}.",
        observed=price,
        threshold=edge,
        excess=abs(price - edge),
        unit="points",
        working=(
            (
                f"Market price, less and plus {format_number(percent)}%",
                f"{format_number(market - reach)} to {format_number(market + reach)}",
            ),
        ),
    )


def _check_widths(parameters: Parameters) -> Iterator[ParameterProblem]:
    *bounds, last = (width.get("index_below") for width in parameters["widths"])
    if last is not None or None in bounds or bounds != sorted(set(bounds)):
        yield "widths", "the widths leave a level uncovered", "give each but the last an index_below, in rising order"


def _widths(run: RunContext, versions: Sequence[RuleVersion]) -> Sequence[Finding]:
    def figures(version: RuleVersion) -> Iterator[Sequence[Any]]:
        floor = None
        for number, width in enumerate(version.parameters.get("widths", [{}])):
            yield (
                number,
                floor,
                width.get("index_below"),
                width.get("more_than"),
                version.parameters.get("size_at_least"),
            )
            floor = width.get("index_below")

    run.put_figures("widths", versions, figures, note=INT, low=PRICE, high=PRICE, widest=PRICE, least_size=QUANTITY)
    blank_size = " OR ".join(f"q.{name} IS NULL" for name in ("bid_size", "ask_size") if run.has(f"quotes.{name}"))
    query = f"""
        SELECT q.row_id, q.ref, r.version, r.note,
               CASE WHEN r.not_known THEN 'unknown'
                    WHEN q.bid IS NULL OR q.ask IS NULL OR q.index_level IS NULL THEN 'bid, ask or index_level'
                    WHEN q.ask - q.bid > r.widest OR q.bid_size < r.least_size OR q.ask_size < r.least_size
                        THEN 'flagged'
                    WHEN r.least_size IS NOT NULL AND ({blank_size or "FALSE"}) THEN 'bid_size or ask_size'
                    ELSE 'passed' END AS verdict
        FROM quotes q JOIN widths r ON r.slot = q.slot
        WHERE coalesce(coalesce(q.index_level, 0) >= r.low, TRUE)
          AND coalesce(coalesce(q.index_level, 0) < r.high, TRUE)
    """
    flag_rows(run, "quotes", query, _explain_width)
    return ()


def _explain_width(run: RunContext, version: RuleVersion, row: Row) -> Finding:
    observed, threshold = row["ask"] - row["bid"], Decimal(version.parameters["widths"][row["note"]]["more_than"])
    if observed > threshold:
        unit = "points"
        what = (
            f"is {format_number(observed)} wide ({format_number(row['bid'])} to {format_number(row['ask'])}); "
            "with the index at "
            f"{format_number(row['index_level'])} the threshold is {format_number(threshold)}."
        )
    else:
        observed = min(size for size in (row["bid_size"], row["ask_size"]) if size is not None)
        threshold, unit = Decimal(version.parameters["size_at_least"]), "contracts"
        what = f"is for {format_number(observed)}; the least size is {format_number(threshold)}."
    excess = abs(observed - threshold)
    return row_finding(run, version, row, what, observed=observed, threshold=threshold, excess=excess, unit=unit)


def _width_words(version: RuleVersion) -> str:
    widths = ", ".join(
        format_number(width["more_than"])
        + (f" (index under {format_number(width['index_below'])})" if "index_below" in width else "")
        for width in version.parameters["widths"]
    )
    least = version.parameters.get("size_at_least")
    return f"Flags a quote wider than {widths}" + (f", or with a size under {format_number(least)}." if least else ".")


KINDS = [
    Kind(
        name="price-band",
        about="A trade's price against its market_price. Average prices and trades at settlement are not judged.",
        parameters={"more_than": described({**POSITIVE, "maximum": 999}, "Flag a price over this many percent away.")},
        required=("more_than",),
        counts="trades",
        needs=lambda version: ["trades.market_price"],
        words=lambda v: (
            f"Flags a trade priced more than {format_number(v.parameters['more_than'])}% from the market price."
        ),
        judge=_price_bands,
    ),
    Kind(
        name="quote-width",
        about="A quote's width, by the level of the index, and its size.",
        parameters={
            "widths": described(list_of(_WIDTH), "The widths, from the lowest index level up."),
            "size_at_least": described(POSITIVE, "The least size of a bid or an offer."),
        },
        required=("widths",),
        check=_check_widths,
        counts="quotes",
        needs=lambda version: ["quotes"],
        words=_width_words,
        judge=_widths,
    ),
]
