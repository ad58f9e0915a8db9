"""Labels a run's findings by the firm's triage file. Whatever goes wrong here, the run goes on without them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from checker._core.errors import PitcheckError
from checker._core.formatting import join_words
from checker._result.result import Label, Result
from checker._services.triage.criteria import CriterionEvaluator, matches
from checker._services.triage.engine import NoAnswer, run_rules
from checker._services.triage.rules import Triage, TriageRule, read_triage


def check(rules: Path) -> None:
    """Raises if the triage file is not valid, so that it can be fixed before a long run rather than after."""
    read_triage(rules)


def label(result: Result, rules: Path) -> Result:
    """Returns the same result with its `labels`, or with a notice of why they are missing."""
    try:
        triage = read_triage(rules)
        labels, notices = _labels(result, triage), list(_unknown_rule_notices(result, triage))
    except (NoAnswer, PitcheckError) as error:
        why = str(error).partition("\n")[0]
        labels, notices = {}, [f"The triage labels are missing, though every finding is here: {why}."]
    return replace(result, labels=labels, notices=(*result.notices, *notices))


def _labels(result: Result, triage: Triage) -> dict[str, Label]:
    """Returns the labels by finding id.

    Findings that meet the same combination of a rule's criteria are alike to it, so the engine is asked about each
    combination once.
    """
    evaluator = CriterionEvaluator(result)
    combinations, indexes = zip(
        *(_distinct_combinations(evaluator, rule, len(result.findings)) for rule in triage.rules), strict=True
    )
    # `which` gives each finding's index in `labels`, which are few.
    labels, which = [Label()], np.zeros(len(result.findings), np.int64)
    for rule, index, answers in zip(
        triage.rules, indexes, run_rules(triage.rules, combinations, triage.seconds), strict=True
    ):
        hit = np.array(answers, bool)[index]
        numbers = {known: number for number, known in enumerate(labels)}
        becomes = np.arange(len(labels))
        for number in np.flatnonzero(np.bincount(which[hit])):
            becomes[number] = numbers.setdefault(_combine(labels[number], rule.label), len(numbers))
        labels, which[hit] = list(numbers), becomes[which[hit]]
    ids = result.findings.columns("id").column(0).to_pylist()
    return {name: labels[number] for name, number in zip(ids, which.tolist(), strict=True) if number}


def _distinct_combinations(
    evaluator: CriterionEvaluator, rule: TriageRule, findings: int
) -> tuple[Sequence[int], NDArray[np.integer]]:
    """Returns the distinct combinations of criteria met, and each finding's index among them."""
    bits = np.zeros(findings, np.int64)
    for number, criterion in enumerate((*rule.when, *rule.unless)):
        bits |= evaluator.meets(criterion).astype(np.int64) << number
    combinations, indexes = np.unique(bits, return_inverse=True)
    return combinations.tolist(), indexes.astype(np.min_scalar_type(len(combinations)))


def _combine(earlier: Label, later: Label) -> Label:
    priority = min((one.priority for one in (earlier, later) if one.priority is not None), default=None)
    return Label(priority, earlier.team or later.team, tuple(dict.fromkeys((*earlier.tags, *later.tags))))


def _unknown_rule_notices(result: Result, triage: Triage) -> Iterator[str]:
    """Yields a notice for the ids that match no rule, which would otherwise silently label nothing."""
    for rule in triage.rules:
        names = (
            name for criterion in (*rule.when, *rule.unless) if criterion.field == "rule" for name in criterion.names
        )
        if unknown := [name for name in names if not any(matches(entry.rule, name) for entry in result.coverage)]:
            yield f'The triage rule "{rule.name}" names {join_words(unknown, most=5)}, but no rule has such an id.'
