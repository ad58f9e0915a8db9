"""Keeps pandas out of the command: pyarrow and DuckDB import it whenever they can, which costs a second."""

import sys


class _NoPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the pitcheck command does not load pandas", name=name)


def block_pandas() -> None:
    """Makes any later import of pandas fail, as if it were not installed."""
    sys.meta_path.insert(0, _NoPandas())


def allow_pandas() -> None:
    """Undoes `block_pandas`."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, _NoPandas)]
