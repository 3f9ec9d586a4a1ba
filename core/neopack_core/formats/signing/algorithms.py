"""The signature algorithms that can be verified: RSA PKCS#1 v1.5, KCDSA and ECDSA, with SHA-1 or SHA-2."""

import hashlib
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils

from neopack_core.formats.signing import certificates

if TYPE_CHECKING:
    from neopack_core.formats.signing import kcdsa

HASHES: dict[str, hashes.HashAlgorithm] = {
    each.name: each for each in (hashes.SHA1(), hashes.SHA224(), hashes.SHA256(), hashes.SHA384(), hashes.SHA512())
}

_NAMES = {
    "1.2.840.113549.1.1.1": "rsa",
    "1.2.840.113549.1.1.5": "rsa sha1",
    "1.3.14.3.2.29": "rsa sha1",
    "1.2.840.113549.1.1.14": "rsa sha224",
    certificates.SHA256_WITH_RSA: "rsa sha256",
    "1.2.840.113549.1.1.12": "rsa sha384",
    "1.2.840.113549.1.1.13": "rsa sha512",
    "1.2.410.200004.1.1": "kcdsa",
    "1.2.410.200004.1.21": "kcdsa",
    "1.2.410.200004.1.9": "kcdsa sha1",
    "1.2.410.200004.1.23": "kcdsa sha1",
    "1.2.410.200004.1.27": "kcdsa sha256",
    "1.2.410.200004.1.38": "kcdsa sha256",
    "1.2.840.10045.4.3.2": "ecdsa sha256",
    "1.2.840.10045.4.3.3": "ecdsa sha384",
    "1.2.840.10045.4.3.4": "ecdsa sha512",
}
_FAMILY = re.compile("kcdsa|ecdsa|rsa")
_HASH = re.compile(r"sha-?(1|224|256|384|512)(?!\d)")
_UNSUPPORTED = re.compile(r"pss|mgf|md[245]|has-?160|ripemd|sha3-|ec-?kcdsa")


@dataclass(frozen=True, slots=True)
class Verifier:
    """One certificate's key with one hash. What is hashed is ``prefix`` and then the signed bytes."""

    key: "rsa.RSAPublicKey | ec.EllipticCurvePublicKey | kcdsa.PublicKey"
    family: str
    hash_name: str
    prefix: bytes = b""

    @property
    def name(self) -> str:
        return f"{self.family.upper()} {self.hash_name.upper().replace('SHA', 'SHA-')}"

    @property
    def is_weak(self) -> bool:
        return self.hash_name == "sha1" or (isinstance(self.key, rsa.RSAPublicKey) and self.key.key_size < 2048)

    def accepts_digest(self, signature: bytes, digest: bytes) -> bool:
        prehashed = utils.Prehashed(HASHES[self.hash_name])
        try:
            if isinstance(self.key, rsa.RSAPublicKey):
                self.key.verify(signature, digest, padding.PKCS1v15(), prehashed)
            elif isinstance(self.key, ec.EllipticCurvePublicKey):
                self.key.verify(signature, digest, ec.ECDSA(prehashed))
            else:
                return self.key.has_signed(signature, digest, self.hash_name)
        except (InvalidSignature, *certificates.MALFORMED):
            return False
        return True

    def accepts(self, signature: bytes, data: bytes) -> bool:
        return self.accepts_digest(signature, hashlib.new(self.hash_name, self.prefix + data).digest())


@lru_cache(maxsize=256)
def verifiers(certificate: x509.Certificate, algorithm: str) -> tuple[Verifier, ...]:
    """For an algorithm given as an OID, a name or a URI. None at all means that it cannot be checked."""
    oid = re.search(r"[012](\.\d+){3,}", algorithm)
    name = _NAMES.get(oid[0], "") if oid else algorithm.lower()
    if _UNSUPPORTED.search(name) or not (family := _FAMILY.search(name)):
        return ()
    hash_names = [f"sha{named[1]}"] if (named := _HASH.search(name)) else ["sha256", "sha1"]
    try:
        if family[0] == "kcdsa":
            return _kcdsa_verifiers(certificate, hash_names)
        key = certificate.public_key()
    except certificates.MALFORMED:
        return ()
    if isinstance(key, rsa.RSAPublicKey | ec.EllipticCurvePublicKey):
        found = "rsa" if isinstance(key, rsa.RSAPublicKey) else "ecdsa"
        return tuple(Verifier(key, found, hash_name) for hash_name in hash_names if found == family[0])
    return ()


def _kcdsa_verifiers(certificate: x509.Certificate, hash_names: list[str]) -> tuple[Verifier, ...]:
    from neopack_core.formats.signing import kcdsa

    if certificate.public_key_algorithm_oid.dotted_string not in kcdsa.KEY_OIDS:
        return ()
    key = kcdsa.key_of(certificates.der(certificate))
    return tuple(Verifier(key, "kcdsa", hash_name, key.prefix) for hash_name in hash_names)


def has_issued(issuer: x509.Certificate, issued: x509.Certificate | x509.CertificateRevocationList) -> bool:
    """Whether ``issuer`` has the name that a certificate or a list gives, and the key that signed it."""
    if issuer.subject != issued.issuer:
        return False
    try:
        data = issued.tbs_certificate_bytes if isinstance(issued, x509.Certificate) else issued.tbs_certlist_bytes
        if issued.signature_algorithm_oid == x509.SignatureAlgorithmOID.RSASSA_PSS:
            key, scheme = issuer.public_key(), issued.signature_algorithm_parameters
            if (
                isinstance(key, rsa.RSAPublicKey)
                and isinstance(scheme, padding.PSS)
                and issued.signature_hash_algorithm
            ):
                key.verify(issued.signature, data, scheme, issued.signature_hash_algorithm)
                return True
    except (InvalidSignature, *certificates.MALFORMED):
        return False
    return any(
        v.accepts(issued.signature, data) for v in verifiers(issuer, issued.signature_algorithm_oid.dotted_string)
    )
