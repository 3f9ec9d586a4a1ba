"""The files that ship with neopack: messages, schemas and icons."""

from pathlib import Path

ROOT = Path(__file__).parent
