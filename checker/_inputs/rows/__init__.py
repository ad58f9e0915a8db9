"""Types a batch of rows, and sets apart those that are rejected or are not data."""
