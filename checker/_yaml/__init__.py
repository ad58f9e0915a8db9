"""YAML that people write by hand (packs, config), read with its line numbers and checked against a schema."""
