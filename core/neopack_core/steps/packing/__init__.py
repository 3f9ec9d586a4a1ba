"""Plans the packages to the byte, writes and signs them, and reads them back."""
