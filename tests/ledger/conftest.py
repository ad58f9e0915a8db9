import pytest

from checker._ledger.verification import verify
from tests.ledger.firm import Firm


@pytest.fixture
def firm(tmp_path):
    """Whatever a test does through the ledger's functions, it must leave one file that verifies."""
    firm = Firm(tmp_path)
    yield firm
    if firm.ledger.exists():
        assert verify(firm.ledger).faults == ()
        assert [path.name for path in tmp_path.glob("ledger.db*")] == ["ledger.db"]
