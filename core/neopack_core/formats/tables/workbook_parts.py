"""The parts of a workbook that is a ZIP file, found however its writer spelled their names."""

import io
import posixpath
import zipfile
from collections.abc import Iterator

from lxml import etree

from neopack_core.plumbing.files import CHUNK_BYTES


class Parts:
    """``workbook`` is the name of the main part of an XLSX or XLSB file, and empty in any other."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {_key(entry.filename): entry for entry in self._archive.infolist()}
        self.size_bytes = sum(entry.file_size for entry in self._archive.infolist())
        named = (part for kind, part in self.related("").values() if kind == "officeDocument")
        self.workbook = next((part for part in (*named, "xl/workbook.xml", "xl/workbook.bin") if part in self), "")

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries

    def chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(self._entries[_key(part)]) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                yield chunk

    def elements(self, part: str, *names: str) -> Iterator[etree._Element]:
        """Each is dropped when the next is asked for."""
        tags = ["{*}" + name for name in names]
        with self._archive.open(self._entries[_key(part)]) as stream:
            for _, element in etree.iterparse(stream, tag=tags, resolve_entities=False, no_network=True):
                yield element
                element.clear()
                while element.getprevious() is not None and (parent := element.getparent()) is not None:
                    del parent[0]

    def targets(self, part: str) -> dict[str | None, tuple[str, str]]:
        """By a part's id for it: the kind of each thing that it refers to, and its address as written."""
        directory, name = posixpath.split(part)
        listing = posixpath.join(directory, "_rels", f"{name}.rels")
        links = self.elements(listing, "Relationship") if listing in self else ()
        return {link.get("Id"): (link.get("Type", "").rpartition("/")[2], link.get("Target", "")) for link in links}

    def related(self, part: str) -> dict[str | None, tuple[str, str]]:
        """The same, with each address as the name of a part."""
        return {
            key: (kind, posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/"))
            for key, (kind, target) in self.targets(part).items()
        }


def _key(name: str) -> str:
    return name.replace("\\", "/").lower()
