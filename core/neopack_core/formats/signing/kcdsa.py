"""Verifies KCDSA signatures (TTAK.KO-12.0001), which older government certificates made. It cannot sign."""

import hashlib
from dataclasses import dataclass
from typing import ClassVar

from asn1crypto import core, x509

KEY_OIDS = ("1.2.410.200004.1.1", "1.2.410.200004.1.21")

_PREFIX_BYTES = 64
_P_BITS, _Q_BITS = range(1024, 4097), range(160, 513)


@dataclass(frozen=True, slots=True)
class PublicKey:
    p: int
    q: int
    g: int
    y: int

    @property
    def prefix(self) -> bytes:
        """Z, which is hashed before the message."""
        return (self.y % (1 << 8 * _PREFIX_BYTES)).to_bytes(_PREFIX_BYTES)

    def accepts(self, r: int, s: int, digest: bytes, hash_name: str) -> bool:
        """``digest`` is the hash of ``prefix`` and the message."""
        modulus = 1 << self.q.bit_length()
        if not (0 <= r < modulus and 0 < s < self.q):
            return False
        e = (r ^ int.from_bytes(digest) % modulus) % self.q
        w = pow(self.y, s, self.p) * pow(self.g, e, self.p) % self.p
        commitment = hashlib.new(hash_name, w.to_bytes((self.p.bit_length() + 7) // 8)).digest()
        return int.from_bytes(commitment) % modulus == r

    def has_signed(self, signature: bytes, digest: bytes, hash_name: str) -> bool:
        """A signature is a SEQUENCE of r, as a BIT STRING or an INTEGER, and s; or else the two side by side."""
        half = (self.q.bit_length() + 7) // 8
        if len(signature) == 2 * half:
            r, s = signature[:half], signature[half:]
        else:
            pair = core.Sequence.load(signature, strict=True)
            r, s = pair[0].contents, pair[1].contents  # a BIT STRING starts with a zero, as a positive INTEGER may
        return self.accepts(int.from_bytes(r), int.from_bytes(s), digest, hash_name)


class _Algorithm(core.Sequence):  # type: ignore[misc]
    _fields: ClassVar = [("algorithm", core.ObjectIdentifier), ("parameters", core.Sequence)]


class _KeyInfo(core.Sequence):  # type: ignore[misc]
    _fields: ClassVar = [("algorithm", _Algorithm), ("key", core.OctetBitString)]


def key_of(certificate: bytes) -> PublicKey:
    """Raises ValueError unless the certificate holds a whole key of a sane size."""
    info = _KeyInfo.load(x509.Certificate.load(certificate)["tbs_certificate"]["subject_public_key_info"].dump())
    p, q, g = (int.from_bytes(info["algorithm"]["parameters"][index].contents) for index in range(3))
    y = int.from_bytes(core.Integer.load(info["key"].native).contents)
    if p.bit_length() not in _P_BITS or q.bit_length() not in _Q_BITS or not (1 < g < p and 1 < y < p):
        raise ValueError("not a KCDSA key")
    return PublicKey(p, q, g, y)
