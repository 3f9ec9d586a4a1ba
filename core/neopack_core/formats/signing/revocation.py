"""What the revocation lists at hand say of a certificate. Nothing is ever fetched."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from cryptography import x509

from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.algorithms import has_issued
from neopack_core.formats.signing.certificates import extension, korean

_COMPROMISES = (x509.ReasonFlags.key_compromise, x509.ReasonFlags.ca_compromise)
_UNDERSTOOD = (x509.IssuingDistributionPoint, x509.CRLNumber, x509.AuthorityKeyIdentifier)


@dataclass(frozen=True, slots=True)
class Record:
    """``clear_until`` is the last moment for which a list vouches that the certificate was not revoked."""

    revoked: datetime | None = None
    is_compromised: bool = False
    clear_until: datetime | None = None


@lru_cache(maxsize=256)
def load(data: bytes) -> x509.CertificateRevocationList:
    """From DER. Raises ValueError for anything else."""
    try:
        crl = x509.load_der_x509_crl(data)
        _ = crl.issuer, crl.extensions, period(crl)  # these are parsed on first use
    except certificates.MALFORMED as failure:
        raise ValueError(str(failure)) from failure
    return crl


def period(crl: x509.CertificateRevocationList) -> tuple[datetime, datetime]:
    """When the list was issued, and when the next one is due."""
    return korean(crl.last_update_utc), korean(crl.next_update_utc or crl.last_update_utc)


@lru_cache(maxsize=256)
def look_up(certificate: x509.Certificate, issuer: x509.Certificate | None, lists: tuple[bytes, ...]) -> Record:
    """Without the ``issuer`` a list cannot be verified: it is then believed if it revokes, and clears nothing."""
    own = [crl for crl in map(load, lists) if crl.issuer == certificate.issuer]
    clear_until = None
    is_hold_lifted = False
    for crl in sorted(own, key=period, reverse=True):
        if issuer and not has_issued(issuer, crl):
            continue
        entry = crl.get_revoked_certificate_by_serial_number(certificate.serial_number)
        if entry is None:
            if issuer and covers(crl, certificate):
                clear_until, is_hold_lifted = clear_until or period(crl)[1], True
            continue
        reason = given.reason if (given := extension(entry, x509.CRLReason)) else None
        if reason is x509.ReasonFlags.remove_from_crl:
            is_hold_lifted = True
        elif not (reason is x509.ReasonFlags.certificate_hold and is_hold_lifted):
            dates = [entry.revocation_date_utc]
            if invalid := extension(entry, x509.InvalidityDate):
                dates.append(invalid.invalidity_date_utc)
            return Record(korean(min(dates)), reason in _COMPROMISES)
    return Record(clear_until=clear_until)


def covers(crl: x509.CertificateRevocationList, certificate: x509.Certificate) -> bool:
    """Whether the list would name the certificate if it were revoked. Korean CAs split theirs into many parts."""
    if period(crl)[0] > certificates.lifetime(certificate)[1]:  # an expired certificate is dropped from the list
        return False
    if extension(crl, x509.DeltaCRLIndicator) or any(
        each.critical and not isinstance(each.value, _UNDERSTOOD) for each in crl.extensions
    ):
        return False
    if (scope := extension(crl, x509.IssuingDistributionPoint)) is None:
        return True
    is_authority = certificates.is_authority(certificate)
    is_for_others = scope.only_contains_user_certs if is_authority else scope.only_contains_ca_certs
    if is_for_others or scope.only_some_reasons or scope.only_contains_attribute_certs or scope.relative_name:
        return False
    points = extension(certificate, x509.CRLDistributionPoints) or ()
    return not scope.full_name or any(name in scope.full_name for point in points for name in point.full_name or ())


def list_for(certificate: x509.Certificate, issuer: x509.Certificate, lists: tuple[bytes, ...]) -> bytes | None:
    """The newest list that covers a certificate: for a CA, its ARL."""
    fitting = (data for data in lists if covers(load(data), certificate) and has_issued(issuer, load(data)))
    return max(fitting, key=lambda data: period(load(data)), default=None)
