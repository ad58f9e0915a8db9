"""pitcheck contract."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from checker._cli import options
from checker._cli.terminal import print_json, print_text
from checker._core.errors import PitcheckError, Problem

if TYPE_CHECKING:
    from checker._refdata.expiries import Contracts
    from checker._refdata.instruments import Contract

_FURTHER = {"first_notice": "first notice", "spot_month_start": "spot month from", "underlying": "exercises into"}


def register(app: typer.Typer) -> None:
    app.command(
        short_help="Say which contract a symbol means, and when it ends.",
        epilog="Example: pitcheck contract VXZ26 VX47/X6 --on 2026-10-28",
    )(contract)


def contract(
    symbols: Annotated[list[str], typer.Argument(metavar="SYMBOL...", help="Contract symbols.", show_default=False)],
    on: Annotated[
        date | None, options.day_option("--on", "Read a one-digit year from this date. Default: today.")
    ] = None,
    as_json: options.Json = False,
    rules: options.Rules = None,
    config: options.ConfigFile = None,
) -> None:
    """Print each symbol's product, expiry, last trading day and final settlement date."""
    from checker._refdata.expiries import Contracts
    from checker._refdata.instruments import Contract
    from checker._refdata.names import UnknownProduct
    from checker._services.workspace import open_workspace

    workspace = open_workspace(config, rules)
    settings, rulebook = workspace.config, workspace.rulebook
    contracts, rows, problems = Contracts(rulebook, settings.product_aliases), [], []
    for symbol in symbols:
        found = contracts.resolve(symbol, on or date.today())
        if isinstance(found, Contract):
            terms = rulebook.products[found.product].on(found.final_settlement)
            note = (
                "no pack has terms for that date"
                if not terms
                else "unconfirmed schedule"
                if terms.unconfirmed
                else None
            )
            rows.append(
                {
                    "symbol": symbol,
                    "exchange": rulebook.products[found.product].exchange,
                    "product": found.option.symbol if found.option else found.product,
                    "expiry": found.expiry,
                    "last_trading_day": found.last_trading_day.isoformat(),
                    "final_settlement": found.final_settlement.isoformat(),
                    **_further_facts(contracts, found),
                    "note": note,
                }
            )
        elif isinstance(found, UnknownProduct):
            known = ", ".join(sorted(rulebook.products)[:20])
            problems.append(Problem(f"no pack knows the product of {symbol}", f"use one of {known}, or give --rules"))
        else:
            problems.append(Problem(found.cause, found.fix))
    if problems:
        raise PitcheckError(*problems)
    if as_json:
        print_json(rows)
        return
    for row in rows:
        print_text(
            f"{row['symbol']}: {row['product']} {row['expiry']}, last trading day {row['last_trading_day']}, "
            f"final settlement {row['final_settlement']}"
            + "".join(f", {words} {row[key]}" for key, words in _FURTHER.items() if key in row)
            + (f" ({row['note']})" if row["note"] else "")
        )


def _further_facts(contracts: "Contracts", contract: "Contract") -> dict[str, str]:
    """Returns an option's underlying, and a future's first notice day and spot month where its terms have them."""
    if contract.option:
        return {"underlying": contract.option.underlying.symbol}
    facts = {"first_notice": str(contract.first_notice)} if contract.first_notice else {}
    if facts or contracts.terms(contract.product, contract.final_settlement).spot_month_start is not None:
        facts["spot_month_start"] = str(contracts.spot_month_start(contract))
    return facts
