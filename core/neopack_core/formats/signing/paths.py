"""Validates a certification path (RFC 5280) with pyhanko-certvalidator, which is slow to import and never fetches."""

from collections.abc import Coroutine, Sequence
from contextlib import closing, suppress

from asn1crypto.x509 import Certificate
from cryptography import x509
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.authority import CertTrustAnchor
from pyhanko_certvalidator.errors import ValidationError
from pyhanko_certvalidator.path import ValidationPath
from pyhanko_certvalidator.policy_decl import AcceptAllAlgorithms
from pyhanko_certvalidator.validate import async_validate_path

from neopack_core.formats.signing import certificates


def objection(chain: Sequence[x509.Certificate]) -> str:
    """Why a chain from a signer to an anchor is invalid, or "". Raises ValueError if that cannot be told.

    It is judged at the first moment at which all of it is valid: nothing else in a path depends on the time.
    """
    try:
        leaf, *between, anchor = (Certificate.load(certificates.der(link)) for link in chain)
        context = ValidationContext(
            trust_roots=[anchor],
            moment=max(link.not_valid_before_utc for link in chain),
            allow_fetching=False,
            revocation_mode="none",
            algorithm_usage_policy=AcceptAllAlgorithms(),  # old packages have SHA-1 chains, which only warn
        )
        _run(async_validate_path(context, ValidationPath(CertTrustAnchor(anchor), between[::-1], leaf)))
    except ValidationError as failure:
        return str(failure)
    except (NotImplementedError, *certificates.MALFORMED) as failure:
        raise ValueError(str(failure)) from failure
    return ""


def _run(validation: Coroutine[object, None, object]) -> None:
    """With nothing to fetch it never waits, so it needs no event loop, which on Windows would open a TCP connection."""
    with closing(validation), suppress(StopIteration):
        validation.send(None)
        raise ValueError("the validator waited for something")
