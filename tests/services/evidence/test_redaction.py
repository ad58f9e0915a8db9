import pytest

from checker._services.evidence.redaction import Redactor


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("acme_fund.csv", "*.csv"),
        ("Acme Fund II and Acme Fund", "Acme Fund II and *"),
        ("Acme Funding", "Acme Funding"),
        ("it is IT", "it is *"),
        ("350 held 1,350", "* held 1,350"),
        ("a 7 A", "a 7 A"),
    ],
)
def test_whole_names_are_removed_and_our_own_are_not(text, expected):
    redactor = Redactor(["Acme Fund", "Acme Fund II", "IT", "350", "7", "A"], ours=["Acme Fund II"])
    assert redactor.redact(text, placeholder="*") == expected
