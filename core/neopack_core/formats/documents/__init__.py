"""What is in a record's files: their kind, their state and their text, and their pages as PDF/A-1b."""
