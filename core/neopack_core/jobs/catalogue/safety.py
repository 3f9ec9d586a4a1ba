"""Tells a file's format by its content, and finds what Articles 7 and 9 forbid: compression, encryption and macros."""

import re
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

from neopack_core.formats.tables import reading as tables
from neopack_core.formats.tables import xls_records
from neopack_core.jobs.catalogue.dbf_reader import is_dbf
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import likely_encodings

OTHER = "other"

_PACKED = (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"MSCF")
_ENCIPHERED = (b"Salted__", b"-----BEGIN PGP MESSAGE", b"age-encryption.org")
_MACRO_PART = re.compile(r"vbaproject|macrosheets/|activex/|jdedata\.bin|^basic/", re.IGNORECASE)
_WEB_PAGE = re.compile(r"<(!doctype html|html|meta|body)[\s>]|<table[\s>].*<tr[\s>]", re.IGNORECASE | re.DOTALL)


def sniff(path: Path) -> str:
    """One of the four formats of Article 6, or OTHER. Refuses what is compressed or encrypted."""
    with path.open("rb") as stream:
        head = stream.read(8192)
    if head.startswith(_ENCIPHERED):
        raise Refusal("encrypted", path, Message("catalogue.encrypted", path=path))
    if head.startswith(b"PK\x03\x04"):
        names = _entries(path)
        if "xl/workbook.xml" in names:
            return "xlsx"
        if not names or {"[Content_Types].xml", "mimetype"} & set(names):  # damaged, or another office document
            return OTHER
    if head.startswith((b"PK\x03\x04", *_PACKED)):
        raise Refusal("compressed", path, Message("catalogue.compressed", path=path))
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if is_dbf(head):
        return "dbf"
    text = head.removeprefix("\ufeff".encode("gb18030")).decode(likely_encodings(head, ())[0], "replace")
    return "xml" if text.lstrip().startswith("<") and not _WEB_PAGE.search(text) else OTHER


def find_macros(path: Path, format_name: str) -> list[Finding]:
    found = any(map(_MACRO_PART.search, _entries(path))) if format_name in ("xlsx", OTHER) else False
    if format_name == "xls":
        data = files.read_bytes(path, tables.LIMIT_BYTES)
        try:
            found = xls_records.has_macros(data)
        except (OSError, ValueError, LookupError, struct.error) as failure:
            raise Refusal("damaged", path, Message("catalogue.damaged", path=path)) from failure
    return [error("macros", path, Message("catalogue.macros", path=path))] if found else []


def _entries(path: Path) -> list[str]:
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(path) as archive:
        return archive.namelist()
    return []
