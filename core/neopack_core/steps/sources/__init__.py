"""Turns what a clerk has at hand into records."""
