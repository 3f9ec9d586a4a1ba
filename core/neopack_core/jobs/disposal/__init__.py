"""Which of its own copies the agency must destroy once the archive has accepted them (파기)."""
