"""Signatures, versions, revising, and the settings that concern the archive."""
