"""Writes and signs one package as a stream, and knows its size to the byte beforehand."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import BinaryIO

from neopack_core.formats.neo import payload, schema
from neopack_core.formats.neo.elements import LOCK_BLOCK, ROOT, SIGNATURE_BLOCK, Element
from neopack_core.formats.neo.reader import codec_of
from neopack_core.formats.neo.render import Pieces, escape_attribute, render
from neopack_core.formats.neo.rules import RULES
from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.keys import Keys, SigningKey
from neopack_core.model.records import Metadata
from neopack_core.model.settings import Archive
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.safe_xml import parse_own_xml, parse_xml
from neopack_core.plumbing.threads import feed

_FORMAT_DESCRIPTION = "전자기록물의 원문, 문서보존포맷, 메타데이터와 전자서명을 하나로 묶은 장기보존포맷 (NAK 31)"
_PLACEHOLDER = "\0"


@dataclass(frozen=True, slots=True)
class Envelope:
    """What surrounds a revision. The bytes that it keeps must still be read in their encoding and their namespaces."""

    revision: int = 1
    encoding: str = "UTF-8"
    prefixes: str = ""

    def encode(self, text: str) -> bytes:
        return text.encode(codec_of(self.encoding), "xmlcharrefreplace")


class PackageWriter:
    """Everything outside SignedObject is the same for a whole run but for the two signatures, so it is made once."""

    def __init__(self, keys: Keys, archive: Archive, signed_at: datetime, envelope: Envelope | None = None) -> None:
        self.keys, self.rule = keys, RULES[archive.signed_bytes]
        self._archive, self._envelope = archive, envelope or Envelope()
        self._head = self._envelope.encode(
            f'<?xml version="1.0" encoding="{self._envelope.encoding}"?>\n'
            f'<{archive.root} xmlns="{escape_attribute(archive.namespace)}"{self._envelope.prefixes} KDN="{ROOT.label}">\n'
            f"{_skeleton(render(ROOT.child('NEOFormatDescription'), _FORMAT_DESCRIPTION))}\n"
            f"{_skeleton(render(ROOT.child('Version'), archive.version))}\n"
        )
        block_id = f"Revision:{self._envelope.revision}-Signature:1"
        signature = _block(SIGNATURE_BLOCK, keys.agency, self.rule.description, signed_at, block_id)
        lock = _block(LOCK_BLOCK, keys.system, self.rule.lock_description, signed_at, block_id)
        tail = f"\n{signature}\n{lock}\n</{archive.root}>\n"
        self._tail_parts = [self._envelope.encode(part) for part in tail.split(_PLACEHOLDER)]
        self._is_envelope_valid = False
        self._blank_tail = self._tail(bytes(keys.agency.signature_bytes), bytes(keys.system.signature_bytes))

    def size_bytes(self, pieces: Pieces) -> int:
        """The size of the package around a rendered SignedObject."""
        inner = sum(len(p) if isinstance(p, bytes) else payload.encoded_size(p.size_bytes) for p in pieces)
        return len(self._head) + inner + len(self._blank_tail)

    def check(self, pieces: Pieces, subject: str) -> list[Finding]:
        """What the schemas say of the package that would be written around a rendered SignedObject."""
        if self._is_envelope_valid and not self._archive.schema:
            return schema.validate(parse_own_xml(_xml_of(pieces), subject), subject, whole=False)
        root = parse_xml(_skeleton([self._head, *pieces, self._blank_tail]), subject)
        faults = schema.validate(root, subject, self._archive.schema)
        self._is_envelope_valid = self._is_envelope_valid or not faults
        return faults

    def write(self, pieces: Pieces, subject: str, stream: BinaryIO, progress: Progress) -> str:
        """Returns the file's SHA-256. Nothing that fails a schema is signed."""
        if faults := self.check(pieces, subject):
            raise Refusal(faults[0].code, subject, faults[0].message)
        return self.sign(chunks_of(pieces), stream, progress)

    def sign(self, signed_object: Iterable[bytes], stream: BinaryIO, progress: Progress) -> str:
        """Writes the package around a SignedObject's bytes, and returns the file's SHA-256."""
        whole, signed = hashlib.sha256(), hashlib.sha256()

        def put(chunk: bytes) -> None:
            stream.write(chunk)
            whole.update(chunk)

        put(self._head)
        takers = (stream.write, whole.update, lambda chunk: signed.update(self.rule.covered(chunk)))
        feed(signed_object, takers, progress)
        signature = self.keys.agency.sign_digest(signed.digest())
        locked = self.rule.locked(signature, payload.encode(signature))
        put(self._tail(signature, self.keys.system.sign_digest(hashlib.sha256(locked).digest())))
        progress.advance(len(self._head) + len(self._blank_tail))
        return whole.hexdigest()

    def stored_digest(self, pieces: Pieces, progress: Progress) -> bytes:
        """The SHA-256 of the SignedObject that ``write`` would store now."""
        digest = hashlib.sha256()
        for chunk in chunks_of(pieces):
            digest.update(chunk)
            progress.check()
        return digest.digest()

    def _tail(self, signature: bytes, lock: bytes) -> bytes:
        before, between, after = self._tail_parts
        return b"".join((before, payload.encode(signature).encode(), between, payload.encode(lock).encode(), after))


def chunks_of(pieces: Pieces) -> Iterator[bytes]:
    for piece in pieces:
        if isinstance(piece, bytes):
            yield piece
        else:
            yield from payload.encode_file(piece)


def _xml_of(pieces: Pieces) -> bytes:
    return b"".join(piece for piece in pieces if isinstance(piece, bytes))


def _skeleton(pieces: Pieces) -> str:
    return _xml_of(pieces).decode("utf-8")


def _block(element: Element, key: SigningKey, description: str, signed_at: datetime, block_id: str) -> str:
    block: Metadata = {
        "@" + element.attributes[0]: block_id,
        "SignatureFormatDescription": description,
        "SignatureDate": signed_at,
        "Signer": certificates.subject(key.certificate),
        "Signature": _PLACEHOLDER,
        "CertificateBlock": {
            "RootCACertificate": payload.encode(certificates.der(key.root)) if key.root else None,
            "CACertificate": [
                {"Certificate": payload.encode(certificates.der(authority)), "ARL": payload.encode(arl)}
                for authority, arl in key.authorities.items()
            ],
            "Certificate": payload.encode(certificates.der(key.certificate)),
            "CertificateReference": certificates.reference(key.certificate),
        },
        "SignatureAlgorithm": {"SignatureAlgorithmIdentifier": certificates.SHA256_WITH_RSA},
    }
    return _skeleton(render(element, block))
