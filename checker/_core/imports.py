"""pyarrow and DuckDB import pandas whenever they can, which costs a second. The command does without it."""

import sys


class _NoPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the pitcheck command does not load pandas", name=name)


def block_pandas() -> None:
    sys.meta_path.insert(0, _NoPandas())


def allow_pandas() -> None:
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, _NoPandas)]
