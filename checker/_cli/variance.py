"""pitcheck variance settle, units, price and strike."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from checker._cli import options
from checker._cli.groups import add_group
from checker._cli.terminal import print_json, print_lines
from checker._core.errors import user_error
from checker._core.formatting import format_number, format_plain, pluralize

if TYPE_CHECKING:
    from checker.variance import Worked

FORMAT = 1


def register(app: typer.Typer) -> None:
    about = "Work out the formulas of variance futures, and show the working."
    commands = add_group(app, "variance", about, "pitcheck variance settle VTZ08 index.csv")
    trade = "--on 2013-07-01 --volatility 20"
    for command, about, example in (
        (settle, "The final settlement value, or the variance so far.", "VAG25 index.csv --listed 2024-12-02"),
        (units, "Vega as variance units, or the reverse.", f"VAZ13 --listed 2012-12-10 {trade} --vega 100000"),
        (price, "A volatility as a futures price.", f"VAZ13 market/ {trade}"),
        (strike, "The variance strike and the index, from option quotes.", "options.csv --minutes 43200"),
    ):
        commands.command(short_help=about, epilog=f"Example: pitcheck variance {command.__name__} {example}")(command)


def _parse_positive(text: str) -> Decimal:
    whole, _, fraction = str(text).partition(".")
    if not (whole + fraction).isdecimal() or len(whole) > 12 or not Decimal(text):
        raise typer.BadParameter(f"{text!r} is not a number above zero; write it in digits, such as 100000 or 20.05")
    return Decimal(text)


def _number_option(flag: str, explanation: str) -> Any:
    return typer.Option(flag, parser=_parse_positive, metavar="NUMBER", help=explanation, show_default=False)


Symbol = Annotated[str, typer.Argument(metavar="SYMBOL", help="The contract.", show_default=False)]
Tables = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[INPUT...]", help="Files or folders with the index, contracts, prices and rates tables."),
]
Listed = Annotated[date | None, options.day_option("--listed", "The listing date, in place of a contracts table's.")]
Strike = Annotated[Decimal | None, _number_option("--strike", "The variance strike, in place of a contracts table's.")]
TradeDate = Annotated[date, options.day_option("--on", "The trade date.")]
Volatility = Annotated[Decimal, _number_option("--volatility", "The trade's price, in volatility points.")]


def settle(
    symbol: Symbol,
    inputs: Tables = None,
    on: Annotated[date | None, options.day_option("--on", "Stop at this day. Default: the index's last.")] = None,
    listed: Listed = None,
    strike: Strike = None,
    returns: Annotated[bool, typer.Option("--returns", help="List each daily return too.")] = False,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Print a variance future's final settlement value from the index or, before it settles, the variance so far."""
    from checker._services.variance_tables import open_contract

    found, day = open_contract("settlement", symbol, inputs, on, rules, config, listed=listed, strike=strike)
    realized, settles = found.realized(day), found.contract.final_settlement
    if realized.complete:
        worked = found.settlement()
        value, summary = worked.value, f"{found} settles at {worked.value:,f} on {settles}."
    else:
        worked, value = realized, round(realized.value, 8)
        summary = (
            f"{found} has accrued {value:,.4f} variance points through {day}, after {realized.elapsed_returns} of "
            f"{pluralize(realized.expected_returns, 'return')}. It settles on {settles}."
        )
    daily = [
        {
            "date": str(r.day),
            "from": format_plain(r.start),
            "to": format_plain(r.end),
            "log_return": f"{r.log_return:.12f}",
        }
        for r in realized.returns
    ]
    facts = {
        **_contract_keys(found.contract),
        "first_day": str(found.first_day),
        "final_settlement": str(settles),
        "through": str(min(day, settles)),
        "final": realized.complete,
        "value": f"{value:f}",
        "realized_variance": f"{realized.value:.8f}",
        "expected_returns": realized.expected_returns,
        "elapsed_returns": realized.elapsed_returns,
        **({"returns": daily} if returns else {}),
    }
    _print_answer(summary, worked.working, facts, as_json)
    if returns and not as_json:
        print(f"\n  {'Date':10}  {'From':>12}  {'To':>12}  {'Log return':>15}")
        for row in daily:
            print(f"  {row['date']}  {row['from']:>12}  {row['to']:>12}  {row['log_return']:>15}")


