"""What verifying a package found, with content, lock, trust and revocation kept apart."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from cryptography import x509

from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.standing import State, worst
from neopack_core.plumbing.findings import Finding, has_errors

__all__ = ["Signature", "State", "Verdict"]

_INTACT = {State.GOOD: "intact", State.BAD: "broken", State.UNCHECKED: "not-checked"}
_TRUSTED = {State.GOOD: "trusted", State.BAD: "untrusted", State.UNCHECKED: "not-checked"}
_REVOKED = {State.GOOD: "good", State.BAD: "revoked", State.UNCHECKED: "not-checked"}

TokenState = Literal["absent", "good", "untrusted", "broken"]


@dataclass(frozen=True, slots=True)
class Signature:
    """One signature or the lock. ``rule`` is the one that matched, or "". ``time`` is when its signer was judged."""

    version: int
    is_lock: bool
    certificate: x509.Certificate
    algorithm: str
    intact: State
    rule: str
    time: datetime
    token: TokenState
    trust: State
    revocation: State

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
    def fingerprint(self) -> str:
        return certificates.fingerprint(self.certificate)

    @property
    def time_rests_on(self) -> Literal["token", "signer"]:
        return "token" if self.token == "good" else "signer"

    def as_json(self) -> dict[str, object]:
        return {
            "version": self.version,
            "role": "lock" if self.is_lock else "signature",
            "holder": self.holder,
            "issuer": self.issuer,
            "sha256": self.fingerprint,
            "algorithm": self.algorithm,
            "state": _INTACT[self.intact],
            "rule": self.rule or None,
            "time": self.time.isoformat(),
            "time_rests_on": self.time_rests_on,
            "token": self.token,
            "signer": _TRUSTED[self.trust],
            "revocation": _REVOKED[self.revocation],
        }


@dataclass(frozen=True, slots=True)
class Verdict:
    """``notices`` are about the signers, and so the same for every package of a run: report each once.

    ``signatures`` run from the latest version, whose last is the lock, back to the first.
    """

    content: State
    lock: State
    signatures: tuple[Signature, ...]
    findings: tuple[Finding, ...]
    notices: tuple[Finding, ...]
    versions: int = 1

    @property
    def content_intact(self) -> bool:
        return self.content is State.GOOD

    @property
    def lock_intact(self) -> bool:
        return self.lock is State.GOOD

    @property
    def trust(self) -> State:
        return worst(*(signature.trust for signature in self.signatures))

    @property
    def revocation(self) -> State:
        return worst(*(signature.revocation for signature in self.signatures))

    @property
    def signers(self) -> tuple[x509.Certificate, ...]:
        """Those of the latest version, and then the lock's."""
        return tuple(signature.certificate for signature in self.signatures if signature.version == self.versions)

    @property
    def passed(self) -> bool:
        return self.content_intact and self.lock_intact and not has_errors(self.findings + self.notices)

    def as_json(self) -> dict[str, object]:
        first = next((signature.as_json() for signature in self.signatures if not signature.is_lock), {})
        return {
            "passed": self.passed,
            "content": _INTACT[self.content],
            "lock": _INTACT[self.lock],
            "signer": _TRUSTED[self.trust],
            "revocation": _REVOKED[self.revocation],
            **{key: first.get(key) for key in ("rule", "time", "time_rests_on")},
            "versions": self.versions,
            "signatures": [signature.as_json() for signature in self.signatures],
        }
