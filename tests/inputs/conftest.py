from itertools import count

import pytest

from tests.inputs.helpers import read_folder


@pytest.fixture
def read(tmp_path):
    """Saves files, given by name and content, in a new folder, and reads that folder."""
    numbers = count()
    return lambda contents, **config: read_folder(tmp_path / str(next(numbers)), contents, **config)
