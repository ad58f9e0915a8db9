"""A firm's config and packs, loaded together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from checker._config import Config, load_config
from checker._core.errors import user_error
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._packs.rulebook import Rulebook
from checker._services.rulebook import load_rulebook


def firm_rules(config: Path | None, rules: Sequence[Path] | None) -> tuple[Config, Rulebook]:
    """The config, and the shipped packs with those that it names and `rules`."""
    settings = load_config(config)
    return settings, load_rulebook([*settings.rules, *(rules or ())])


def request_for(sources: Sequence[Source], config: Path | None, rules: Sequence[Path] | None, **asked: Any) -> Request:
    if not sources:
        raise user_error("no input was given", "name a file or a folder of positions or trades")
    settings, rulebook = firm_rules(config, rules)
    return Request(sources, rulebook, settings, **asked)
