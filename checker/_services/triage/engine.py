"""Puts the rules to durable-rules in a child process, and waits a limited time for its answer."""

import json
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from checker._core.formatting import pluralize
from checker._services.triage import child
from checker._services.triage.rules import TriageRule


class NoAnswer(Exception):
    """The error for a rule engine that gave no answer. Its text says why, as the end of a sentence."""


def run_rules(rules: Sequence[TriageRule], combinations: Sequence[Sequence[int]], seconds: int) -> list[list[bool]]:
    """Returns, for each rule, whether it fires on each of its combinations.

    Bit n of a combination says whether the rule's n-th criterion is met.
    """
    questions = [
        {"condition": _condition(rule), "events": [_event(rule, combination) for combination in of_rule]}
        for rule, of_rule in zip(rules, combinations, strict=True)
    ]
    try:
        answers: list[list[bool]] = json.loads(_run_child(json.dumps(questions), seconds))
        if [list(map(type, answer)) for answer in answers] == [[bool] * len(of_rule) for of_rule in combinations]:
            return answers
    except (ValueError, TypeError):
        pass
    raise NoAnswer("the rule engine's answer could not be read. Install the triage extra again")


def _condition(rule: TriageRule) -> dict[str, Any]:
    terms: list[dict[str, Any]] = [{"finding": 1}, *({f"test_{n}": 1} for n in range(len(rule.when)))]
    if rule.unless:
        terms.append({"$or": [{f"test_{len(rule.when) + n}": 0} for n in range(len(rule.unless))]})
    return {"$and": terms}


def _event(rule: TriageRule, combination: int) -> dict[str, int]:
    return {"finding": 1, **{f"test_{n}": combination >> n & 1 for n in range(len(rule.when) + len(rule.unless))}}


def _run_child(questions: str, seconds: int) -> bytes:
    # -P keeps the script's folder off the import path.
    command = [sys.executable, "-P", child.__file__]
    try:
        done = subprocess.run(command, input=questions.encode(), capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        waited = pluralize(seconds, "second")
        raise NoAnswer(f"the rule engine gave no answer in {waited} and was stopped. Raise time_limit") from None
    except OSError as error:
        raise NoAnswer(f"the rule engine could not be started ({error.strerror})") from None
    if done.returncode == child.NOT_INSTALLED and not done.stderr:
        raise NoAnswer('the triage extra is not installed. Install "pitcheck[triage]" under Python 3.11 or 3.12')
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise NoAnswer(f"the rule engine crashed ({last_line or f'exit code {done.returncode}'})")
    return done.stdout
