"""The conversation with the archive: reports, replies and resending."""
