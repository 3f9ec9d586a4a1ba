"""Hancom's HWP and HWPX."""
