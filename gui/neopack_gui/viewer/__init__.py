"""The viewer: what a package, a medium or a set of records holds."""
