"""Decodes a SignatureBlock or the LockSignatureBlock, and judges its signer at the time of signing."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from cryptography import x509

from neopack_core.formats.neo import payload
from neopack_core.formats.neo.digests import Digests
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.rules import EXACT, Rule, rules_for
from neopack_core.formats.neo.verdict import TokenState
from neopack_core.formats.signing import certificates, revocation
from neopack_core.formats.signing.algorithms import Verifier, verifiers
from neopack_core.formats.signing.standing import Standing, State, judge
from neopack_core.formats.signing.trust import Trust
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message

_MOST_AUTHORITIES = 16


@dataclass(frozen=True, slots=True)
class Seal:
    """``offered`` is the root, the CAs and the ARLs that the block holds."""

    node: Node
    signature: bytes
    certificate: x509.Certificate
    offered: Trust

    @property
    def algorithm(self) -> str:
        return self.node.text("SignatureAlgorithm/SignatureAlgorithmIdentifier")

    @property
    def verifiers(self) -> tuple[Verifier, ...]:
        return verifiers(self.certificate, self.algorithm)

    def match(self, digest: Callable[[Rule, Verifier], bytes]) -> tuple[Rule, Verifier] | None:
        """The first rule and hash under which this signs what ``digest`` hashes."""
        for rule in rules_for(self.node.text("SignatureFormatDescription")):
            for verifier in self.verifiers:
                if verifier.accepts_digest(self.signature, digest(rule, verifier)):
                    return rule, verifier
        return None


def read_seal(node: Node) -> Seal | None:
    """None if the signature or its certificate cannot be read. A damaged CA or ARL is only of no help."""
    try:
        signature = payload.decode(node.text("Signature"))
        certificate = certificates.load(payload.decode(node.text("CertificateBlock/Certificate")))
    except ValueError:
        return None
    issuers = node.all("CertificateBlock/RootCACertificate") + node.all("CertificateBlock/CACertificate/Certificate")
    lists = node.all("CertificateBlock/CACertificate/ARL")
    offered = Trust((), tuple(_readable(issuers, certificates.load)), tuple(_readable(lists, revocation.load)))
    return Seal(node, signature, certificate, offered) if signature else None


def _readable(nodes: list[Node], load: Callable[[bytes], object]) -> Iterator[bytes]:
    for node in nodes[:_MOST_AUTHORITIES]:
        with suppress(ValueError):
            load(data := payload.decode(node.value))
            yield data


def signing_time(seal: Seal, signed: Node, digests: Digests, trust: Trust) -> tuple[datetime, TokenState]:
    """A trusted token's time, or else the signer's word.

    SignatureDate lies outside what is signed, so it is never taken to be earlier than the signed creation date.
    """
    said = (_moment(seal.node.text("SignatureDate")), _moment(signed.text("ObjectMetadata/ObjectCreationDate")))
    claimed = max(filter(None, said), default=clock.now())
    if not (text := seal.node.text("TimeStampToken")):
        return claimed, "absent"
    from neopack_core.formats.signing.timestamps import read_token

    try:
        token = read_token(payload.decode(text), trust)
    except ValueError:
        return claimed, "broken"
    # M211 does not say what is stamped: the signature, as is usual, or the signed bytes.
    is_of_signature = token.imprint == hashlib.new(token.hash_name, seal.signature).digest()
    if not is_of_signature and token.imprint != digests.of(EXACT, token.hash_name):
        return claimed, "broken"
    authority = judge(token.authority, token.time, trust, token.held)
    if authority.trust is State.GOOD and authority.revocation is not State.BAD:
        return token.time, "good"
    return claimed, "untrusted"


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return certificates.korean(moment) if moment.tzinfo else moment


def signer_notices(standing: Standing, trust: Trust) -> Iterator[Finding]:
    """Nothing here names a package or a signing time, so that a run's packages give equal notices."""
    holder = certificates.holder(standing.chain[0])
    is_practice = certificates.is_practice(standing.chain[0])
    if is_practice:
        yield warning("practice-key", "", Message("keys.practice"))
    if standing.why:
        yield error("untrusted", holder, Message("trust.untrusted", holder=holder, why=standing.why))
    elif not trust.anchors and not is_practice:
        yield warning("no-trusted-root", holder, Message("trust.no_root", holder=holder))
    elif standing.revocation is State.UNCHECKED and not is_practice:
        yield warning("revocation-not-checked", holder, Message("trust.no_list", holder=holder))
    if standing.revoked and standing.revocation is not State.BAD:
        name, date = certificates.holder(standing.revoked[0]), standing.revoked[1]
        yield warning("revoked-later", holder, Message("trust.revoked_later", name=name, date=date))
    if standing.is_weak:
        yield warning("weak-algorithm", holder, Message("trust.weak_chain", holder=holder))
