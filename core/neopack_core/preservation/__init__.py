"""File formats, and the state of files."""
