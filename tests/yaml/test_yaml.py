from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker import PitcheckError
from checker._checks.registry import kind_formats
from checker._config import load_config
from checker._core.folders import RULES
from checker._packs.validation import pack_problems
from checker._yaml.reader import parse_yaml

PACK = (RULES / "cfe/ch04-general.yaml").read_text(encoding="utf-8").split("\n")


def test_scalars_stay_as_they_were_written():
    value = parse_yaml(b"[15:15, 2:1, NO, 0.1, 00123, 2026-01-02, '5', 5, true]", "f").value
    assert value == ["15:15", "2:1", "NO", Decimal("0.1"), "00123", "2026-01-02", "5", 5, True]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("firm: A\nfirm: B", ":2: firm is given twice"),
        ("firm: A\nwarn_att: 80%", ":2: warn_att is not a known key here; write warn_at"),
        ("warn_at: 120%", ":1: warn_at cannot be 120%"),
        ("time_zone: Chicago", ":1: there is no time zone Chicago"),
        ("require: trades", ":1: require must be a list"),
        ("confirmations:\n  - rule: vx.tick\n    through: 2026-02-30", ":2: by is missing"),
        ("confirmations:\n  - rule: vx.tick\n    through: 2026-02-30", ":3: '2026-02-30' is not a date"),
        ("require:\n\t- trades", ":2: the line is indented with a tab"),
        ("firm: &a A\nledger: *a", ":1: &, * and ! have a special meaning"),
        ("format: 2", ":1: the config has format 2; upgrade"),
        ("firm: " + "[" * 99 + "]" * 99, "nested over"),
    ],
)
def test_a_mistake_in_the_config_names_its_line(tmp_path, text, expected):
    (tmp_path / "pitcheck.yaml").write_text(text)
    with pytest.raises(PitcheckError) as raised:
        load_config(tmp_path / "pitcheck.yaml")
    assert expected in str(raised.value)


@settings(derandomize=True, deadline=None, max_examples=120, database=None)
@given(
    st.integers(0, len(PACK) - 1),
    st.sampled_from(["", "5", "[]", "{}", "x", "[[1]]", "{a: 1}", "true", "-1", '"', None]),
)
def test_a_mangled_pack_gives_problems_with_lines_and_never_a_crash(number, value):
    key, colon, _ = PACK[number].partition(":")
    lines = [*PACK[:number], *([] if value is None else [f"{key}{colon} {value}"]), *PACK[number + 1 :]]
    with suppress(PitcheckError):
        problems = pack_problems(parse_yaml("\n".join(lines).encode(), "f"), kind_formats())
        assert all(problem.line and problem.fix for problem in problems)
