"""From a live database to a SIARD 2.1 file."""
