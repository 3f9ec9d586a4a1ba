"""Turns the SVG pages of a layout into PDF/A."""
