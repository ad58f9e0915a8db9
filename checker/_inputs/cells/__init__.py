"""Types one column of cells. Python sees only a column's distinct values; the rows stay in Arrow."""
