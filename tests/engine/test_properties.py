import random
import re

import pytest

from tests.engine.random_days import DAY, naive_breaches, random_day
from tests.engine_runs import gaps, of, run
from tests.slow import slow_after


def essence(result):
    return [(f.id, f.rule, f.outcome, f.subject, f.observed, f.threshold, f.message) for f in result.findings]


@pytest.mark.parametrize("seed", slow_after(4, range(12)))
def test_the_replay_agrees_with_a_naive_loop(seed):
    day = random_day(seed)
    result, found = run(day=DAY, **day.tables()), {}
    for finding in of(result, "vt.limit.*"):
        if finding.outcome != "warning":
            story = finding.details.timeline
            began, cured = (
                (story.began and story.began.minute * 10 + story.began.second, story.cured) if story else (None, False)
            )
            found[finding.subject, 1 if finding.side == "long" else -1] = (finding.observed, began, cured)
            assert (
                finding.details.other_holdings or sum(h.quantity for h in finding.details.holdings) == finding.observed
            )
    assert found
    assert found == naive_breaches(day)
    assert (gaps(result), of(result, "cfe.position-break")) == ([], [])


@pytest.mark.parametrize("seed", slow_after(1, range(3)))
def test_row_order_and_splitting_a_row_change_no_finding(seed):
    tables, chance = random_day(seed).tables(), random.Random(seed)
    expected = essence(run(**tables))
    shuffled = {name: [rows[0], *chance.sample(rows[1:], len(rows) - 1)] for name, rows in tables.items()}
    assert essence(run(**shuffled)) == expected

    split = tables["positions"][:1]
    for start, _, size in (row.rpartition(",") for row in tables["positions"][1:]):
        part = chance.randrange(-900, 900)
        split += [f"{start},{part}", f"{start},{int(size) - part}"]
    assert essence(run(**{**tables, "positions": split})) == expected


@pytest.mark.parametrize("seed", slow_after(1, range(3)))
def test_renaming_accounts_changes_no_finding(seed):
    tables = random_day(seed).tables()
    renamed = {
        name: [re.sub(r"\bA(\d+)", lambda m: f"Z{99 - int(m[1])}", row) for row in rows]
        for name, rows in tables.items()
    }
    before, after = ([entry[:6] for entry in essence(run(**given))] for given in (tables, renamed))
    assert before
    assert before == after
