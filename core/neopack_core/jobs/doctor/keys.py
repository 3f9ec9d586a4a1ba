"""Tries the keys that can be found, without asking for a password, and the clock against their certificates."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509

from neopack_core.formats.signing import certificates, discovery, pkcs8, revocation, store
from neopack_core.formats.signing.keyfiles import (
    PASSWORD_NEEDED,
    certificate_beside,
    certificates_in,
    load_key,
    read_key_file,
)
from neopack_core.formats.signing.keys import EXPIRY_NOTICE, Purpose, check_key
from neopack_core.formats.signing.trust import load_trust
from neopack_core.jobs.doctor.lines import Grade, Line, of_finding
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal, explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_resources import ROOT

# A file's time is in the zone of whoever packed it.
_ZONES = timedelta(days=1)


def try_keys(settings: Settings, progress: Progress) -> Iterator[Line]:
    """The clock comes first, since a wrong one makes every key look wrong."""
    chosen = {Purpose.AGENCY: settings.signing.agency_key, Purpose.SYSTEM: settings.signing.system_key}
    found = discovery.find_keys(discovery.usual_places(), progress)
    entries = store.list_entries()
    paths = [path for path in (*chosen.values(), *(key.path for key in found)) if path]
    yield _clock([*filter(None, map(_certificate_of, paths)), *(e.item for e in entries if e.item is not None)])
    for cipher, is_there in pkcs8.available_ciphers().items():
        if not is_there:
            yield Line("keys", cipher, Grade.WARNING, Message("doctor.no_cipher", cipher=cipher))
    for purpose, path in chosen.items():
        if path:
            yield from _chosen(purpose, path, settings)
    others = [key for key in found if key.path not in chosen.values()]
    for key in others:
        if key.is_expired:
            message = Message("keys.expired", holder=key.holder, date=key.expires, today=clock.now())
            yield Line("keys", "found", Grade.NOTE, message)
        else:
            yield Line("keys", "found", Grade.GOOD, Message("doctor.key_found", holder=key.holder, path=key.path))
    if not all(chosen.values()):
        is_any = any(not key.is_expired for key in others)
        message = Message("doctor.keys_unchosen" if is_any else "doctor.no_keys")
        yield Line("keys", "chosen", Grade.NOTE if is_any else Grade.WARNING, message)
    yield from (of_finding("keys", "store", fault) for fault in store.store_faults(entries))


def _certificate_of(key_file: Path) -> x509.Certificate | None:
    try:
        held = certificates_in(read_key_file(certificate_beside(key_file) or key_file))
    except (OSError, Refusal):
        return None
    return held[0] if held else None


def _clock(issued: Sequence[x509.Certificate | x509.CertificateRevocationList]) -> Line:
    """With no network, the clock is known to be wrong only if something here was made after what it shows."""
    now = clock.now()
    starts = [
        (certificates.lifetime(i) if isinstance(i, x509.Certificate) else revocation.period(i))[0] for i in issued
    ]
    built = datetime.fromtimestamp((ROOT / "messages" / "doctor.toml").stat().st_mtime, UTC)
    if (latest := max([clock.to_korean(built) - _ZONES, *starts])) > now:
        return Line("clock", "clock", Grade.ERROR, Message("doctor.clock_behind", now=now, latest=latest))
    if (offset := datetime.now().astimezone().utcoffset()) != clock.KST.utcoffset(None):
        return Line("clock", "clock", Grade.NOTE, Message("doctor.clock_abroad", now=now), f"UTC+{offset}")
    return Line("clock", "clock", Grade.GOOD, Message("doctor.clock_good", now=now))


def _chosen(purpose: Purpose, path: Path, settings: Settings) -> Iterator[Line]:
    try:
        key = load_key(path, "", load_trust(settings))
    except (Refusal, OSError) as failure:
        finding = explain(failure, path)
        yield _locked(purpose, path) if finding.code == PASSWORD_NEEDED else of_finding("keys", purpose, finding)
        return
    faults = check_key(key, purpose, clock.now())
    yield from (of_finding("keys", purpose, fault) for fault in faults)
    if certificates.is_practice(key.certificate):
        yield Line("keys", purpose, Grade.WARNING, Message("doctor.key_practice", purpose=purpose.label))
    elif not faults:
        message = Message("doctor.key_good", purpose=purpose.label, holder=key.holder, date=key.expires)
        yield Line("keys", purpose, Grade.GOOD, message)


def _locked(purpose: Purpose, path: Path) -> Line:
    if (certificate := _certificate_of(path)) is None:
        return Line("keys", purpose, Grade.NOTE, Message("doctor.key_locked", purpose=purpose.label, path=path))
    holder, (starts, ends), now = certificates.holder(certificate), certificates.lifetime(certificate), clock.now()
    if now < starts:
        return Line("keys", purpose, Grade.ERROR, Message("keys.not_yet_valid", holder=holder, date=starts, today=now))
    if now > ends:
        return Line("keys", purpose, Grade.ERROR, Message("keys.expired", holder=holder, date=ends, today=now))
    if ends - now < EXPIRY_NOTICE:
        return Line("keys", purpose, Grade.WARNING, Message("keys.expiring", holder=holder, date=ends))
    return Line(
        "keys", purpose, Grade.GOOD, Message("doctor.key_good", purpose=purpose.label, holder=holder, date=ends)
    )
