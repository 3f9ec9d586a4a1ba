"""Key files, certificates and signatures."""
