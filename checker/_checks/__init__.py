"""The kinds of test that a rule can be. Each module here that has `KINDS` adds those kinds.

A kind is SQL over the relations that `run.Run` lists. A rule's figures reach it as rows of a table, never as text
in the query. The SQL is DuckDB's, kept to what sqlglot can carry to Spark: no division of decimals, no ASOF join,
and no reliance on the order of nulls.
"""
