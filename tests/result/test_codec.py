import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from checker._result.codec import from_plain, to_json, to_plain
from checker._result.finding import Details, Holding, StepDown
from tests.result.made_up import at, cured


def test_defaults_are_left_out_and_decimals_stay_exact():
    details = Details(holdings=(Holding("A", Decimal("0.100000")),), step_down=StepDown(date(2026, 1, 2), Decimal(7)))
    expected = '{"holdings":[{"account":"A","quantity":"0.1"}],"step_down":{"on":"2026-01-02","shed":"7"}}'
    assert (to_json(details), to_json(Details())) == (expected, "{}")


@pytest.mark.parametrize("changes", [{}, {"due": at(9), "other_holdings": 3, "doubts": ('Zoë\'s "row"\n',)}])
def test_the_text_is_that_of_the_plain_value_and_reads_back(changes):
    details = replace(cured().details, **changes)
    assert json.loads(to_json(details)) == to_plain(details)
    assert from_plain(Details, json.loads(to_json(details))) == details
