"""Folders, records and components, their identifiers and code tables, and the settings, as frozen values."""
