"""The ZIP files that HWPX, ODT and Office documents are."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO


def opened(source: Path | IO[bytes]) -> zipfile.ZipFile:
    """Programs on Windows may name the parts with backslashes, which Python mends there and nowhere else."""
    archive = zipfile.ZipFile(source)
    for entry in archive.infolist():
        entry.filename = entry.filename.replace("\\", "/")
        archive.NameToInfo[entry.filename] = entry
    return archive


def edited(content: bytes, parts: str, edit: Callable[[bytes], bytes]) -> bytes:
    """``parts`` is a pattern for the names of those to edit."""
    with opened(io.BytesIO(content)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in dict.fromkeys(old.namelist()):
            new.writestr(name, edit(old.read(name)) if re.fullmatch(parts, name) else old.read(name))
    return stream.getvalue()


def with_slashes(content: bytes) -> bytes:
    """For a converter that finds no part behind a backslash. Any other content stays as it is."""
    if not content.startswith(b"PK"):
        return content
    with opened(io.BytesIO(content)) as archive:
        is_plain = all(entry.filename == entry.orig_filename for entry in archive.infolist())
    return content if is_plain else edited(content, "", bytes)
