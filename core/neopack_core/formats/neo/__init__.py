"""One NEO package (NAK 31): writing, reading and verifying it."""
