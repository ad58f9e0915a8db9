import random
import shutil
from datetime import date
from pathlib import Path

import pytest

from checker._config import Config, Confirmation
from checker._core.folders import RULES
from checker._packtools.linter import lint
from checker._packtools.lints import accounts_for
from checker._packtools.pack_set import open_pack_set
from tests.packtools.commands import PACK, RULE, VERSION, edited, write

TODAY = date(2026, 10, 28)
LATER = edited(VERSION, ("2026-01-02", "2026-06-01"))
PRODUCT = """\
format: 1
pack: widgets
title: Widgets
authority: exchange
terms:
  - product: WG
    name: Widget futures
    versions:
      - from: 2020-01-02
        calendar: cfe
        final_settlement: [go_to: third friday]
"""


def lint_messages(*paths, config=None):
    return lint(open_pack_set([Path(path) for path in paths]), config or Config(), TODAY)


def lint_edited(*edits):
    write("house.yaml", PACK, *edits)
    return lint_messages("house.yaml")


def until(day):
    return "2026-01-02\n", f"2026-01-02\n        until: {day}\n"


def then(text):
    return "clean: [AT]\n", f"clean: [AT]\n{text}"


@pytest.mark.parametrize(
    ("edits", "line", "check", "fix"),
    [
        ([("more_than", "more_then")], 18, "format", "write more_than"),
        ([("examples:", "exmaples:")], 19, "format", "write examples"),
        ([("cite:", "site:")], 15, "format", "write cite"),
        ([("versions:", "version:")], 12, "format", "write versions"),
        ([("        kind:", "       kind:")], 17, "format", "line it up"),
        ([("        kind:", "\tkind:")], 17, "format", "indent with spaces"),
        ([("more_than: 2000", "more_than: 5,000")], 18, "format", "write 5000"),
        ([("more_than: 2000", "more_than:2000")], 18, "format", "a space after the colon"),
        ([("more_than: 2000", "more_than: 2000\n        more_than: 2000")], 19, "format", "keep one"),
        ([then(RULE)], 26, "format", "rename one"),
        ([until("2025-01-02")], 14, "format", "swap"),
        ([("from: 2026-01-02", "from: 02/01/2026")], 13, "format", "2026-10-28"),
        ([("source: policy", "source: polcy")], 15, "format", "write policy"),
        ([("may hold", "may hold: ever")], 16, "format", "quotes"),
        ([("[VX]", "[VX")], 14, "format", "close the bracket"),
        ([("kind: position", "kind: positon")], 17, "format", "kind: position"),
        ([("    title: Risk policy\n", "")], 6, "format", "add title:"),
        ([("[VX]", "[VIX]")], 14, "conflict", "write VX"),
        ([then(edited(VERSION, ("2026-01", "2025-01")))], 26, "conflict", "oldest first"),
        ([until("2026-06-01"), then(LATER)], 27, "conflict", "2026-05-31"),
        ([until("2026-05-28"), then(LATER)], 27, "missing-dates", "remove the earlier until"),
        ([("[VX]", "[GV]")], 13, "never-in-force", "correct its dates"),
        ([("kind:", "counts_as: {product: VX, weights: {VXN: 0.1}}\n        kind:")], 17, "unknown-product", "write"),
        ([("            clean: [AT]\n", "")], 13, "missing-example", "under clean:"),
        ([("OVER: violation", "OVER: warning")], 13, "missing-example", "under flagged:"),
        ([("kind:", "unknown: true\n        kind:")], 13, "missing-example", "gaps: [no-rules]"),
        ([("positions: |", "positions:")], 20, "example-table", "positions: |"),
        ([('["4.1"]', '["4.1", "4.2"]')], 8, "unmapped-paragraph", "not_covered"),
    ],
)
def test_one_mistake_gets_one_line_with_its_place_and_fix(edits, line, check, fix):
    (message,) = lint_edited(*edits)
    assert (message.check, message.notice) == (check, False)
    assert str(message).startswith(f"house.yaml:{line}: ")
    assert "\n" not in str(message)
    assert fix in message.problem.fix


@pytest.mark.parametrize(
    ("edits", "check"),
    [
        ([("Risk policy", "Risk policy\n    verified_through: 2025-10-27")], "long-unverified"),
        ([("more_than: 2000", "more_than: 3000")], "summary-figure"),
        ([("house.limit", "vx.reportable")], "replaces-shipped"),
        ([('"4.1(a)"', '["4.1(a)", "7"]')], "unlisted-section"),
    ],
)
def test_notices(edits, check):
    assert [(message.check, message.notice) for message in lint_edited(*edits)] == [(check, True)]


