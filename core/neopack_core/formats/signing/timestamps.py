"""Reads and verifies an RFC 3161 time-stamp token (시점확인토큰, M211)."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import cms, tsp
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID

from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.algorithms import HASHES, verifiers
from neopack_core.formats.signing.trust import Trust


@dataclass(frozen=True, slots=True)
class Token:
    """``authority`` says that the data whose hash is ``imprint`` existed at ``time``. ``held`` came with it."""

    time: datetime
    hash_name: str
    imprint: bytes
    authority: x509.Certificate
    held: Trust


def read_token(data: bytes, trust: Trust) -> Token:
    """Raises ValueError unless a time-stamping certificate, in the token or among the trusted ones, signed it."""
    try:
        return _read(data, trust)
    except certificates.MALFORMED as failure:
        raise ValueError(str(failure)) from failure


def _read(data: bytes, trust: Trust) -> Token:
    try:
        signed = cms.ContentInfo.load(data)["content"]
    except ValueError:  # some keep the authority's whole reply
        signed = tsp.TimeStampResp.load(data)["time_stamp_token"]["content"]
    content = bytes(signed["encap_content_info"]["content"])
    [signer] = signed["signer_infos"]
    attributes = {each["type"].native: each["values"][0] for each in signer["signed_attrs"]}
    info = tsp.TSTInfo.load(content)
    digest_name = signer["digest_algorithm"]["algorithm"].native
    imprint_name = info["message_imprint"]["hash_algorithm"]["algorithm"].native
    if (
        not {digest_name, imprint_name} <= HASHES.keys()
        or attributes["content_type"].native != "tst_info"
        or attributes["message_digest"].native != hashlib.new(digest_name, content).digest()
    ):
        raise ValueError("the token's signature is not over its content")
    held = tuple(each.chosen.dump() for each in signed["certificates"] or () if each.name == "certificate")
    for candidate in list(map(certificates.load, held + trust.authorities + trust.anchors)):
        if _has_stamped(candidate, signer, digest_name):
            imprint = info["message_imprint"]["hashed_message"].native
            return Token(
                certificates.korean(info["gen_time"].native), imprint_name, imprint, candidate, Trust((), held)
            )
    raise ValueError("no time-stamping certificate signed the token")


def _has_stamped(certificate: x509.Certificate, signer: Any, digest_name: str) -> bool:
    if ExtendedKeyUsageOID.TIME_STAMPING not in (certificates.extension(certificate, x509.ExtendedKeyUsage) or ()):
        return False
    algorithm = signer["signature_algorithm"]["algorithm"]
    name = f"rsa {digest_name}" if algorithm.native == "rsassa_pkcs1v15" else algorithm.dotted
    data = b"\x31" + signer["signed_attrs"].dump()[1:]  # RFC 5652 5.4: signed as a SET, not under its implicit tag
    return any(verifier.accepts(signer["signature"].native, data) for verifier in verifiers(certificate, name))
