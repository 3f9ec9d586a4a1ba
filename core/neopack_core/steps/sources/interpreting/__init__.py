"""Turns an entry's text into a folder and a record."""
