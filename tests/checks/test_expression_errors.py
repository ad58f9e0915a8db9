import pytest

from checker._checks.registry import typed_rule
from checker._core.errors import PitcheckError
from checker._services.rulebook import load_rulebook
from tests.checks.house import HEAD, rule, write_pack

RULE = """\
  - id: house.r
    title: A rule
    versions:
      - from: 2026-01-02
        cite: {source: policy}
        summary: A rule.
        kind: expression
        judges: trades
        flag_when:
          all:
            - side: buy
            - """


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ("quantty: {more_than: 5}", "trades have no field 'quantty'; write quantity"),
        ("largest_leg: {more_than: 5}", "write judges: groups"),
        ("quantity: {more_then: 5}", "write more_than"),
        ("quantity: {lower_than: 5}", "write more_than, at_least, less_than"),
        ("quantity: {more_than: 5,000}", "a number has a thousands separator"),
        ("quantity: {more_than: '5,000'}", "write 5000"),
        ("quantity: {more_than:5}", "a colon and a space"),
        ("quantity: {more_than: }", "a blank is not a number"),
        ("quantity: 5000", "does not say how to compare"),
        ("quantity > 5000", "is not a condition"),
        ("quantity: {more_than: 3 * price}", "for a multiple"),
        ("quantity: {more_than: price}", "quantity cannot be compared with 'price'; write a figure"),
        ("price: {more_than: {times: 0, of: market_price}}", "make it above 0"),
        ("price: {more_than: {times: 2}}", "needs times and of"),
        ("price: {more_than: 0.0000001}", "more than 6 decimal places"),
        ("price: {more_than: 1000000000}", "too large"),
        ("account: {more_than: 5}", "write is, one_of, is_not or none_of"),
        ("account: []", "is empty"),
        ("account:", "cannot be a blank"),
        ("trade_type: blok", "write block"),
        ("time: {after: 3pm}", "not a time of day"),
        ("expiry: Dec26", "YYYY-MM"),
        ("product: VX", "under products:"),
        ("more_than: 5", "indent it under a field's name"),
        ("or: [{side: sell}]", "write any"),
        ("any: {side: sell}", "needs a list"),
        ("not:", "a condition is empty"),
    ],
)
def test_an_error_gets_one_line_with_its_place_and_fix(tmp_path, slip, said):
    pack = tmp_path / "house.yaml"
    pack.write_text(f"{HEAD}{RULE}{slip}\n")
    with pytest.raises(PitcheckError) as caught:
        load_rulebook([pack])
    (line,) = str(caught.value).splitlines()
    assert line.startswith(f"{pack}:18: ")
    assert said in line


def test_a_rule_in_plain_words(tmp_path):
    flag_when = {
        "any": [
            {"total": {"more_than": 5000}},
            {"not": {"largest_leg": {"at_most": {"times": 2.5, "of": "smallest_leg"}}}},
        ],
        "time": {"after": "15:00"},
    }
    pack = write_pack(
        tmp_path, rule("r", "groups", flag_when, {"trade_type": "Block", "account": {"none_of": [1, "B"]}})
    )
    assert typed_rule(load_rulebook([pack]).rules["house.r"].versions[0]).describe() == (
        "Looks at each group of trades where the trade type is block and the account is none of [1, B], and flags it "
        "if (the total is more than 5,000 or the largest leg is more than 2.5 times the smallest leg) and the time is "
        "after 15:00:00."
    )
