"""Questions about one person on one date, answered from input files or from a ledger.

Each function takes a `Request` or a ledger's path, and returns a frozen dataclass that can be pickled.

    explanation.explain    what counts as the person's, and each position rule's arithmetic
    headroom.headroom      how much more it may buy or sell, and whether a proposed trade would pass
    subject.persons        who there is to ask about
    exports, text          either answer as JSON, or for a terminal

The arithmetic is that of `_limits`. These run on DuckDB alone, so their SQL need not suit Spark.
"""
