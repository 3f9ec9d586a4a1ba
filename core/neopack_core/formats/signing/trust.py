"""What the clerk trusts: certificates and revocation lists, read from files."""

import re
from binascii import a2b_base64
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from neopack_core.formats.signing import certificates, revocation
from neopack_core.formats.signing.algorithms import has_issued
from neopack_core.model.settings import Settings
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message

Item = x509.Certificate | x509.CertificateRevocationList

_SUFFIXES = (".cer", ".crt", ".der", ".pem", ".p7b", ".p7c", ".crl", ".arl")
_LIMIT_BYTES = 100_000_000
_PEM_BODY = re.compile(rb"-----BEGIN ([A-Z0-9 ]+)-----([^-]*)-----END")
_BARE_BASE64 = re.compile(rb"\s*MI[A-Za-z0-9+/=\s]+")


@dataclass(frozen=True, slots=True)
class Trust:
    """All in DER. Only ``anchors`` are trusted: ``authorities`` merely help to reach one."""

    anchors: tuple[bytes, ...] = ()
    authorities: tuple[bytes, ...] = ()
    lists: tuple[bytes, ...] = ()


def store_directory() -> Path:
    return data_directory() / "trust"


def load_trust(settings: Settings, named: Sequence[Path] = ()) -> Trust:
    """What was imported, what the settings name and what is ``named`` for this run, together.

    Roots are anchors. So is any other certificate that the user names, unless its issuer is there too.
    """
    chosen = [item for path in (*settings.signing.trust, *named) for item in read_items(path)]
    # A damaged import is refused, not skipped: without its root, every signer would pass with a warning.
    items = [*(item for path in stored_files() for item in read_items(path)), *chosen]
    held = list(dict.fromkeys(item for item in items if isinstance(item, x509.Certificate)))
    anchors = [
        each
        for each in held
        if certificates.is_root(each)
        or (any(each == item for item in chosen) and not any(has_issued(other, each) for other in held))
    ]
    return Trust(
        tuple(map(der, anchors)),
        tuple(der(each) for each in held if each not in anchors),
        tuple(dict.fromkeys(der(item) for item in items if not isinstance(item, x509.Certificate))),
    )


def stored_files() -> list[Path]:
    return _files_in(store_directory()) if store_directory().is_dir() else []


def der(item: Item) -> bytes:
    return item.public_bytes(Encoding.DER)


def read_items(path: Path) -> list[Item]:
    """The certificates and lists in a file (DER, PEM, base64 or PKCS#7) or a folder. Refuses one that has none."""
    if path.is_dir():
        items = [item for file in _files_in(path) for item in read_items(file)]
    else:
        items = parse_items(files.read_bytes(path, _LIMIT_BYTES))
    if not items:
        raise Refusal("trust-unreadable", path, Message("trust.unreadable", path=path))
    return items


def parse_items(data: bytes) -> list[Item]:
    """None at all if any is damaged, so that half a file is never taken for the whole."""
    try:
        return [item for blob in _blobs(data) for item in _from_der(blob)]
    except certificates.MALFORMED:
        return []


def as_ascii(data: bytes) -> bytes:
    """Text that Notepad or PowerShell may have saved as UTF-16. DER stays as it is."""
    if data.startswith(b"\x30") and data[1:2] >= b"\x80":
        return data
    return data.translate(None, b"\0\x1a" + bytes(range(0x80, 0x100)))


def _blobs(data: bytes) -> Iterable[bytes]:
    text = as_ascii(data)
    if b"-----BEGIN" in text:
        blocks = [(name, body) for name, body in _PEM_BODY.findall(text) if not re.search(b"KEY|PARAM", name)]
        if len(blocks) != len(re.findall(rb"-----BEGIN (?![A-Z ]*(?:KEY|PARAM))", text)):
            raise ValueError("a block has no end")
        return [a2b_base64(body) for _, body in blocks]
    return [a2b_base64(text) if _BARE_BASE64.fullmatch(text) else data]


def _from_der(data: bytes) -> Sequence[Item]:
    with suppress(ValueError):
        return [certificates.load(data)]
    with suppress(ValueError):
        return [revocation.load(data)]
    return [certificates.load(der(each)) for each in pkcs7.load_der_pkcs7_certificates(data)]


def _files_in(directory: Path) -> list[Path]:
    return sorted(p for p in directory.iterdir() if p.suffix.lower() in _SUFFIXES and not p.name.startswith("._"))
