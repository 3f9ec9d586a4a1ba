"""Invented records and practice keys, to try neopack on."""
