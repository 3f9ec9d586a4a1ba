"""Rules that turn records and finished media into findings."""
