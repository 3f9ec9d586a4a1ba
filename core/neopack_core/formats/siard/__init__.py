"""The SIARD format (NAK 35, Annex B). Nothing here needs a database driver."""
