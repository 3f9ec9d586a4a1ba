"""Everything of neopack but its windows."""

__version__ = "0.1.0"
