"""Decides which table a file holds, and which of its columns is which."""
