"""The ``neopack`` command."""

from neopack_core.cli.program import main

__all__ = ["main"]
