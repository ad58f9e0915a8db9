"""Made-up firms for the spot-check and large-trader tests."""

from functools import cache
from textwrap import dedent

from checker._config import Config, load_config
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._services.rulebook import load_rulebook

shipped = cache(load_rulebook)


def firm(folder, config=None, pack=None, **tables):
    """Writes each table as CSV in `folder`/in, and gives the request to judge them."""
    (folder / "in").mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / "in" / f"{name}.csv").write_text(dedent(text).lstrip("\n"))
    for name, text in (("pitcheck.yaml", config), ("pack.yaml", pack)):
        if text:
            (folder / name).write_text(dedent(text))
    return Request(
        [Source(folder / "in")],
        load_rulebook([folder / "pack.yaml"]) if pack else shipped(),
        load_config(folder / "pitcheck.yaml") if config else Config(),
    )


def house_pack(parameters):
    return f"""
        format: 1
        pack: house
        title: House rules (made up)
        authority: house
        sources:
          policy: {{title: Policy (made up)}}
        rules:
          - id: house.vx
            title: House level
            versions:
              - {{from: 2026-01-02, products: [VX], cite: {{source: policy}}, summary: A house level., kind: position,
                 {parameters}}}
    """


def command(*words):
    from typer.testing import CliRunner

    from checker._cli.app import build

    return CliRunner().invoke(build(), list(map(str, words)), catch_exceptions=False)
