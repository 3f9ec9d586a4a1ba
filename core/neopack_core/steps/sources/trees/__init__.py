"""Plain directories and shared drives."""
