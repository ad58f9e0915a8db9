import pytest


def slow_after(quick, cases):
    """Marks all but the first few cases as slow, for a test in which each one starts the engine."""
    rows = (case if isinstance(case, tuple) else (case,) for case in cases)
    return [pytest.param(*row, marks=() if n < quick else pytest.mark.slow) for n, row in enumerate(rows)]
