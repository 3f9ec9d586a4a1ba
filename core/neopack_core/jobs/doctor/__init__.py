"""The self-test: tries what this PC will need, with no record and no network."""
