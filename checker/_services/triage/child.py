"""Runs durable-rules, in a process of its own: it can crash the interpreter, and only the labels may be lost.

Reads a JSON list of rules, each with its `condition` and its `events`, and writes whether each event fired its rule.
It is run as a script, so it imports nothing of pitcheck's.
"""

import json
import sys
from typing import Any

NOT_INSTALLED = 3


def _fired(number: int, condition: dict[str, Any], events: list[dict[str, int]]) -> list[bool]:
    from durable.engine import MessageNotHandledException, Ruleset

    seen = set()

    def complete(error: BaseException | None, state: object) -> None:
        if error:
            # The engine swallows what is raised here.
            errors.append(error)

    errors: list[BaseException] = []
    # An event is used up by the first rule that it fires, so each rule has a ruleset to itself. With no Host there
    # is no timer thread, and every action has run by the time that do_actions returns.
    rule = {"all": [{"m": condition}], "run": lambda closure: seen.add(closure.m.id)}
    ruleset = Ruleset(f"triage_{number}", None, {"label": rule})
    for place, event in enumerate(events, 1):
        try:
            ruleset.do_actions(ruleset.assert_event({"id": place, **event}), complete)
        except MessageNotHandledException:
            continue
    if errors:
        raise errors[0]
    return [place in seen for place in range(1, len(events) + 1)]


def main() -> None:
    """Answers the rules on standard input, or exits with `NOT_INSTALLED`."""
    try:
        import durable  # noqa: F401
    except ModuleNotFoundError:
        sys.exit(NOT_INSTALLED)
    rules = json.load(sys.stdin)
    json.dump([_fired(number, rule["condition"], rule["events"]) for number, rule in enumerate(rules)], sys.stdout)


if __name__ == "__main__":
    main()
