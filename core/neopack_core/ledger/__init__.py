"""What was sent, and what the archive answered: one SQLite file in the user's data folder."""
