"""Turns the staged tables into the relations that the checks query.

Each step takes the handles that it reads, and returns those that it creates with any gaps and notices that it found.
`_engine/pipeline.py` calls them in order.
"""
