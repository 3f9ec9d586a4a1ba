"""Putting finished media on discs and sticks, and reading them back."""