def units(
    symbol: Symbol,
    on: TradeDate,
    volatility: Volatility,
    inputs: Tables = None,
    vega: Annotated[
        Decimal | None, _number_option("--vega", "The vega notional to convert: 100000, not 100 lots.")
    ] = None,
    units: Annotated[
        Decimal | None, _number_option("--units", "Variance units to value in vega, as for a stub.")
    ] = None,
    listed: Listed = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Convert a trade's vega notional to variance units, or value variance units in vega."""
    from checker._services.variance_tables import open_contract

    size = vega or units
    if size is None or (vega and units):
        raise user_error("there must be one size to convert", "give either --vega or --units")
    found, _ = open_contract("converted-units", symbol, inputs, on, rules, config, listed=listed)
    worked = found.units(on, size, volatility) if vega else found.vega(on, size, volatility)
    value = worked.value if vega else round(worked.value, 4)
    given = f"{format_number(size)} vega" if vega else pluralize(size, "variance unit")
    answer = pluralize(value, "variance unit") if vega else f"{format_number(value)} vega"
    facts = {
        **_contract_keys(found.contract),
        "date": str(on),
        "value": format_plain(value),
        "unit": "variance units" if vega else "vega",
    }
    _print_answer(
        f"{given} of {found} at {format_number(volatility)} on {on} is {answer}.", worked.working, facts, as_json
    )


def price(
    symbol: Symbol,
    on: TradeDate,
    volatility: Volatility,
    inputs: Tables = None,
    listed: Listed = None,
    strike: Strike = None,
    discount: Annotated[
        Decimal | None, _number_option("--discount-factor", "The day's discount factor, in place of a rates table's.")
    ] = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Convert a trade's price in volatility points to its futures price.

    It needs the index's closes from the listing date to the trade date, and the contract's settlement price and the
    overnight rate on each of those days but the last.
    """
    from checker._services.variance_tables import open_contract

    found, _ = open_contract(
        "converted-price", symbol, inputs, on, rules, config, listed=listed, strike=strike, discount=discount
    )
    worked = found.price(on, volatility)
    summary = f"{found} at a volatility of {format_number(volatility)} on {on} is a futures price of {worked.value:,f}."
    _print_answer(
        summary,
        worked.working,
        {**_contract_keys(found.contract), "date": str(on), "value": f"{worked.value:f}"},
        as_json,
    )


def strike(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The option quotes.", show_default=False)],
    minutes: Annotated[
        Decimal | None, _number_option("--minutes", "The future's time to expiry, for its variance strike.")
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=36_500, help="The days that the index looks ahead.")] = 30,
    as_json: options.Json = False,
) -> None:
    """Print the variance that each expiry's options imply, the constant-maturity index and a variance strike.

    The columns are minutes_to_expiry, rate (a yearly fraction), strike, call_bid, call_ask, put_bid and put_ask, with
    a row for each expiry and strike. Of several expiries, the two on either side of the time wanted are used.
    """
    from checker._services.variance_tables import choose_bracket, read_strips
    from checker.variance import variance_strike, volatility_index

    strips = read_strips(file)
    summary = [f"{name}: variance {strip.value:.8f}" for name, strip in strips.items()]
    working = [(f"{name}: {label.lower()}", value) for name, strip in strips.items() for label, value in strip.working]
    facts: dict[str, Any] = {
        "terms": [
            {
                "term": name,
                "minutes_to_expiry": format_plain(strip.minutes),
                "forward": f"{strip.forward:.5f}",
                "at_the_money": format_plain(strip.at_the_money),
                "variance": f"{strip.value:.8f}",
            }
            for name, strip in strips.items()
        ],
        "days": days,
        "index": None,
        "variance_strike": None,
    }
    answers: list[tuple[str, str, Worked]] = []
    if len(strips) > 1:
        pair = choose_bracket(list(strips.values()), Decimal(days * 24 * 60))
        answers.append(("index", f"{days}-day index", volatility_index(*pair, days=days, places=2)))
    if minutes:
        fair = variance_strike(*choose_bracket(list(strips.values()), minutes), minutes=minutes, places=4)
        answers.append(("variance_strike", f"Variance strike at {format_number(minutes)} minutes", fair))
    for key, label, worked in answers:
        facts[key] = f"{worked.value:f}"
        summary.append(f"{label}: {worked.value:,f}")
        working += worked.working
    if not minutes:
        summary.append("For a future's variance strike, give its time to expiry with --minutes.")
    _print_answer("\n".join(summary), tuple(working), facts, as_json)


def _contract_keys(contract: Any) -> dict[str, str]:
    return {"product": contract.product, "expiry": contract.expiry}


def _print_answer(answer: str, working: tuple[tuple[str, str], ...], facts: dict[str, Any], as_json: bool) -> None:
    if as_json:
        steps = [{"step": label, "value": value} for label, value in working]
        print_json({"format": FORMAT, **facts, "working": steps})
        return
    width = max(len(label) for label, _ in working)
    print_lines([answer, "", *(f"  {label:{width}}  {value}" for label, value in working)])
