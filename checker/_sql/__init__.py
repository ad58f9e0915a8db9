"""The database interface, and its two engines: DuckDB and Spark."""
