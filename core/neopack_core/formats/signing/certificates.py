"""What a certificate says."""

import copyreg
import re
from datetime import UTC, datetime
from functools import lru_cache
from typing import TypeVar

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization

from neopack_core.plumbing import clock
from neopack_core.plumbing.text import NOT_XML

SHA256_WITH_RSA = "1.2.840.113549.1.1.11"

# The organisation in every certificate that keygen makes.
PRACTICE = "neopack practice"

# What cryptography and asn1crypto raise for DER that is not what it should be.
MALFORMED = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    RecursionError,
    UnsupportedAlgorithm,
    x509.InvalidVersion,
    x509.DuplicateExtension,
    x509.UnsupportedGeneralNameType,
)

_Extension = TypeVar("_Extension", bound=x509.ExtensionType)
_Extended = x509.Certificate | x509.CertificateRevocationList | x509.RevokedCertificate
_EARLIEST, _LATEST = datetime(1900, 1, 1, tzinfo=UTC), datetime(9999, 12, 30, tzinfo=UTC)

# GPKI's certificates for officials, the education sector's for persons, and the usual personal ones of NPKI.
_PERSONAL_POLICY = re.compile(
    r"1\.2\.410\.(100001\.2\.2\.\d+|100001\.5\.3\.1\.3|200005\.1\.1\.[14]|200004\.5\.(1\.1\.5|2\.1\.2|4\.1\.1))"
)
_PERSONAL_UNIT = re.compile("people|personal|개인", re.IGNORECASE)


@lru_cache(maxsize=256)
def load(data: bytes) -> x509.Certificate:
    """From DER. Raises ValueError for anything else."""
    try:
        certificate = x509.load_der_x509_certificate(data)
        _ = certificate.subject, certificate.issuer, lifetime(certificate)  # these are parsed on first use
    except MALFORMED as failure:
        raise ValueError(str(failure)) from failure
    return certificate


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


# A verdict comes back from a worker process with its certificates.
copyreg.pickle(x509.Certificate, lambda certificate: (load, (der(certificate),)))


def subject(certificate: x509.Certificate) -> str:
    return NOT_XML.sub("?", certificate.subject.rfc4514_string())


def common_name(name: x509.Name) -> str:
    names = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(names[0].value) if names else name.rfc4514_string()


def reference(certificate: x509.Certificate) -> str:
    """For CertificateReference: enough to find the certificate, and to know it."""
    issuer = NOT_XML.sub("?", certificate.issuer.rfc4514_string())
    return f"issuer={issuer}; serial={certificate.serial_number:x}; sha256={fingerprint(certificate)}"


@lru_cache(maxsize=256)
def is_practice(certificate: x509.Certificate) -> bool:
    return any(a.value == PRACTICE for a in certificate.issuer.get_attributes_for_oid(x509.NameOID.ORGANIZATION_NAME))


@lru_cache(maxsize=256)
def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


@lru_cache(maxsize=256)
def holder(certificate: x509.Certificate) -> str:
    return common_name(certificate.subject)


def lifetime(certificate: x509.Certificate) -> tuple[datetime, datetime]:
    """Its first and last moment, in Korean time."""
    return korean(certificate.not_valid_before_utc), korean(certificate.not_valid_after_utc)


def korean(moment: datetime) -> datetime:
    """RFC 5280 spells "never" as the last second of 9999, which has no Korean time."""
    return clock.to_korean(min(max(moment, _EARLIEST), _LATEST))


def is_valid_at(certificate: x509.Certificate, moment: datetime) -> bool:
    start, end = lifetime(certificate)
    return start <= moment <= end


def extension(owner: _Extended, kind: type[_Extension]) -> _Extension | None:
    try:
        return owner.extensions.get_extension_for_class(kind).value
    except (x509.ExtensionNotFound, *MALFORMED):
        return None


def is_authority(certificate: x509.Certificate) -> bool:
    constraints = extension(certificate, x509.BasicConstraints)
    return constraints.ca if constraints else is_root(certificate)


def is_root(certificate: x509.Certificate) -> bool:
    """A CA that changes its key issues itself a certificate under the same name, and that one is no root."""
    own = extension(certificate, x509.SubjectKeyIdentifier)
    above = extension(certificate, x509.AuthorityKeyIdentifier)
    is_rollover = own and above and above.key_identifier not in (None, own.digest)
    return certificate.subject == certificate.issuer and not is_rollover


@lru_cache(maxsize=256)
def is_for_signing(certificate: x509.Certificate) -> bool:
    """GPKI issues a second pair, ``*_env``, that may only encrypt."""
    usage = extension(certificate, x509.KeyUsage)
    return usage is None or usage.digital_signature or usage.content_commitment


def looks_personal(certificate: x509.Certificate) -> bool:
    policies = extension(certificate, x509.CertificatePolicies) or ()
    units = certificate.subject.get_attributes_for_oid(x509.NameOID.ORGANIZATIONAL_UNIT_NAME)
    return any(_PERSONAL_POLICY.fullmatch(policy.policy_identifier.dotted_string) for policy in policies) or any(
        _PERSONAL_UNIT.match(str(unit.value)) for unit in units
    )
