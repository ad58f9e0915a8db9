"""Labels from the real durable-rules."""

import json
import random
import re
from decimal import Decimal

import pytest

from checker._result.finding import Outcome
from checker._result.result import Label
from checker._services.triage.labeling import label
from tests.conftest import ROOT
from tests.result.made_up import position, result_of, rule_text, trade

pytestmark = pytest.mark.triage


@pytest.fixture
def labelled(tmp_path):
    def labelled(rules, *findings, notices=0, **changes):
        file = tmp_path / "triage.yaml"
        text = (
            rules
            if isinstance(rules, str)
            else json.dumps({"format": 1, "triage": [{"name": "A", **r} for r in rules]})
        )
        file.write_text(text)
        before = result_of(*findings, **changes)
        after = label(before, file)
        assert after.findings is before.findings
        assert len(after.notices) == notices, after.notices
        return [after.labels.get(finding.id) for finding in findings]

    return labelled


def test_lowest_priority_first_team_and_every_tag(labelled):
    rules = [
        {"when": {"outcome": "violation"}, "priority": 2, "team": "First", "tags": ["a"]},
        {"when": {"excess": {"at_least": 1000}}, "priority": 1, "team": "Second", "tags": ["b", "a"]},
    ]
    assert labelled(rules, position("Far", -6000), position("Near", 5999), trade(outcome=Outcome.REVIEW)) == [
        Label(1, "First", ("a", "b")),
        Label(2, "First", ("a",)),
        None,
    ]


def test_figures_are_compared_exactly(labelled):
    rules = [
        {"when": {"observed": {"more_than": 0.3}}, "tags": ["size"]},
        {"when": {"percent_of_threshold": {"at_most": 300}}, "tags": ["share"]},
    ]
    sizes = [Decimal("0.3"), Decimal("-0.30000000000000001"), None]
    found = labelled(rules, *(trade(observed=size, threshold=Decimal("0.1")) for size in sizes))
    assert found == [Label(tags=("share",)), Label(tags=("size",)), None]


def test_names_are_text_in_which_only_a_star_is_special(labelled):
    odd = 'A[1]?"$m\\'
    rules = [{"when": {"account": [f"{odd}*", 7]}, "team": odd}]
    accounts = [("Z", f"{odd}é"), ("7",), ('A1x"$m\\',), ()]
    found = labelled(rules, *(trade(accounts=names) for names in accounts))
    assert found == [Label(team=odd), Label(team=odd), None, None]


def test_no_findings_and_a_misspelled_rule(labelled):
    assert (
        labelled(
            [{"when": {"rule": "xx.limt", "account": "A", "percent_of_threshold": {"at_least": 1}}, "priority": 1}],
            notices=1,
        )
        == []
    )


def test_the_manuals_example(labelled):
    manual = (ROOT / "docs" / "triage.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```yaml\n(format.*?)```", manual, re.DOTALL)
    found = labelled(
        example,
        position("Far", 6000),
        position("Own", 5001, rule="house.limit"),
        trade(rule="xx.block.minimum"),
        trade("TEST-1", rule="xx.block.minimum"),
        texts=[rule_text("house.limit", authority="house")],
    )
    assert found == [
        Label(1, "Surveillance", ("call-today",)),
        Label(2, "Risk"),
        Label(2, "Surveillance", ("blocks",)),
        Label(2, "Surveillance"),
    ]


def test_random_rules_agree_with_a_plain_reading(labelled):
    chance = random.Random(11)
    choices = {
        "outcome": ["violation", "review"], "side": ["long", "short"], "product": ["AA", "BB"],
        "stale": [True, False], "unconfirmed": [True, False],
    }  # fmt: skip

    def some(least):
        return {key: chance.choice(choices[key]) for key in chance.sample(list(choices), chance.randint(least, 5))}

    def meets(facts, tests):
        return tests.items() <= facts.items()

    facts = [some(5) for _ in range(300)]
    rules = [{"when": some(1), "unless": some(1), "tags": [f"t{n}"]} for n in range(200)]
    findings = [position(f"P{n}", **{**f, "outcome": Outcome(f["outcome"])}) for n, f in enumerate(facts)]
    for found, fact in zip(labelled(rules, *findings), facts, strict=True):
        assert list(found.tags) == [
            r["tags"][0] for r in rules if meets(fact, r["when"]) and not meets(fact, r["unless"])
        ]


def test_a_rule_may_use_every_test_twice(labelled):
    tests = {
        "rule": "xx.*", "outcome": "violation", "authority": "exchange", "product": "xx", "account": "*",
        "side": "long", "stale": False, "unconfirmed": False, "observed": {"at_least": 1}, "excess": {"at_least": 1},
        "percent_of_threshold": {"at_least": 1},
    }  # fmt: skip
    rules = [{"when": {**tests, "subject": "*"}, "unless": {**tests, "subject": "Spared"}, "priority": 3}]
    assert labelled(rules, position("Fund"), position("Spared")) == [Label(3), None]
