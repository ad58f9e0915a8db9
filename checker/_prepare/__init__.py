"""Turns the staged tables into the relations that the checks query."""
