"""Files downloaded from an office system, and the rows of its export that they belong to."""
