"""Opens a key file: PKCS#12, or PEM with the key and its certificates."""

from collections.abc import Sequence
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import pkcs12

from neopack_core import files
from neopack_core.findings import Refusal
from neopack_core.messages import Message
from neopack_core.signing.keys import SigningKey

PASSWORD_NEEDED = "password-needed"

_LIMIT_BYTES = 1_000_000
# A PKCS#12 file starts with its version, 3, and the identifier of PKCS#7 data.
_PKCS12_MARKS = (b"\x02\x01\x03", bytes.fromhex("06092a864886f70d010701"))


def load_key(path: Path, password: str = "") -> SigningKey:
    """Refuses with the code PASSWORD_NEEDED if the file is locked and no password was given."""
    data = files.read_bytes(path, _LIMIT_BYTES)
    if b"-----BEGIN" in data:
        key, held = _open_pem(data, password, path)
    elif all(mark in data[:40] for mark in _PKCS12_MARKS):
        key, held = _open_pkcs12(data, password, path)
    else:
        raise _refusal("key-unreadable", "keys.unreadable", path)
    if not isinstance(key, rsa.RSAPrivateKey):
        raise _refusal("key-not-rsa", "keys.not_rsa", path)
    if not held:
        raise _refusal("key-no-certificate", "keys.no_certificate", path)
    own = next((certificate for certificate in held if certificate.public_key() == key.public_key()), None)
    if own is None:
        raise _refusal("key-mismatch", "keys.mismatch", path)
    return SigningKey(path, key, own, _chain(own, held))


def _refusal(code: str, key: str, path: Path) -> Refusal:
    return Refusal(code, path, Message(key, path=path))


def _locked(password: str, path: Path) -> Refusal:
    if password:
        return _refusal("wrong-password", "keys.wrong_password", path)
    return _refusal(PASSWORD_NEEDED, "keys.password_needed", path)


def _open_pkcs12(data: bytes, password: str, path: Path) -> tuple[PrivateKeyTypes, list[x509.Certificate]]:
    for attempt in (password.encode("utf-8"), None):
        try:
            key, own, others = pkcs12.load_key_and_certificates(data, attempt)
        except (ValueError, UnsupportedAlgorithm) as failure:
            if "deserialize" in str(failure) or isinstance(failure, UnsupportedAlgorithm):
                raise _refusal("key-unreadable", "keys.unreadable", path) from failure
            continue
        if key is None:
            raise _refusal("key-unreadable", "keys.unreadable", path)
        return key, [own, *others] if own else others
    raise _locked(password, path)


def _open_pem(data: bytes, password: str, path: Path) -> tuple[PrivateKeyTypes, list[x509.Certificate]]:
    is_locked = b"ENCRYPTED" in data
    if is_locked and not password:
        raise _locked(password, path)
    try:
        held = x509.load_pem_x509_certificates(data) if b"BEGIN CERTIFICATE" in data else []
        return serialization.load_pem_private_key(data, password.encode("utf-8") if is_locked else None), held
    except (ValueError, TypeError, UnsupportedAlgorithm) as failure:
        raise _locked(password, path) if is_locked else _refusal("key-unreadable", "keys.unreadable", path) from failure


def _chain(own: x509.Certificate, held: Sequence[x509.Certificate]) -> tuple[x509.Certificate, ...]:
    links = [own]
    while issuer := next((c for c in held if c.subject == links[-1].issuer and c not in links), None):
        links.append(issuer)
    return tuple(links[1:])
