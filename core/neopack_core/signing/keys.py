"""The two keys of a transfer, and whether they are fit to sign."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils

from neopack_core import clock
from neopack_core.findings import Finding, error, warning
from neopack_core.messages import Message
from neopack_core.signing import certificates

SHORTEST_KEY_BITS = 2048


class Purpose(StrEnum):
    """The agency's key signs the content (인증정보), and the system's key locks that signature (잠김인증정보)."""

    AGENCY = "agency"
    SYSTEM = "system"

    @property
    def label(self) -> Message:
        return Message("keys.agency" if self is Purpose.AGENCY else "keys.system")


@dataclass(frozen=True)
class SigningKey:
    """``chain`` is the issuers that the key file holds, from the nearest upwards."""

    path: Path
    private_key: rsa.RSAPrivateKey = field(repr=False)
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    @property
    def holder(self) -> str:
        return certificates.common_name(self.certificate.subject)

    @property
    def issuer(self) -> str:
        return certificates.common_name(self.certificate.issuer)

    @property
    def expires(self) -> datetime:
        return clock.to_korean(self.certificate.not_valid_after_utc)

    @property
    def root(self) -> x509.Certificate | None:
        return next((link for link in self.chain if link.subject == link.issuer), None)

    @property
    def loose_authorities(self) -> tuple[x509.Certificate, ...]:
        """The CAs that a package cannot hold, because M219 wants a revocation list beside each."""
        return tuple(link for link in self.chain if link.subject != link.issuer)

    @property
    def signature_bytes(self) -> int:
        return (self.private_key.key_size + 7) // 8

    def sign_digest(self, sha256: bytes) -> bytes:
        return self.private_key.sign(sha256, padding.PKCS1v15(), utils.Prehashed(hashes.SHA256()))


@dataclass(frozen=True)
class Keys:
    agency: SigningKey
    system: SigningKey

    @property
    def are_for_practice(self) -> bool:
        return certificates.is_practice(self.agency.certificate) or certificates.is_practice(self.system.certificate)


def check_keys(keys: Keys, moment: datetime) -> list[Finding]:
    """Every reason not to sign with these keys at ``moment``."""
    findings = [*_faults(keys.agency, moment), *_faults(keys.system, moment)]
    if keys.agency.certificate.public_key() == keys.system.certificate.public_key():
        findings.append(error("same-key", keys.system.path, Message("keys.same")))
    if keys.are_for_practice:
        findings.append(warning("practice-key", certificates.PRACTICE, Message("keys.practice")))
    return list(dict.fromkeys(findings))


def _faults(key: SigningKey, moment: datetime) -> Iterator[Finding]:
    starts = clock.to_korean(key.certificate.not_valid_before_utc)
    if moment > key.expires:
        yield error("key-expired", key.path, Message("keys.expired", holder=key.holder, date=key.expires))
    elif moment < starts:
        yield error("key-not-yet-valid", key.path, Message("keys.not_yet_valid", holder=key.holder, date=starts))
    if key.private_key.key_size < SHORTEST_KEY_BITS:
        yield error("key-short", key.path, Message("keys.short", holder=key.holder, bits=key.private_key.key_size))
    for authority in key.loose_authorities:
        name = certificates.common_name(authority.subject)
        yield warning("ca-left-out", name, Message("keys.ca_left_out", name=name))
