"""The two keys of a transfer, and whether they are fit to sign."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import pairwise
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils

from neopack_core.formats.signing import certificates, revocation
from neopack_core.formats.signing.standing import State, judge
from neopack_core.formats.signing.trust import Trust
from neopack_core.plumbing.findings import Finding, error, has_errors, warning
from neopack_core.plumbing.messages import Message

SHORTEST_KEY_BITS = 2048
EXPIRY_NOTICE = timedelta(days=30)


class Purpose(StrEnum):
    """The agency's key signs the content (인증정보), and the system's key locks that signature (잠김인증정보)."""

    AGENCY = "agency"
    SYSTEM = "system"

    @property
    def label(self) -> Message:
        return Message("keys.agency" if self is Purpose.AGENCY else "keys.system")


@dataclass(frozen=True)
class SigningKey:
    """``chain`` is its issuers, from the nearest upwards, as far as the key file and ``trust`` have them."""

    path: Path
    private_key: rsa.RSAPrivateKey = field(repr=False)
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()
    trust: Trust = field(default_factory=Trust, repr=False)

    @property
    def holder(self) -> str:
        return certificates.holder(self.certificate)

    @property
    def issuer(self) -> str:
        return certificates.common_name(self.certificate.issuer)

    @property
    def expires(self) -> datetime:
        return certificates.lifetime(self.certificate)[1]

    @property
    def root(self) -> x509.Certificate | None:
        return next((link for link in self.chain if certificates.is_root(link)), None)

    @property
    def authorities(self) -> dict[x509.Certificate, bytes]:
        """The CAs that a package holds, each with the ARL that would name it if it were revoked (M219–M221)."""
        lists = {link: revocation.list_for(link, issuer, self.trust.lists) for link, issuer in pairwise(self.chain)}
        return {link: arl for link, arl in lists.items() if arl}

    @property
    def loose_authorities(self) -> tuple[x509.Certificate, ...]:
        """The CAs that a package cannot hold, because M219 wants a revocation list beside each."""
        embedded = (self.root, *self.authorities)
        return tuple(link for link in self.chain if link not in embedded)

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


@dataclass(frozen=True)
class CarriedKeys:
    """Unpickles as the keys, for a worker process. Keys themselves cannot be pickled, so none is stored by chance."""

    keys: Keys

    def __reduce__(self) -> tuple[object, ...]:
        plain = (serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        return _unpacked, tuple(
            (key.path, key.private_key.private_bytes(*plain), key.certificate, key.chain, key.trust)
            for key in (self.keys.agency, self.keys.system)
        )


def _unpacked(*packed: tuple[Path, bytes, x509.Certificate, tuple[x509.Certificate, ...], Trust]) -> Keys:
    keys = []
    for path, der, certificate, chain, trust in packed:
        # It was validated when its file was opened, which takes as long as fifty signatures.
        private_key = serialization.load_der_private_key(der, None, unsafe_skip_rsa_key_validation=True)
        assert isinstance(private_key, rsa.RSAPrivateKey)
        keys.append(SigningKey(path, private_key, certificate, chain, trust))
    return Keys(*keys)


def check_keys(keys: Keys, moment: datetime) -> list[Finding]:
    """Every reason not to sign with these keys at ``moment``."""
    findings = [*check_key(keys.agency, Purpose.AGENCY, moment), *check_key(keys.system, Purpose.SYSTEM, moment)]
    if keys.agency.certificate.public_key() == keys.system.certificate.public_key():
        findings.append(error("same-key", keys.system.path, Message("keys.same")))
    if keys.are_for_practice:
        findings.append(warning("practice-key", "", Message("keys.practice")))
    return list(dict.fromkeys(findings))


def check_key(key: SigningKey, purpose: Purpose, moment: datetime) -> list[Finding]:
    """What can be said of one key alone."""
    findings = list(_own_faults(key, moment))
    findings += _chain_faults(key, purpose, moment, is_fit=not has_errors(findings))
    if purpose is Purpose.AGENCY and certificates.looks_personal(key.certificate):  # NAK 31, 5.4.2
        findings.append(warning("key-personal", key.path, Message("keys.personal", holder=key.holder)))
    return findings


def _own_faults(key: SigningKey, moment: datetime) -> Iterator[Finding]:
    starts, ends = certificates.lifetime(key.certificate)
    if moment > ends:
        yield error("key-expired", key.path, Message("keys.expired", holder=key.holder, date=ends, today=moment))
    elif moment < starts:
        yield error(
            "key-not-yet-valid", key.path, Message("keys.not_yet_valid", holder=key.holder, date=starts, today=moment)
        )
    elif ends - moment < EXPIRY_NOTICE:
        yield warning("key-expiring", key.path, Message("keys.expiring", holder=key.holder, date=ends))
    if key.private_key.key_size < SHORTEST_KEY_BITS:
        yield error("key-short", key.path, Message("keys.short", holder=key.holder, bits=key.private_key.key_size))
    if not certificates.is_for_signing(key.certificate):
        yield error("key-usage", key.path, Message("keys.not_for_signing", holder=key.holder))


def _chain_faults(key: SigningKey, purpose: Purpose, moment: datetime, *, is_fit: bool) -> Iterator[Finding]:
    standing = judge(key.certificate, moment, key.trust, Trust((), tuple(map(certificates.der, key.chain))))
    is_practice = certificates.is_practice(key.certificate)
    if standing.revoked:
        message = Message("keys.revoked", name=certificates.holder(standing.revoked[0]), date=standing.revoked[1])
        yield error("Z101" if purpose is Purpose.AGENCY else "revoked", key.path, message)
    elif is_fit and not is_practice and standing.why:  # or every package would be written, and then fail
        yield error("untrusted", key.path, Message("trust.untrusted", holder=key.holder, why=standing.why))
    elif is_fit and not is_practice and key.root is None:
        yield warning("no-root", key.path, Message("keys.no_root", holder=key.holder))
    elif standing.trust is State.GOOD and standing.revocation is State.UNCHECKED and not is_practice:
        yield warning("revocation-not-checked", key.holder, Message("trust.no_list", holder=key.holder))
    for authority in key.loose_authorities:
        name = certificates.holder(authority)
        yield warning("ca-left-out", name, Message("keys.ca_left_out", name=name))
