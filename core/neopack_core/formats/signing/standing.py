"""How a signer stood at one moment: whether it led to a trusted root, and whether it was revoked."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise

from cryptography import x509

from neopack_core.formats.signing import certificates, revocation
from neopack_core.formats.signing.algorithms import has_issued, verifiers
from neopack_core.formats.signing.trust import Trust
from neopack_core.plumbing.messages import Message

Chain = tuple[x509.Certificate, ...]

_LONGEST_CHAIN, _MOST_CHAINS_TRIED = 8, 64
_validating = threading.Lock()


class State(Enum):
    GOOD = auto()
    UNCHECKED = auto()
    BAD = auto()


def worst(*states: State) -> State:
    """Nothing checked is not good."""
    return max(states, key=lambda state: state.value, default=State.UNCHECKED)


@dataclass(frozen=True, slots=True)
class Standing:
    """``why`` says why the signer is not trusted, if there was a root to judge it by.

    ``revoked`` is the certificate of the chain that was revoked first, whether before the moment or after it.
    """

    chain: Chain
    trust: State
    why: Message | None
    revocation: State
    revoked: tuple[x509.Certificate, datetime] | None
    is_weak: bool


@lru_cache(maxsize=16)  # the packages of a run share their signers and their time
def judge(
    certificate: x509.Certificate, moment: datetime, trust: Trust, offered: Trust, *, is_time_proven: bool = False
) -> Standing:
    """What a package or a key file has ``offered`` helps to build the chain, and is never an anchor."""
    chains = find_chains(certificate, trust, offered.authorities)
    judged = [(*_trust_in(chain, moment, trust), chain) for chain in chains]
    state, why, chain = min(judged, key=lambda each: each[0].value)
    lists = trust.lists + offered.lists
    records = {link: revocation.look_up(link, issuer, lists) for link, issuer in pairwise(chain)}
    if not certificates.is_root(chain[-1]):
        top = revocation.look_up(chain[-1], None, trust.lists)
        if top.revoked or not records or state is not State.GOOD:
            records[chain[-1]] = top
    dates = [(link, record.revoked) for link, record in records.items() if record.revoked]
    status = worst(*(_status(record, moment, is_time_proven) for record in records.values()))
    return Standing(chain, state, why, status, min(dates, key=lambda each: each[1], default=None), _is_weak(chain))


def _status(record: revocation.Record, moment: datetime, is_time_proven: bool) -> State:
    if record.revoked:
        # Whoever has a stolen key can claim any date, so a compromise spares only what a token proves to be older.
        return State.BAD if record.revoked <= moment or (record.is_compromised and not is_time_proven) else State.GOOD
    return State.GOOD if record.clear_until and moment <= record.clear_until else State.UNCHECKED


@lru_cache(maxsize=256)
def find_chains(certificate: x509.Certificate, trust: Trust, offered: tuple[bytes, ...]) -> tuple[Chain, ...]:
    """Each way up from a certificate, as far as it leads. Those that reach an anchor come first, then the longest."""
    anchors = set(map(certificates.load, trust.anchors))
    known = list(dict.fromkeys(map(certificates.load, trust.anchors + trust.authorities + offered)))
    known.sort(key=lambda each: each.not_valid_after_utc, reverse=True)
    chains: list[Chain] = []

    def climb(chain: Chain) -> Iterator[Chain]:
        is_at_end = chain[-1] in anchors or certificates.is_root(chain[-1]) or len(chain) == _LONGEST_CHAIN
        issuers = [] if is_at_end else [each for each in known if each not in chain and has_issued(each, chain[-1])]
        for issuer in issuers:
            yield from climb((*chain, issuer))
        if not issuers:
            yield chain

    for chain in climb((certificate,)):
        chains.append(chain)
        if len(chains) == _MOST_CHAINS_TRIED:
            break
    return tuple(sorted(chains, key=lambda chain: (chain[-1] not in anchors, -len(chain))))


def _trust_in(chain: Chain, moment: datetime, trust: Trust) -> tuple[State, Message | None]:
    is_anchored = _is_anchored(chain, trust)
    for link in chain if is_anchored else chain[:1]:
        if not certificates.is_valid_at(link, moment):
            start, end = certificates.lifetime(link)
            return State.BAD, Message("trust.out_of_date", name=certificates.holder(link), start=start, end=end)
    if not certificates.is_for_signing(chain[0]):
        return State.BAD, Message("trust.not_for_signing")
    if not trust.anchors:
        return State.UNCHECKED, None
    if not is_anchored:
        name = certificates.common_name(chain[-1].issuer)
        return State.BAD, Message(
            "trust.other_root" if certificates.is_root(chain[-1]) else "trust.no_issuer", name=name
        )
    with _validating:  # or each thread would validate the same chain at the start of a run
        return _validated(chain)


@lru_cache(maxsize=256)
def _is_anchored(chain: Chain, trust: Trust) -> bool:
    return certificates.der(chain[-1]) in trust.anchors


@lru_cache(maxsize=256)
def _validated(chain: Chain) -> tuple[State, Message | None]:
    if len(chain) == 1:
        return State.GOOD, None
    if not certificates.is_authority(chain[-1]):  # RFC 5280 takes an anchor's right to issue for granted
        return State.BAD, Message("trust.no_authority", name=certificates.holder(chain[-1]))
    from neopack_core.formats.signing import paths

    try:
        detail = paths.objection(chain)
    except ValueError:
        return State.UNCHECKED, Message("trust.chain_unchecked")
    return (State.BAD, Message("trust.bad_chain", detail=detail)) if detail else (State.GOOD, None)


@lru_cache(maxsize=256)
def _is_weak(chain: Chain) -> bool:
    used = (verifiers(issuer, link.signature_algorithm_oid.dotted_string) for link, issuer in pairwise(chain))
    return any(verifier.is_weak for each in used for verifier in each)
