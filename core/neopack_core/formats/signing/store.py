"""The imported certificates and revocation lists: one DER file each, named by its SHA-256."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from cryptography import x509

from neopack_core.formats.signing import certificates, revocation
from neopack_core.formats.signing.algorithms import has_issued
from neopack_core.formats.signing.trust import Item, der, read_items, store_directory, stored_files
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message

Kind = Literal["root", "ca", "list", "damaged"]

_ORDER: tuple[Kind, ...] = ("damaged", "root", "ca", "list")
_SHORTEST_PREFIX = 8


@dataclass(frozen=True, slots=True)
class Entry:
    """``until`` is when a certificate expires, or when a list is due to be replaced."""

    path: Path
    kind: Kind
    name: str
    until: datetime | None = None
    item: Item | None = None

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(der(self.item)).hexdigest() if self.item is not None else self.path.stem.lower()

    @property
    def kind_label(self) -> Message:
        return Message(f"trust.kind_{self.kind}")


def list_entries() -> list[Entry]:
    """A damaged file is listed too, so that it can be removed."""
    entries = []
    for path in stored_files():
        try:
            entries += [_entry(path, item) for item in read_items(path)]
        except Refusal:
            entries.append(Entry(path, "damaged", path.name))
    return sorted(entries, key=lambda entry: (_ORDER.index(entry.kind), entry.name, entry.until or datetime.min))


def read_entries(paths: Sequence[Path]) -> list[Entry]:
    """What importing these files would add. Refuses them all if one is unreadable or is a signer's certificate."""
    entries = {}
    for path in paths:
        items = read_items(path)
        wanted = [item for item in items if not isinstance(item, x509.Certificate) or certificates.is_authority(item)]
        if not wanted:
            raise Refusal("not-an-authority", path, Message("trust.not_an_authority", path=path))
        for item in wanted:
            suffix = ".cer" if isinstance(item, x509.Certificate) else ".crl"
            target = store_directory() / (hashlib.sha256(der(item)).hexdigest() + suffix)
            entries[target] = _entry(target, item)
    return list(entries.values())


def add_entries(entries: Sequence[Entry]) -> None:
    """Older lists stay: they still speak for certificates that have expired since."""
    store_directory().mkdir(parents=True, exist_ok=True)
    for entry in entries:
        assert entry.item is not None
        files.write_bytes(entry.path, der(entry.item))


def entry_named(fingerprint: str) -> Entry:
    """The one whose fingerprint starts so, with or without colons and spaces."""
    start = re.sub(r"[\s:]", "", fingerprint).lower()
    named = [
        e
        for e in list_entries()
        if e.fingerprint == start or (len(start) >= _SHORTEST_PREFIX and e.fingerprint.startswith(start))
    ]
    if len(named) != 1:
        raise Refusal("usage", fingerprint, Message("trust.no_such_entry", fingerprint=fingerprint))
    return named[0]


def remove_entry(entry: Entry) -> None:
    entry.path.unlink(missing_ok=True)


def store_faults(entries: Sequence[Entry]) -> Iterator[Finding]:
    """What is still missing for the entries to be of use."""
    held = [entry.item for entry in entries if isinstance(entry.item, x509.Certificate)]
    newest: dict[str, datetime] = {}
    for entry in entries:
        if entry.item is None:
            yield error("trust-unreadable", entry.path, Message("trust.damaged", path=entry.path))
        elif entry.kind != "root" and not any(has_issued(each, entry.item) for each in held):
            issuer = certificates.common_name(entry.item.issuer)
            yield warning("no-issuer", entry.name, Message("trust.issuer_absent", kind=entry.kind_label, issuer=issuer))
        elif entry.kind == "list" and entry.until:
            newest[entry.name] = max(entry.until, newest.get(entry.name, entry.until))
    for name, until in newest.items():
        if until < clock.now():
            yield warning("list-stale", name, Message("trust.stale", name=name, date=until))


def _entry(path: Path, item: Item) -> Entry:
    if isinstance(item, x509.Certificate):
        kind: Kind = "root" if certificates.is_root(item) else "ca"
        return Entry(path, kind, certificates.holder(item), certificates.lifetime(item)[1], item)
    return Entry(path, "list", certificates.common_name(item.issuer), revocation.period(item)[1], item)
