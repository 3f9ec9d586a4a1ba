"""Opens a SIARD file for reading, and refuses one that is unsafe to read."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources.abc import Traversable
from pathlib import PurePath

from lxml import etree

from neopack_core.formats.siard.metadata_reader import read_metadata
from neopack_core.formats.siard.model import Database
from neopack_core.formats.siard.recognise import METADATA
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.safe_xml import local_name, parse_xml
from neopack_core.plumbing.text import decode_text

VERSIONS = ("1.0", "2.0", "2.1", "2.2")

# Deflate shrinks nothing but padding this far: rows that are all alike reach about 500 to 1.
MOST_INFLATION = 700
FREE_INFLATION_BYTES = 100_000_000
LARGEST_DESCRIPTION_BYTES = 100_000_000

_LEADS_OUTSIDE = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, UnicodeDecodeError, NotImplementedError)


def leads_outside(name: str) -> bool:
    return _LEADS_OUTSIDE.search(name) is not None


def inflates_too_far(size_bytes: int, stored_bytes: int) -> bool:
    return size_bytes > max(FREE_INFLATION_BYTES, MOST_INFLATION * stored_bytes)


class Archive:
    def __init__(self, file: Traversable, container: zipfile.ZipFile, size_bytes: int) -> None:
        self.file, self._container = file, container
        self.listed = container.infolist()
        self.entries = {entry.filename: entry for entry in self.listed}
        self._refuse_unsafe(size_bytes)
        if METADATA not in self.entries:
            raise Refusal("P_4.2-5", file, Message("siard.missing_entry", name=METADATA))
        self.metadata = self.document(METADATA, "M_5.0-1")
        self.database = read_metadata(self.metadata)
        if local_name(self.metadata) != "siardArchive" or self.database.version not in VERSIONS:
            raise Refusal("M_5.1-1", file, Message("siard.version", version=self.database.version or "?"))

    def _refuse_unsafe(self, size_bytes: int) -> None:
        for entry in self.listed:
            name = entry.filename
            if leads_outside(name):
                raise Refusal("P_4.2-6", self.file, Message("siard.leads_outside", name=name))
            if entry.flag_bits & 1:
                raise Refusal("G_4.1-3", self.file, Message("siard.encrypted", name=name))
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Refusal("G_4.1-2", self.file, Message("siard.compression", name=name))
            self._refuse_inflation(name, entry.file_size, entry.compress_size)
        self._refuse_inflation(self.file.name, sum(entry.file_size for entry in self.listed), size_bytes)

    def _refuse_inflation(self, name: str, size_bytes: int, stored_bytes: int) -> None:
        if inflates_too_far(size_bytes, stored_bytes):
            message = Message("siard.inflates", name=name, size=size_text(size_bytes), times=MOST_INFLATION)
            raise Refusal("limit", self.file, message)

    def chunks(self, name: str, size_bytes: int = CHUNK_BYTES) -> Iterator[bytes]:
        """An entry's content. zipfile stops at the size that the directory declares, and checks the CRC."""
        if name not in self.entries:
            raise Refusal("P_4.3-1", self.file, Message("siard.missing_entry", name=name))
        try:
            if self.entries[name].header_offset < 0:
                raise zipfile.BadZipFile(name)
            with self._container.open(name) as stream:
                while chunk := stream.read(size_bytes):
                    yield chunk
        except _DAMAGE as failure:
            raise Refusal("G_4.1-1", self.file, Message("siard.damaged_entry", name=name)) from failure

    def document(self, name: str, code: str) -> etree._Element:
        """Metadata or a schema. ``code`` is the requirement that it breaks by not being XML."""
        if (size := self.entries[name].file_size) > LARGEST_DESCRIPTION_BYTES:
            limit = size_text(LARGEST_DESCRIPTION_BYTES)
            raise Refusal("limit", self.file, Message("common.too_large", path=name, size=size_text(size), limit=limit))
        data = b"".join(self.chunks(name))
        try:
            return parse_xml(decode_text(data, PurePath(name)), name)
        except Refusal as refusal:
            raise Refusal(code, self.file, refusal.finding.message) from refusal


@contextmanager
def open_archive(file: Traversable) -> Iterator[Archive]:
    with file.open("rb") as stream:
        size_bytes = stream.seek(0, 2)
        try:
            container = zipfile.ZipFile(stream)
        except (*_DAMAGE, ValueError) as failure:
            raise Refusal("G_4.1-1", file, Message("siard.not_a_zip", path=file)) from failure
        with container:
            yield Archive(file, container, size_bytes)


def describe(file: Traversable) -> Database:
    """What the archive says it holds. No row is read."""
    with open_archive(file) as archive:
        return archive.database
