"""Symbols as people write them, for futures and options."""

import json
from datetime import date

import pytest

from checker._core.spelling import OptionNote, Spelling
from checker._refdata.expiries import Contracts
from checker._refdata.names import UnknownProduct, UnreadableSymbol
from checker._services.explain.tradable import resolve_tradable
from tests.services.explain.firm import command, shipped

DAY = date(2026, 12, 8)
CONTRACTS = Contracts(shipped())


@pytest.mark.parametrize(
    ("written", "symbol"),
    [
        *((each, "ZCZ26") for each in ("ZC 12-26", "/ZCZ26:XCBT", "ZCZ26_FUT_CME", "ZCZ6.CBOT", "F.US.ZCEZ26")),
        *((each, "ZCZ26") for each in ("C Z6 Comdty", "C Z6", "corn future dec26", "CBOT:CZ26")),
        *(("S X7", "ZSX27"), ("W N7", "ZWN27"), ("YCH7 Comdty", "XCH27"), ("WTI CRUDE FUTURE Jan27", "CLF27")),
        *(("@VXF27", "VXF27"), ("CBOE:VXF2027", "VXF27"), ("CLF7 Comdty", "CLF27")),
        *((each, "OZCH27 C450") for each in ("OZCH7 C0450", "ZC 19FEB27 4.5 C", "C H7C 450 Comdty", "ZCH27 450 CALL")),
        *((each, "LOG27 P65.5") for each in ("LOG7 P6550", "CL FEB27 65.5 P")),
    ],
)
def test_a_spelling_means_its_instrument(written, symbol):
    assert resolve_tradable(CONTRACTS, written, DAY).symbol == symbol


@pytest.mark.parametrize(
    ("spelling", "expires", "future"),
    [
        (Spelling("OZCF27 C450"), "2026-12-24", "ZCH27"),
        (Spelling("OZCH27 C450"), "2027-02-19", "ZCH27"),
        (Spelling("OZCV27 P450"), "2027-09-24", "ZCZ27"),
        (Spelling("OZSZ27 P1000"), "2027-11-26", "ZSF28"),
        (Spelling("LOF27 C6500"), "2026-12-16", "CLF27"),
        (Spelling("ZC", "2027-01-22", put_call="C"), "2027-01-22", "ZCH27"),
        (Spelling("ZC", "2027-03", put_call="C", underlying="ZCZ27"), "2027-02-19", "ZCZ27"),
        (Spelling("ZC", "2027-01-08", put_call="C", underlying="2027-03"), "2027-01-08", "ZCH27"),
        (Spelling("ZCH7", "2027-01-08", put_call="C"), "2027-01-08", "ZCH27"),
    ],
)
def test_an_option_expires_and_exercises_by_its_schedule_unless_its_row_says(spelling, expires, future):
    contract = CONTRACTS.resolve(spelling.staged, DAY)
    assert (str(contract.last_trading_day), contract.future.symbol) == (expires, future)


@pytest.mark.parametrize(
    ("spelling", "words"),
    [
        (Spelling("OZCH27"), "no put or call"),
        (Spelling("ZCH27", put_call="C", note=OptionNote.NO_STRIKE), "no strike"),
        (Spelling("OZCH27 C450", put_call="P"), "a put in one cell and a call in another"),
        (Spelling("OZCH27 C450", note=OptionNote.NEGATIVE_DELTA), "delta below zero"),
        (Spelling("ZC", "2027-01-08", put_call="C"), "give its future under underlying"),
        (Spelling("ZC", "2027-05", put_call="C", underlying="ZCH27"), "cannot exercise into ZCH27"),
        (Spelling("ZC", "2027-03", put_call="C", underlying="ZSH27"), "ZSH27 as its underlying"),
        (Spelling("CH27"), "more than one exchange"),
        (Spelling("C 1 Comdty"), "rolling series"),
    ],
)
def test_a_symbol_that_names_no_one_instrument_says_what_to_change(spelling, words):
    found = CONTRACTS.resolve(spelling.staged, DAY)
    assert isinstance(found, UnreadableSymbol)
    assert words in f"{found.cause}; {found.fix}"


def test_a_rows_exchange_beats_its_symbols():
    assert CONTRACTS.resolve(Spelling("ZCZ6.CBOT", exchange="CZCE").staged, DAY) == UnknownProduct("ZC", "CZCE")


def test_the_contract_command_gives_the_exchange_the_spot_month_and_the_underlying():
    corn, crude, option, vix = json.loads(
        command("contract", "ZCZ26", "CLZ26", "OZCG7 C0450", "VXZ26", "--on", DAY, "--json").stdout
    )
    assert (corn["exchange"], corn["first_notice"], corn["spot_month_start"]) == ("CBOT", "2026-11-30", "2026-11-27")
    assert [crude[key] for key in ("spot_month_start", "last_trading_day")] == ["2026-11-17", "2026-11-20"]
    assert (option["product"], option["expiry"], option["underlying"]) == ("OZC", "2027-02", "ZCH27")
    assert "spot_month_start" not in vix
