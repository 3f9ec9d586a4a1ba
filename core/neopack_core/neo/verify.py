"""Verifies one package: its schema, its sizes, its signatures and its lock."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509

from neopack_core.findings import Finding, error, has_errors, warning
from neopack_core.messages import Message
from neopack_core.neo import payload, schema
from neopack_core.neo.node import Node
from neopack_core.neo.reader import Package
from neopack_core.neo.rules import EXACT, Rule, rules_for
from neopack_core.progress import Progress
from neopack_core.settings import Settings
from neopack_core.signing import certificates


@dataclass(frozen=True, slots=True)
class Criteria:
    """What a package is judged against, beyond the standard."""

    archive_schema: Path | None = None


def criteria_for(settings: Settings) -> Criteria:
    return Criteria(settings.archive.schema)


@dataclass(frozen=True, slots=True)
class Verdict:
    """``notices`` are about the signers, and so the same for every package of a run: report each once."""

    content_intact: bool
    lock_intact: bool
    signers: tuple[x509.Certificate, ...]
    findings: tuple[Finding, ...]
    notices: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        return self.content_intact and self.lock_intact and not has_errors(self.findings + self.notices)


@dataclass(frozen=True, slots=True)
class _Seal:
    """A SignatureBlock or the LockSignatureBlock, decoded."""

    node: Node
    signature: bytes
    certificate: x509.Certificate

    @property
    def rules(self) -> tuple[Rule, ...]:
        return rules_for(self.node.text("SignatureFormatDescription"))

    def signs(self, sha256: bytes) -> bool:
        return certificates.has_signed(self.certificate, self.signature, sha256)


def verify_package(package: Package, criteria: Criteria, progress: Progress) -> Verdict:
    subject = package.subject
    findings = [*schema.validate(package.xml, subject, criteria.archive_schema), *_size_faults(package)]
    seals = [_seal(node) for node in package.root.all("SignatureBlock")]
    lock = _seal(node) if (node := package.root.find("LockSignatureBlock")) else None

    content_intact = bool(seals) and all(seal and _covers(seal, package, progress) for seal in seals)
    if not seals or None in seals:
        findings.append(error("D003", subject, Message("neo.no_signature")))
    elif not content_intact:
        findings.append(error("signature", subject, Message("neo.changed")))

    last = seals[-1] if seals else None
    lock_intact = bool(lock and last and _locks(lock, last))
    if lock is None:
        findings.append(error("D003", subject, Message("neo.no_lock")))
    elif not lock_intact:
        findings.append(error("lock", subject, Message("neo.lock_broken")))

    signers = tuple(seal.certificate for seal in (*seals, lock) if seal)
    practice = any(map(certificates.is_practice, signers))
    notices = (warning("practice-key", certificates.PRACTICE, Message("keys.practice")),) if practice else ()
    return Verdict(content_intact, lock_intact, signers, tuple(findings), notices)


def _seal(node: Node) -> _Seal | None:
    try:
        signature = payload.decode(node.text("Signature"))
        certificate = certificates.load(payload.decode(node.text("CertificateBlock/Certificate")))
    except ValueError:
        return None
    return _Seal(node, signature, certificate) if signature else None


def _covers(seal: _Seal, package: Package, progress: Progress) -> bool:
    return any(seal.signs(_digest(package, rule, progress)) for rule in seal.rules)


def _digest(package: Package, rule: Rule, progress: Progress) -> bytes:
    span = package.root.all("SignedObject")[0].span
    assert span is not None
    # The scan hashed every outermost SignedObject: that is this one alone only if no other lies outside it.
    if rule is EXACT and package.scan.signed_sha256 and all(span[0] <= s < span[1] for s, _ in package.scan.signed):
        return package.scan.signed_sha256
    digest = hashlib.sha256()
    for chunk in package.stored_bytes(span):
        digest.update(rule.covered(chunk))
        progress.check()
    return digest.digest()


def _locks(lock: _Seal, last: _Seal) -> bool:
    if lock.node.attributes.get("signsSignatureBlock") != last.node.attributes.get("SignatureBlockID"):
        return False
    text = last.node.text("Signature")
    return any(lock.signs(hashlib.sha256(rule.locked(last.signature, text)).digest()) for rule in lock.rules)


def _size_faults(package: Package) -> Iterator[Finding]:
    for component in package.components:
        for file in component.files:
            if file.payload is None or file.payload.is_broken:
                yield error("D001", package.subject, Message("neo.broken_file", name=component.name))
            elif file.size_bytes is None:
                yield warning("size", package.subject, Message("neo.size_unknown", name=component.name))
            elif file.size_bytes != file.payload.size_bytes:
                declared, found = file.size_bytes, file.payload.size_bytes
                message = Message("neo.wrong_size", name=component.name, declared=declared, found=found)
                yield error("D001", package.subject, message)
