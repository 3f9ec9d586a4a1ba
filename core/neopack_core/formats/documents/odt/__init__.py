"""Lays out OpenDocument text (ODT) without an office suite. Lengths are in pixels of 1/96 inch."""
