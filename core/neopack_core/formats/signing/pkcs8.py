"""Decrypts the private keys of GPKI and NPKI: PKCS#8 under the Korean ciphers, which OpenSSL's defaults lack."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

from asn1crypto import core
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.decrepit.ciphers.algorithms import SEED
from cryptography.hazmat.primitives.ciphers import Cipher, modes

from neopack_core.formats.signing import aria

_SEED_WITH_SHA1, _SEED_CBC = "1.2.410.200004.1.15", "1.2.410.200004.1.4"
_PBES2, _PBKDF2 = "1.2.840.113549.1.5.13", "1.2.840.113549.1.5.12"
_FIXED_IV = b"0123456789012345"
_BLOCK_BYTES = 16
# Real keys have a few thousand. A damaged count must not keep the clerk waiting for hours.
_MOST_ITERATIONS = 2_000_000

_HMACS = {f"1.2.840.113549.2.{n}": name for n, name in enumerate(("sha1", "sha224", "sha256", "sha384", "sha512"), 7)}
# Each cipher's name, and the length of its key in bytes.
_CIPHERS = {
    _SEED_CBC: ("SEED", 16),
    "1.2.410.200046.1.1.2": ("ARIA", 16),
    "1.2.410.200046.1.1.7": ("ARIA", 24),
    "1.2.410.200046.1.1.12": ("ARIA", 32),
}


class MissingCipher(Exception):
    """Its argument is the cipher's name."""


@dataclass(frozen=True, slots=True)
class LockedKey:
    """``cipher`` is "" under a scheme that is not Korean, and ``scheme`` is then the OID of that scheme or cipher."""

    scheme: str
    cipher: str = ""
    derive: Callable[[bytes], tuple[bytes, bytes]] | None = None
    data: bytes = b""

    def decrypt(self, password: bytes) -> bytes:
        """Plain PKCS#8. Raises ValueError for most wrong passwords, and gives nonsense for the rest."""
        assert self.derive
        plain = (aria.decrypt_cbc if self.cipher == "ARIA" else _seed)(*self.derive(password), self.data)
        if not 1 <= plain[-1] <= _BLOCK_BYTES or not plain.endswith(plain[-1:] * plain[-1]):
            raise ValueError("bad padding")
        return plain[: -plain[-1]]


def read_locked(der: bytes) -> LockedKey:
    """Raises one of certificates.MALFORMED for what is not an EncryptedPrivateKeyInfo, and MissingCipher."""
    info = core.Sequence.load(der)
    scheme, parameters, data = info[0][0].dotted, info[0][1], info[1].native
    if not isinstance(data, bytes) or not data:
        raise ValueError("no encrypted data")
    if scheme == _PBES2:
        locked = _under_pbes2(parameters, data)
    else:
        salt, count = _salt_and_count(parameters)
        if scheme not in (_SEED_WITH_SHA1, _SEED_CBC):
            return LockedKey(scheme)
        locked = LockedKey(scheme, "SEED", lambda password: _pbkdf1(scheme, password, salt, count), data)
    if locked.cipher and len(data) % _BLOCK_BYTES:
        raise ValueError("not whole blocks")
    if locked.cipher == "SEED":  # a missing cipher is named before a password is asked for
        _seed(bytes(16), _FIXED_IV, bytes(_BLOCK_BYTES))
    return locked


def _under_pbes2(parameters: core.Sequence, data: bytes) -> LockedKey:
    derivation, encryption = parameters[0], parameters[1]
    if derivation[0].dotted != _PBKDF2:
        return LockedKey(derivation[0].dotted)
    salt, count = _salt_and_count(derivation[1])
    if encryption[0].dotted not in _CIPHERS:
        return LockedKey(encryption[0].dotted)
    cipher, key_bytes = _CIPHERS[encryption[0].dotted]
    last = derivation[1][len(derivation[1]) - 1]
    hash_name = _HMACS[last[0].dotted] if isinstance(last, core.Sequence) else "sha1"
    iv = encryption[1].native
    if not isinstance(iv, bytes) or len(iv) != _BLOCK_BYTES:
        raise ValueError("bad IV")
    return LockedKey(
        _PBES2, cipher, lambda password: (hashlib.pbkdf2_hmac(hash_name, password, salt, count, key_bytes), iv), data
    )


def _salt_and_count(parameters: core.Sequence) -> tuple[bytes, int]:
    salt, count = parameters[0].native, parameters[1].native
    if not (isinstance(salt, bytes) and isinstance(count, int) and 0 < count <= _MOST_ITERATIONS):
        raise ValueError("bad salt or iteration count")
    return salt, count


def _pbkdf1(scheme: str, password: bytes, salt: bytes, count: int) -> tuple[bytes, bytes]:
    derived = password + salt
    for _ in range(count):
        derived = hashlib.sha1(derived).digest()
    return derived[:16], hashlib.sha1(derived[16:]).digest()[:16] if scheme == _SEED_WITH_SHA1 else _FIXED_IV


def available_ciphers() -> dict[str, bool]:
    """Whether each of the Korean ciphers works here, by an example from RFC 4269 and from RFC 5794."""
    found, counted = {}, bytes(range(16))
    for name, decrypt, key, block, plain in (
        ("SEED", _seed, bytes(16), "5ebac6e0054e166819aff1cc6d346cdb", counted.hex()),
        ("ARIA", aria.decrypt_cbc, counted, "d718fbd6ab644c739da95f3be6451778", "00112233445566778899aabbccddeeff"),
    ):
        try:
            found[name] = decrypt(key, bytes(16), bytes.fromhex(block)).hex() == plain
        except MissingCipher:
            found[name] = False
    return found


def _seed(key: bytes, iv: bytes, data: bytes) -> bytes:
    try:
        decryptor = Cipher(SEED(key), modes.CBC(iv)).decryptor()
    except UnsupportedAlgorithm as failure:  # OpenSSL's legacy provider is switched off
        raise MissingCipher("SEED") from failure
    return decryptor.update(data) + decryptor.finalize()
