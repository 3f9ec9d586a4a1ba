"""Administrative datasets (NAK 35): the management table, and databases as SIARD archives."""
