"""Moving any shipped threshold one step either way must make an example fail."""

import re
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import reduce
from operator import getitem

import pytest

from checker._checks.registry import kind_formats
from checker._core.errors import PitcheckError
from checker._engine.pipeline import prepare_run
from checker._packs.builder import build_pack
from checker._packs.rulebook import assemble
from checker._packs.schema import ORDINALS, WEEKDAYS, version_schema
from checker._packtools.examples import find_failures, prepare_example
from checker._services.rulebook import load_rulebook
from checker._yaml.validation import schema_problems

RULEBOOK = load_rulebook()
VERSIONS = [version for rule in RULEBOOK.rules.values() for version in rule.versions]
NOT_THRESHOLDS = {"filing_due", "cite", "reading", "from", "until"}
"""A filing's due date is printed beside a finding and never decides one."""


def neighbours(value):
    """One less and one more in its last place. Where one less would be zero, a tenth of that."""
    if type(value) in (int, Decimal):
        step = 1 if type(value) is int else Decimal(1).scaleb(value.as_tuple().exponent)
        return [value - (step / 10 if value == step and type(value) is Decimal else step), value + step]
    if type(value) is not str:
        return []
    if re.fullmatch(r"\d\d:\d\d", value):
        return [f"{datetime.strptime(value, '%H:%M') + timedelta(minutes=n):%H:%M}" for n in (-1, 1)]
    if re.fullmatch(r"[\d.]+%", value):
        return [f"{moved}%" for moved in neighbours(Decimal(value[:-1]))]
    if found := re.fullmatch(r"(\d\d?)([-:])(\d\d?)", value):
        first, mark, last = int(found[1]), found[2], int(found[3])
        pairs = [(first - 1, last), (first + 1, last), (first, last - 1), (first, last + 1)]
        return [f"{a}{mark}{b}" for a, b in pairs if a and b]
    word, space, rest = value.partition(" ")
    for series in (WEEKDAYS, ORDINALS[:-1]):
        if word in series:
            return [
                series[n] + space + rest
                for n in (series.index(word) - 1, series.index(word) + 1)
                if 0 <= n < len(series)
            ]
    return []


def moves(value, path):
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            if step not in NOT_THRESHOLDS:
                yield from moves(item, (*path, step))
    else:
        yield from ((path, moved) for moved in neighbours(value))


def moved_yaml(pack, path, moved):
    value = deepcopy(pack.yaml.value)
    holder = reduce(getitem, path[:-1], value)
    was, holder[path[-1]] = holder[path[-1]], moved
    if isinstance(holder, dict) and re.fullmatch(r"\d\d?-\d\d?", str(was)):
        # Months 2-3 against 1-3 pair just as 1-3 against 1-3 do, so both sides of a spread move together.
        holder.update({key: moved for key, item in holder.items() if item == was})
    return replace(pack.yaml, value=value)


def survivors(pack, candidates, versions):
    """The moves that none of these versions' examples notices."""
    examples = [(version, example) for version in versions for example in version.examples]
    found = []
    with ExitStack() as stack:
        prepared = [stack.enter_context(prepare_example(RULEBOOK, example)) for _, example in examples]
        order = list(range(len(examples)))
        for path, moved in candidates:
            edited = build_pack(moved_yaml(pack, path, moved), kind_formats(), pack.document.name, True)
            rulebook = assemble([edited if each is pack else each for each in RULEBOOK.packs])
            failing = next((n for n in order if fails(rulebook, *examples[n], *prepared[n])), None)
            if failing is None:
                was = reduce(getitem, path, pack.yaml.value)
                found.append(f"{pack.document.name}:{pack.yaml.line(path)}: {path[-1]} {was} -> {moved}")
            else:
                order.insert(0, order.pop(order.index(failing)))  # Its neighbour is likely caught by the same one.
    return found


def fails(rulebook, version, example, request, ready):
    request = replace(request, rulebook=rulebook)
    (same,) = (each for each in rulebook.rules[version.rule].versions if each.key == version.key)
    try:
        with prepare_run(request, inputs=ready.inputs) as again:
            return any(find_failures(request, again, same, example))
    except PitcheckError:
        return True


def version_moves(pack, path, version):
    schema = version_schema(kind_formats()[version.kind])
    for at, moved in moves(version.parameters, path):
        if not schema_problems(moved_yaml(pack, at, moved), schema, path):
            yield at, moved


def cases():
    for pack in RULEBOOK.packs:
        for r, rule in enumerate(pack.rules):
            for v, written in enumerate(rule.versions):
                if not written.unknown and any(moves(written.parameters, ())):
                    versions = [each for each in VERSIONS if each.key == written.key]
                    candidates = version_moves(pack, ("rules", r, "versions", v), written)
                    yield pytest.param(pack, candidates, versions, id=written.key)
        for name, section in pack.sections.items():
            versions = [each for each in VERSIONS if name in kind_formats()[each.kind].sections]
            yield pytest.param(pack, moves(section, (name,)), versions, id=f"{pack.id}:{name}")
        if pack.aggregation:
            versions = [each for each in VERSIONS if any("links" in example.tables for example in each.examples)]
            candidates = moves(pack.yaml.value["aggregation"], ("aggregation",))
            yield pytest.param(pack, candidates, versions, id=f"{pack.id}:aggregation")


@pytest.mark.slow
@pytest.mark.parametrize(("pack", "candidates", "versions"), list(cases()))
def test_no_threshold_can_move_unnoticed(pack, candidates, versions):
    unnoticed = survivors(pack, candidates, versions)
    assert not unnoticed, "No example fails when:\n" + "\n".join(unnoticed)


@pytest.mark.slow
def test_the_search_reports_a_move_that_no_example_sees_and_only_that():
    (version,) = RULEBOOK.rules["vt.limit.all-months"].versions
    pack = next(pack for pack in RULEBOOK.packs if pack.id == version.pack)
    at = ("rules", [rule.id for rule in pack.rules].index(version.rule), "versions", 0)
    level = version.parameters["more_than"]
    (unnoticed,) = survivors(pack, [((*at, "more_than"), level + 1), ((*at, "more_than"), level)], [version])
    assert unnoticed.endswith(f"more_than {level} -> {level}")


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (5000, [4999, 5001]),
        (Decimal("0.05"), [Decimal("0.04"), Decimal("0.06")]),
        (Decimal("0.1"), [Decimal("0.09"), Decimal("0.2")]),
        ("15:00", ["14:59", "15:01"]),
        ("30%", ["29%", "31%"]),
        ("2:1", ["1:1", "3:1", "2:2"]),
        ("friday", ["thursday"]),
        ("third friday", ["second friday", "fourth friday"]),
        (True, []),
    ],
)
def test_what_one_step_is(value, expected):
    assert neighbours(value) == expected
