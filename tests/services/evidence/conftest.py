import pytest

from tests.services.evidence.firm import Firm


@pytest.fixture
def firm(tmp_path):
    return Firm(tmp_path)
