"""Position limits as a pure model, with no SQL: whose positions count, and against which level."""
