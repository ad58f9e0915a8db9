from datetime import date

import pytest

from checker._result.codec import from_plain, to_plain
from checker._result.coverage import Gap, GapCode, GapScope
from checker._result.finding import SourceRow
from checker._result.gap_scope import gaps_bearing_on

MONDAY, TUESDAY = date(2026, 10, 26), date(2026, 10, 27)
ROWS = (SourceRow("positions.csv", 2), SourceRow("trades.csv", 7))
HELD = GapScope(
    table="positions", first_day=MONDAY, last_day=MONDAY, account="A", product="VX", rows=1, evidence=ROWS[:1]
)
TRADED = GapScope(
    table="trades", first_day=TUESDAY, last_day=TUESDAY, account="B", product="ZC", rows=5, evidence=ROWS[1:]
)
GAP = Gap(GapCode.DUPLICATE, "Twice.", rows=6, evidence=ROWS, scope=(HELD, TRADED))
ONLY_HELD = [{"tables": ["positions"]}, {"last_day": MONDAY}, {"products": ["VX"]}, {"unrelated_accounts": {"B"}}]


@pytest.mark.parametrize("question", ONLY_HELD)
def test_a_gap_is_cut_down_to_the_rows_that_bear(question):
    (gap,) = gaps_bearing_on([GAP], **question)
    assert (gap.rows, gap.evidence, gap.scope) == (1, ROWS[:1], (HELD,))


def test_a_gap_with_no_row_that_bears_is_left_out():
    assert gaps_bearing_on([GAP], first_day=TUESDAY, unrelated_accounts={"B"}) == ()


@pytest.mark.parametrize("question", ONLY_HELD)
def test_a_gap_that_was_stored_with_no_scope_bears_on_everything(question):
    stored = from_plain(Gap, {"code": "duplicate", "message": "Twice.", "rows": 6})
    assert gaps_bearing_on([stored, stored], **question) == (stored,)


def test_a_scope_survives_storage():
    assert from_plain(Gap, to_plain(GAP)) == GAP
