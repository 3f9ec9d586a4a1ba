"""Media: their sizes, what goes on each, and where it lies."""
