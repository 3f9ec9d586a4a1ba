"""Looks inside the files for what the archive must not be given: viruses, and personal numbers in open records."""
