"""What a certificate says, and whether its key made a signature."""

from functools import lru_cache

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils

from neopack_core.text import NOT_XML

SHA256_WITH_RSA = "1.2.840.113549.1.1.11"

# The organisation in every certificate that keygen makes.
PRACTICE = "neopack practice"


@lru_cache(maxsize=64)
def load(data: bytes) -> x509.Certificate:
    """From DER. Raises ValueError for anything else."""
    try:
        certificate = x509.load_der_x509_certificate(data)
        _ = certificate.subject, certificate.issuer  # these are parsed on first use
    except (x509.InvalidVersion, TypeError, KeyError) as failure:
        raise ValueError(str(failure)) from failure
    return certificate


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def subject(certificate: x509.Certificate) -> str:
    return NOT_XML.sub("?", certificate.subject.rfc4514_string())


def common_name(name: x509.Name) -> str:
    names = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(names[0].value) if names else name.rfc4514_string()


def reference(certificate: x509.Certificate) -> str:
    """For CertificateReference: enough to find the certificate, and to know it."""
    issuer = NOT_XML.sub("?", certificate.issuer.rfc4514_string())
    fingerprint = certificate.fingerprint(hashes.SHA256()).hex()
    return f"issuer={issuer}; serial={certificate.serial_number:x}; sha256={fingerprint}"


def is_practice(certificate: x509.Certificate) -> bool:
    return any(a.value == PRACTICE for a in certificate.issuer.get_attributes_for_oid(x509.NameOID.ORGANIZATION_NAME))


def has_signed(certificate: x509.Certificate, signature: bytes, sha256: bytes) -> bool:
    try:
        key = certificate.public_key()
        if not isinstance(key, rsa.RSAPublicKey):
            return False
        key.verify(signature, sha256, padding.PKCS1v15(), utils.Prehashed(hashes.SHA256()))
    except (InvalidSignature, UnsupportedAlgorithm, ValueError):
        return False
    return True
