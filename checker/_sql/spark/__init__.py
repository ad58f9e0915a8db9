"""Spark, for more rows than one machine holds. It runs the same queries as DuckDB."""
