"""The kinds of test that a rule can be.

A kind is a subclass of `kind.Kind`, listed in `registry.KINDS`. It takes a frozen `context.RunContext` and returns an
`evaluation.Evaluation`. A rule's figures reach its SQL as the rows of a table, never as text in the query.
"""
