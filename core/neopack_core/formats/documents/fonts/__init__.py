"""The fonts with which pages are drawn, and their embedding."""
