"""The record model: folders, records, components, their identifiers and code tables."""