@pytest.mark.parametrize(
    "edits",
    [
        (),
        [until("2026-05-29"), then(LATER)],
        [until("2026-03-31"), then(LATER), ("id: house.limit", "id: vx.reportable\n    amends: true")],
        [("Risk policy", "Risk policy\n    verified_through: 2025-10-28")],
        [("2,000.", "2,000 under Rule 412A and 1602(d), as in 2024.")],
    ],
    ids=["plain", "a weekend between versions", "an amendment's holes", "a year old", "other numbers in a summary"],
)
def test_valid_packs_get_no_message(edits):
    assert lint_edited(*edits) == []


def test_a_confirmation_lifts_the_notice_on_an_old_source():
    write("house.yaml", PACK, ("Risk policy", "Risk policy\n    verified_through: 2020-01-02"))
    assert (
        lint_messages("house.yaml", config=Config(confirmations=(Confirmation("house.*", "reviewer1", TODAY),))) == []
    )


def test_all_errors_are_reported_although_packs_fail_to_load():
    write("packs/a.yaml", PACK, ("        kind:", "\tkind:"))
    second = edited(RULE, ("house.limit", "house.other"), ("[VX]", "[QQ]"), ("            clean: [AT]\n", ""))
    overlap = (until("2026-06-01"), then(LATER))
    write("packs/b.yaml", edited(PACK, *overlap) + second, ("more_than: 2000", "more_than: 2,000"), ('1"]', '1", "5"]'))
    found = [
        (Path(message.problem.file).name, message.problem.line, message.check) for message in lint_messages("packs")
    ]
    assert found == [
        ("a.yaml", 17, "format"),
        ("b.yaml", 8, "unmapped-paragraph"),
        ("b.yaml", 19, "format"),
        ("b.yaml", 27, "conflict"),
        ("b.yaml", 32, "format"),
        ("b.yaml", 43, "missing-example"),
        ("b.yaml", 44, "conflict"),
        ("b.yaml", 48, "format"),
    ]


@pytest.mark.parametrize(
    "mistake", [("    name:", "\tname:"), ("third friday", "third fryday"), ("from: 2020", "from: x")]
)
def test_a_product_in_a_broken_pack_is_not_also_called_unknown(mistake):
    write("packs/widgets.yaml", PRODUCT, mistake)
    write("packs/house.yaml", PACK, ("[VX]", "[WG]"))
    assert [Path(message.problem.file).name for message in lint_messages("packs")] == ["widgets.yaml"]


def test_two_packs_with_one_id():
    write("packs/a.yaml", PACK)
    write("packs/b.yaml", PACK, ("house.limit", "house.other"))
    (message,) = lint_messages("packs")
    assert "also has the id house" in str(message)


def test_the_shipped_packs_have_no_error_in_place_or_as_a_copy():
    shutil.copytree(RULES, "copy")
    for paths in ([], [RULES], ["copy"], ["copy/cfe/ch16-gv.yaml"]):
        assert [str(message) for message in lint_messages(*paths) if message.check != "long-unverified"] == []


def test_lint_validates_the_installed_packs(monkeypatch):
    monkeypatch.setattr("checker._packtools.pack_set.RULES", shutil.copytree(RULES, Path("installed").resolve()))
    file = Path("installed/cfe/ch13-vt.yaml")
    write(file, file.read_text(encoding="utf-8"), ("more_than:", "more_then:"))
    assert any(message.check == "format" and "more_then" in str(message) for message in lint_messages())


@pytest.mark.parametrize(
    ("section", "paragraph", "accounted"),
    [("1602(d)(3)", "1602(d)", True), ("1602", "1602(d)", False), ("Note 10", "Note 1", False), ("4.1", "4", True)],
)
def test_which_sections_account_for_a_paragraph(section, paragraph, accounted):
    assert accounts_for(section, paragraph) is accounted


@pytest.mark.slow
def test_no_mangled_pack_stops_the_lints():
    chance = random.Random(7)
    whole = (PACK + PRODUCT[PRODUCT.index("terms:") :]).splitlines()
    for _ in range(150):
        lines = list(whole)
        for number in chance.sample(range(len(lines)), 2):
            key = lines[number].partition(":")[0]
            lines[number] = chance.choice(["", *(f"{key}: {value}" for value in ("", 7, "x", "[]", "{}", "[[1]]"))])
        write("house.yaml", "\n".join(lines))
        pack_set = open_pack_set([Path("house.yaml")])
        found = lint(pack_set, Config(), TODAY)
        assert set(pack_set.unread) <= {message.problem for message in found}
        assert all(message.problem.line and message.problem.fix for message in found)
