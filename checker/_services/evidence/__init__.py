"""Bundles of evidence: cut from the ledger, and replayed anywhere."""
