"""The dataset wizard, and the view of a SIARD file."""
