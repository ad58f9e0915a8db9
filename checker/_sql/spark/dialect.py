"""Carries the checks' SQL from DuckDB's dialect to Spark's."""

from functools import lru_cache
from typing import Any

import sqlglot
from sqlglot import exp


@lru_cache(maxsize=1024)
def for_spark(query: str) -> str:
    """Returns the query in Spark's dialect."""
    tree = sqlglot.parse_one(query, read="duckdb")
    for node in reversed(list(tree.walk())):
        if (replacement := _rewrite(node)) is not None:
            node.replace(replacement)
    return tree.sql(dialect="spark", unsupported_level=sqlglot.ErrorLevel.RAISE)


def _call(name: str, *arguments: Any) -> exp.Anonymous:
    return exp.Anonymous(this=name, expressions=[argument.copy() for argument in arguments])


def _rewrite(node: Any) -> exp.Anonymous | None:
    """Returns Spark's form of a node that sqlglot would carry over with another meaning, or not at all."""
    if isinstance(node, exp.IntDiv):
        # Its own rendering goes through a double, which cannot hold an instant in nanoseconds.
        return _call("div", node.this, node.expression)
    if isinstance(node, exp.Anonymous) and node.name.lower() == "hash":
        return _call("xxhash64", *node.expressions)
    if isinstance(node, exp.Min) and (count := node.args.get("count")):
        every = _call("sort_array", _call("collect_list", node.this))
        return _call("slice", every, exp.Literal.number(1), count)
    return None
