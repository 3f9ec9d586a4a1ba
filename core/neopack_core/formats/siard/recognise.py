"""Tells a SIARD file from anything else, cheaply."""

import zipfile
from importlib.resources.abc import Traversable

METADATA = "header/metadata.xml"


def is_siard(file: Traversable) -> bool:
    """By its extension, so that a damaged one is still reported as SIARD, or else by its content."""
    if not file.is_file():
        return False
    if file.name.lower().endswith(".siard"):
        return True
    try:
        with file.open("rb") as stream:
            if stream.read(2) != b"PK":
                return False
            with zipfile.ZipFile(stream) as archive:
                return METADATA in archive.namelist()
    except (OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
