"""Decides each criterion for every finding.

The rule engine has no exact numbers and would read a name as a pattern of its own, so it is told only the answers.
"""

import operator
from collections.abc import Callable
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from checker._result.result import Result
from checker._services.triage.rules import BOUNDS, Criterion

Flags = NDArray[np.bool_]

_COMPARE = dict(zip(BOUNDS, (operator.gt, operator.ge, operator.lt, operator.le), strict=True))
_COLUMNS = {"authority": "version", "account": "accounts"}


def matches(text: str, pattern: str) -> bool:
    """Returns whether the text matches a pattern in which only * is special."""
    return fnmatchcase(text, pattern.replace("[", "[[]").replace("?", "[?]"))


class CriterionEvaluator:
    """An evaluator of criteria over a result's findings.

    Python sees each distinct value of a field once for a criterion, however many findings have it.
    """

    def __init__(self, result: Result) -> None:
        self._result = result
        self._distinct = cache(self._encode)

    def meets(self, criterion: Criterion) -> Flags:
        """Returns, for each finding, whether it meets the criterion."""
        values, indexes, rows = self._distinct(criterion.field)
        holds = _bounds_test(criterion) if criterion.bounds else _name_test(criterion)
        answers = np.array([value is not None and holds(value) for value in values], bool)
        met = np.zeros(len(self._result.findings), bool)
        met[rows[answers[indexes]]] = True
        return met

    def _encode(self, field: str) -> tuple[list[str | None], NDArray[np.int64], NDArray[np.int64]]:
        """Returns a field's distinct values and, for each cell, its index among them and its finding's row."""
        findings = self._result.findings
        if field == "percent_of_threshold":
            cells = pc.binary_join_element_wise(*findings.columns("observed", "threshold").columns, " ")
        else:
            cells = findings.columns(_COLUMNS.get(field, field)).column(0)
        cells, rows = cells.combine_chunks(), np.arange(len(findings))
        if pa.types.is_list(cells.type):
            cells, rows = pc.list_flatten(cells), pc.list_parent_indices(cells).to_numpy()
        encoded = cells.dictionary_encode(null_encoding="encode")
        values = [None if value is None else str(value) for value in encoded.dictionary.to_pylist()]
        if field == "authority":
            rules = self._result.rules
            values = [rules[key].authority if key is not None and key in rules else None for key in values]
        return values, encoded.indices.to_numpy(), rows


def _name_test(criterion: Criterion) -> Callable[[str], bool]:
    names, patterns = set(criterion.names), [name for name in criterion.names if "*" in name]
    return lambda text: text in names or any(matches(text, pattern) for pattern in patterns)


def _bounds_test(criterion: Criterion) -> Callable[[str], bool]:
    bounds = [(_COMPARE[bound], Fraction(figure)) for bound, figure in criterion.bounds]

    def holds(text: str) -> bool:
        size, *whole = (abs(Fraction(number)) for number in text.split())
        if whole:
            # Multiplied across, since a threshold may be zero.
            return all(compare(100 * size, figure * whole[0]) for compare, figure in bounds)
        return all(compare(size, figure) for compare, figure in bounds)

    return holds
