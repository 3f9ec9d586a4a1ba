"""A made-up certification authority, and key files as Korean tools write them. Imports nothing of neopack."""

import hashlib
import os
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache

from asn1crypto import core
from cryptography import x509
from cryptography.hazmat.decrepit.ciphers.algorithms import SEED
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.ciphers import Cipher, modes
from cryptography.hazmat.primitives.serialization import pkcs12

DER, PEM = serialization.Encoding.DER, serialization.Encoding.PEM
SEED_WITH_SHA1, SEED_CBC, PBES2 = "1.2.410.200004.1.15", "1.2.410.200004.1.4", "1.2.840.113549.1.5.13"
USAGES = ("digital_signature", "content_commitment", "key_encipherment", "data_encipherment", "key_agreement")
USAGES += ("key_cert_sign", "crl_sign", "encipher_only", "decipher_only")


def day(number):
    """That many days from now."""
    return datetime.now(UTC) + timedelta(days=number)


@cache
def key_named(name, bits=2048):
    return rsa.generate_private_key(65537, bits)


@dataclass
class Party:
    key: rsa.RSAPrivateKey
    certificate: x509.Certificate
    issuers: tuple = ()

    def issue(self, name, **options):
        return make(name, self, **options)

    @property
    def der(self):
        return self.certificate.public_bytes(DER)

    @property
    def pem(self):
        return self.certificate.public_bytes(PEM)

    def plain_key(self, encoding=DER):
        return self.key.private_bytes(encoding, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())

    def p12(self):
        chain = [issuer.certificate for issuer in self.issuers]
        return pkcs12.serialize_key_and_certificates(
            None, self.key, self.certificate, chain, serialization.NoEncryption()
        )

    def crl(self, *revoked, on=-1, issued=-1, due=7, reason=None, extension=None):
        builder = x509.CertificateRevocationListBuilder(self.certificate.subject, day(issued), day(due))
        for party in revoked:
            entry = x509.RevokedCertificateBuilder(party.certificate.serial_number, day(on))
            entry = entry.add_extension(x509.CRLReason(x509.ReasonFlags[reason]), False) if reason else entry
            builder = builder.add_revoked_certificate(entry.build())
        builder = builder.add_extension(extension, True) if extension else builder
        return builder.sign(self.key, hashes.SHA256()).public_bytes(DER)


def make(name, issuer=None, *, ca=False, days=(-4000, 400), usage=None, key=None, extensions=()):
    """Without an issuer, a root."""
    ca, key = ca or issuer is None, key or key_named(name)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = usage or ("key_cert_sign crl_sign" if ca else "digital_signature content_commitment")
    above = issuer.certificate.subject if issuer else subject
    builder = x509.CertificateBuilder(above, subject, key.public_key(), x509.random_serial_number(), *map(day, days))
    for extension in (
        x509.BasicConstraints(ca, None),
        x509.KeyUsage(*(u in usage.split() for u in USAGES)),
        *extensions,
    ):
        builder = builder.add_extension(extension, critical=True)
    certificate = builder.sign(issuer.key if issuer else key, hashes.SHA256())
    return Party(key, certificate, (issuer, *issuer.issuers) if issuer else ())


class Authority:
    """A root, a CA under it, and an agency's and a system's key under that."""

    def __init__(self):
        self.root = make("시험 최상위")
        self.ca = self.root.issue("시험 CA", ca=True)
        self.agency, self.system = self.ca.issue("가람시장"), self.ca.issue("가람시 기록관리시스템")

    def equip(self, office, agency=None):
        office.file("keys/agency.p12", (agency or self.agency).p12())
        office.file("keys/system.p12", self.system.p12())
        return office


def saved(directory, *contents):
    """Each content in a file of its own."""
    paths = [directory / f"{hashlib.sha256(content).hexdigest()[:12]}.der" for content in contents]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    return paths


def sequence(*members):
    return core.Sequence(contents=b"".join(m if isinstance(m, bytes) else m.dump() for m in members)).dump()


def korean_key(plain, password, scheme=SEED_WITH_SHA1, count=2048):
    """PKCS#8 under one of the three SEED schemes."""
    salt, oid = os.urandom(8), core.ObjectIdentifier
    parameters = sequence(core.OctetString(salt), core.Integer(count))
    if scheme == PBES2:
        key, iv = hashlib.pbkdf2_hmac("sha1", password, salt, count, 16), os.urandom(16)
        derivation = sequence(oid("1.2.840.113549.1.5.12"), parameters)
        parameters = sequence(derivation, sequence(oid(SEED_CBC), core.OctetString(iv)))
    else:
        derived = hashlib.sha1(password + salt).digest()
        for _ in range(count - 1):
            derived = hashlib.sha1(derived).digest()
        key = derived[:16]
        iv = hashlib.sha1(derived[16:]).digest()[:16] if scheme == SEED_WITH_SHA1 else b"0123456789012345"
    padding = 16 - len(plain) % 16
    data = Cipher(SEED(key), modes.CBC(iv)).encryptor().update(plain + bytes([padding]) * padding)
    return sequence(sequence(oid(scheme), parameters), core.OctetString(data))


def write_pair(directory, party, password, names=("기관_sig.cer", "기관_sig.key"), **options):
    """Returns the key file."""
    directory.mkdir(parents=True, exist_ok=True)
    (directory / names[0]).write_bytes(party.der)
    (directory / names[1]).write_bytes(korean_key(party.plain_key(), password, **options))
    return directory / names[1]
