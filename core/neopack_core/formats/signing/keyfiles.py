"""Opens a key file: PKCS#12, PEM, or a GPKI or NPKI key with its certificate beside it."""

import re
from binascii import a2b_base64
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from cryptography import x509
from cryptography.exceptions import InternalError, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import pkcs12

from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.keys import SigningKey
from neopack_core.formats.signing.standing import find_chains
from neopack_core.formats.signing.trust import Trust, as_ascii, parse_items
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold

PASSWORD_NEEDED = "password-needed"

T = TypeVar("T")

_LIMIT_BYTES = 1_000_000
_NO_TRUST = Trust()
# A PKCS#12 file starts with its version, 3, and the identifier of PKCS#7 data.
_PKCS12_MARKS = (b"\x02\x01\x03", bytes.fromhex("06092a864886f70d010701"))
_KCDSA_MARKS = (bytes.fromhex("06082a831a8c9a440101"), bytes.fromhex("06082a831a8c9a440115"))
_PEM_KEY = re.compile(rb"-----BEGIN ([A-Z ]*)PRIVATE KEY-----(.*?)-----END [A-Z ]*PRIVATE KEY-----", re.DOTALL)
_CERTIFICATE_SUFFIXES = (".cer", ".der", ".crt", ".pem")
_FAILURES = (*certificates.MALFORMED, InternalError)


def load_key(path: Path, password: str = "", trust: Trust = _NO_TRUST) -> SigningKey:
    """``path`` may be either file of a pair. ``trust`` supplies the issuers and the lists that the file lacks.

    Refuses with the code PASSWORD_NEEDED if the file is locked and no password was given.
    """
    data = read_key_file(path)
    if all(mark in data[:40] for mark in _PKCS12_MARKS):
        key, held = _open_pkcs12(data, password, path)
    else:
        held = certificates_in(data)
        if held and not _PEM_KEY.search(as_ascii(data)) and (beside := key_beside(path)):
            path, data = beside, read_key_file(beside)
        key = _open_key(data, password, path)
        if not held and (beside := certificate_beside(path)):
            held = certificates_in(read_key_file(beside))
    if not isinstance(key, rsa.RSAPrivateKey):
        raise _refusal("key-not-rsa", "keys.not_rsa", path)
    if not held:
        raise _refusal("key-no-certificate", "keys.no_certificate", path)
    own = [certificate for certificate in held if _is_of(certificate, key)]
    if not own:
        raise _refusal("key-mismatch", "keys.mismatch", path)
    newest = max(own, key=lambda certificate: certificate.not_valid_after_utc)
    chain = find_chains(newest, trust, tuple(map(certificates.der, held)))[0]
    return SigningKey(path, key, newest, chain[1:], trust)


def read_key_file(path: Path) -> bytes:
    return files.read_bytes(path, _LIMIT_BYTES)


def certificates_in(data: bytes) -> list[x509.Certificate]:
    return [item for item in parse_items(data) if isinstance(item, x509.Certificate)]


def certificate_beside(key_file: Path) -> Path | None:
    """``X_sig.cer`` for ``X_sig.key``, and ``signCert.der`` for ``signPri.key``, in either case of letters."""
    stem = key_file.stem.lower()
    stems = (re.sub("pri$", "cert", stem), stem)
    return _beside(key_file, [each + suffix for each in stems for suffix in _CERTIFICATE_SUFFIXES])


def key_beside(certificate_file: Path) -> Path | None:
    stem = certificate_file.stem.lower()
    return _beside(certificate_file, [re.sub("cert$", "pri", stem) + ".key", stem + ".key"])


def _beside(path: Path, names: list[str]) -> Path | None:
    present = {fold(entry.name): entry for entry in path.parent.iterdir() if entry.name != path.name}
    return next((present[fold(name)] for name in names if fold(name) in present), None)


def _is_of(certificate: x509.Certificate, key: rsa.RSAPrivateKey) -> bool:
    try:
        return certificate.public_key() == key.public_key()
    except certificates.MALFORMED:
        return False


def _refusal(code: str, key: str, path: Path) -> Refusal:
    return Refusal(code, path, Message(key, path=path))


def _unreadable(path: Path) -> Refusal:
    return _refusal("key-unreadable", "keys.unreadable", path)


def _spellings(password: str) -> Iterator[bytes]:
    """Korean tools take a password with Hangul in the code page of Windows."""
    yield password.encode("utf-8", "replace")
    if not password.isascii():
        yield password.encode("cp949", "replace")


def _unlock(attempt: Callable[[bytes], T], password: str, path: Path) -> T:
    if not password:
        raise _refusal(PASSWORD_NEEDED, "keys.password_needed", path)
    for spelling in _spellings(password):
        with suppress(*_FAILURES):
            return attempt(spelling)
    raise _refusal("wrong-password", "keys.wrong_password", path)


def _open_pkcs12(data: bytes, password: str, path: Path) -> tuple[PrivateKeyTypes, list[x509.Certificate]]:
    def attempt(spelling: bytes | None) -> tuple[PrivateKeyTypes, list[x509.Certificate]]:
        try:
            key, own, others = pkcs12.load_key_and_certificates(data, spelling)
        except _FAILURES as failure:
            if "password" in str(failure):
                raise
            raise _unreadable(path) from None
        if key is None:
            raise _unreadable(path)
        return key, [each for held in (own, *others) if held for each in certificates_in(certificates.der(held))]

    for unlocked in (None, b""):
        with suppress(*_FAILURES):
            return attempt(unlocked)
    return _unlock(attempt, password, path)


def _open_key(data: bytes, password: str, path: Path) -> PrivateKeyTypes:
    try:
        if pem := _PEM_KEY.search(as_ascii(data)):
            if b"Proc-Type" in pem[2]:
                return _unlock(lambda spelling: serialization.load_pem_private_key(pem[0], spelling), password, path)
            data = a2b_base64(pem[2])
        with suppress(*_FAILURES):
            return _from_der(data, path)
        return _open_locked(data, password, path)
    except _FAILURES:
        raise _unreadable(path) from None


def _open_locked(der: bytes, password: str, path: Path) -> PrivateKeyTypes:
    from neopack_core.formats.signing import pkcs8

    try:
        locked = pkcs8.read_locked(der)
    except pkcs8.MissingCipher as missing:
        raise Refusal("key-cipher", path, Message("keys.no_cipher", path=path, cipher=str(missing))) from None
    if locked.cipher:
        return _unlock(lambda spelling: _from_der(locked.decrypt(spelling), path), password, path)

    def attempt(spelling: bytes) -> PrivateKeyTypes:
        try:
            return serialization.load_der_private_key(der, spelling)
        except (ValueError, UnsupportedAlgorithm) as failure:
            if re.search("unknown|unsupported|not supported", str(failure).partition("may be")[0], re.IGNORECASE):
                raise Refusal("key-cipher", path, Message("keys.no_cipher", path=path, cipher=locked.scheme)) from None
            raise

    return _unlock(attempt, password, path)


def _from_der(der: bytes, path: Path) -> PrivateKeyTypes:
    if any(oid in der[:32] for oid in _KCDSA_MARKS):
        raise _refusal("key-not-rsa", "keys.not_rsa", path)
    return serialization.load_der_private_key(der, None)
