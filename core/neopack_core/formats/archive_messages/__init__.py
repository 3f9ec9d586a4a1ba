"""The text files that an agency and the archive exchange (NAK 29-2)."""
