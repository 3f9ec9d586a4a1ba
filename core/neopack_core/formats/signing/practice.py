"""Makes practice keys, which need no password and are marked so that nobody mistakes them for real ones."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from neopack_core.formats.signing import certificates
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

FILE_NAMES = ("agency.p12", "system.p12", "root.cer")

_LIFETIME = timedelta(days=3650)


def make_practice_keys(directory: Path) -> list[Path]:
    """Never replaces a file: one of that name might be a real key."""
    paths = [directory / name for name in FILE_NAMES]
    for path in paths:
        if path.exists():
            raise Refusal("file-exists", path, Message("keys.exists", path=path))
    directory.mkdir(parents=True, exist_ok=True)
    root_key = _new_key()
    root_name = _name("연습용 최상위 인증기관")
    root = _issue(root_name, root_key, root_name, root_key)
    for path, holder in zip(paths, ("연습용 기관 인증서", "연습용 시스템 인증서"), strict=False):
        key = _new_key()
        certificate = _issue(_name(holder), key, root_name, root_key)
        unlocked = serialization.NoEncryption()
        files.write_bytes(path, pkcs12.serialize_key_and_certificates(None, key, certificate, [root], unlocked))
    files.write_bytes(paths[2], certificates.der(root))
    return paths


def _new_key() -> rsa.RSAPrivateKey:
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def _name(holder: str) -> x509.Name:
    oid = x509.NameOID
    parts = ((oid.COUNTRY_NAME, "KR"), (oid.ORGANIZATION_NAME, certificates.PRACTICE), (oid.COMMON_NAME, holder))
    return x509.Name([x509.NameAttribute(kind, value) for kind, value in parts])


def _issue(
    name: x509.Name, key: rsa.RSAPrivateKey, issuer: x509.Name, issuer_key: rsa.RSAPrivateKey
) -> x509.Certificate:
    is_root = name == issuer
    start = datetime.now(UTC) - timedelta(days=1)
    usage = x509.KeyUsage(
        digital_signature=not is_root,
        content_commitment=not is_root,
        key_cert_sign=is_root,
        crl_sign=is_root,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder(issuer, name, key.public_key(), x509.random_serial_number(), start, start + _LIFETIME)
        .add_extension(x509.BasicConstraints(ca=is_root, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer_key.public_key()), critical=False)
        .sign(issuer_key, hashes.SHA256())
    )
