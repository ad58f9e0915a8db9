"""Finds the files behind the paths that a user names."""
