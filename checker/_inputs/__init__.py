"""Reads users' files into typed tables. Each row keeps its file and line."""
