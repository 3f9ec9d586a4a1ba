"""Reads PDF, and makes PDF/A-1b of it."""
