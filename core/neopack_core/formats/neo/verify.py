"""Verifies one package as an archive would: its schema, its sizes, each layer's signatures, its lock and its signers."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.formats.neo import schema
from neopack_core.formats.neo.digests import Digests
from neopack_core.formats.neo.reader import Package, Version
from neopack_core.formats.neo.rules import Rule
from neopack_core.formats.neo.seals import Seal, read_seal, signer_notices, signing_time
from neopack_core.formats.neo.third_edition import ThirdEdition
from neopack_core.formats.neo.verdict import Signature, Verdict
from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.algorithms import Verifier
from neopack_core.formats.signing.keys import Keys
from neopack_core.formats.signing.standing import State, judge, worst
from neopack_core.formats.signing.trust import Trust, load_trust
from neopack_core.model.settings import Codes, Settings
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

__all__ = ["Criteria", "Verdict", "criteria_for", "verify_package"]

_LATER_ROOT = "NAKEncapsulatedObject"


@dataclass(frozen=True, slots=True)
class Criteria:
    """What a package is judged against, beyond the standard."""

    archive_schema: Path | None = None
    trust: Trust = field(default_factory=Trust)
    codes: Codes | None = None

    def for_own(self, keys: Keys) -> "Criteria":
        """For reading back what ``keys`` have just signed: a practice run must work beside imported roots."""
        chains = ((key.certificate, *key.chain) for key in (keys.agency, keys.system))
        tops = tuple(certificates.der(chain[-1]) for chain in chains if certificates.is_practice(chain[0]))
        return (
            replace(self, trust=replace(self.trust, anchors=self.trust.anchors + tops)) if self.trust.anchors else self
        )


def criteria_for(settings: Settings, trust: Sequence[Path] = ()) -> Criteria:
    """``trust`` names certificates and revocation lists beyond those that are imported or in the settings."""
    return Criteria(settings.archive.schema, load_trust(settings, trust), settings.codes)


def verify_package(package: Package, criteria: Criteria, progress: Progress) -> Verdict:
    if isinstance(package, ThirdEdition):
        return package.verdict()
    return _Examination(package, criteria, progress).run()


class _Examination:
    def __init__(self, package: Package, criteria: Criteria, progress: Progress) -> None:
        self._package, self._criteria, self._progress = package, criteria, progress
        self._subject = package.subject
        self._findings: list[Finding] = []
        self._notices: list[Finding] = []
        self._signatures: list[Signature] = []

    def run(self) -> Verdict:
        self._check_form()
        content, lock = State.GOOD, State.BAD
        for version in reversed(self._package.versions):
            digests = Digests(self._package, version.signed, self._progress)
            seals = [read_seal(node) for node in version.blocks]
            content = worst(content, self._check_layer(version, seals, digests))
            if version is self._package.versions[-1]:
                lock = self._check_lock(version, seals[-1] if seals else None, digests)
        findings, notices = tuple(dict.fromkeys(self._findings)), tuple(dict.fromkeys(self._notices))
        return Verdict(content, lock, tuple(self._signatures), findings, notices, len(self._package.versions))

    def _check_form(self) -> None:
        package, theirs = self._package, self._criteria.archive_schema
        if package.root.name == _LATER_ROOT:  # its elements are not public, so our schema cannot judge them
            self._findings += schema.validate_for_archive(package.xml, self._subject, theirs)
            if theirs is None:
                self._notices.append(warning("not-checked", _LATER_ROOT, Message("neo.later_edition")))
        else:
            self._findings += schema.validate(package.xml, self._subject, theirs)
        self._findings += _size_faults(package)

    def _fault(self, code: str, message: Message) -> None:
        self._findings.append(error(code, self._subject, message))

    def _check_layer(self, version: Version, seals: list[Seal | None], digests: Digests) -> State:
        states = []
        for seal in filter(None, seals):
            match = seal.match(lambda rule, verifier: digests.of(rule, verifier.hash_name, verifier.prefix))
            states.append(self._enter(seal, match, version, digests, is_lock=False))
        is_latest = version is self._package.versions[-1]
        if not seals or None in seals:
            earlier = Message("neo.earlier_unsigned", number=version.number)
            self._fault("D003", Message("neo.no_signature") if is_latest else earlier)
            return State.BAD
        if State.BAD in states:
            earlier = Message("neo.earlier_changed", number=version.number)
            self._fault("signature", Message("neo.changed") if is_latest else earlier)
        return worst(*states)

    def _check_lock(self, version: Version, last: Seal | None, digests: Digests) -> State:
        nodes = self._package.root.all("LockSignatureBlock")
        if len(nodes) != 1 or (lock := read_seal(nodes[0])) is None:
            self._fault("D003", Message("neo.no_lock"))
            return State.BAD
        match = None
        if last and lock.node.attributes.get("signsSignatureBlock") == last.node.attributes.get("SignatureBlockID"):
            signature, text = last.signature, last.node.text("Signature")
            match = lock.match(
                lambda rule, v: hashlib.new(v.hash_name, v.prefix + rule.locked(signature, text)).digest()
            )
        state = self._enter(lock, match, version, digests, is_lock=True)
        if state is State.BAD:
            self._fault("lock", Message("neo.lock_broken"))
        return state

    def _enter(
        self, seal: Seal, match: tuple[Rule, Verifier] | None, version: Version, digests: Digests, *, is_lock: bool
    ) -> State:
        """Judges the signer, and records the signature with all that is to be said of it."""
        trust, holder = self._criteria.trust, certificates.holder(seal.certificate)
        time, token = signing_time(seal, version.signed, digests, trust)
        standing = judge(seal.certificate, time, trust, seal.offered, is_time_proven=token == "good")
        self._notices += signer_notices(standing, trust)
        if not seal.verifiers:
            self._fault("not-checked", Message("neo.unknown_algorithm", algorithm=seal.algorithm[:80]))
        if match and match[1].is_weak:
            message = Message("trust.weak", holder=holder, algorithm=match[1].name)
            self._notices.append(warning("weak-algorithm", holder, message))
        if token == "broken":
            self._fault("timestamp", Message("neo.token_broken"))
        elif token == "untrusted":
            self._notices.append(warning("timestamp", holder, Message("neo.token_untrusted")))
        if standing.revoked and standing.revocation is State.BAD:
            name, date = certificates.holder(standing.revoked[0]), standing.revoked[1]
            self._fault("revoked" if is_lock else "Z101", Message("trust.revoked", name=name, date=date))
        state = State.GOOD if match else State.BAD if seal.verifiers else State.UNCHECKED
        self._signatures.append(
            Signature(
                version=version.number,
                is_lock=is_lock,
                certificate=seal.certificate,
                algorithm=match[1].name if match else seal.verifiers[0].name if seal.verifiers else seal.algorithm,
                intact=state,
                rule=match[0].name if match else "",
                time=time,
                token=token,
                trust=standing.trust,
                revocation=standing.revocation,
            )
        )
        return state


def _size_faults(package: Package) -> Iterator[Finding]:
    for component in (component for version in package.versions for component in version.components):
        for file in component.files:
            if file.payload is None or file.payload.is_broken:
                yield error("D001", package.subject, Message("neo.broken_file", name=component.name))
            elif file.size_bytes is None:
                yield warning("size", package.subject, Message("neo.size_unknown", name=component.name))
            elif file.size_bytes != file.payload.size_bytes:
                declared, found = file.size_bytes, file.payload.size_bytes
                message = Message("neo.wrong_size", name=component.name, declared=declared, found=found)
                yield error("D001", package.subject, message)
