import re

import pytest
from cryptography import x509

from support import archivist, pki
from support.producer import codes, reissue, verdict_of

STAMPING = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
TSA_CONFIG = """[tsa]
default_tsa = own
[own]
serial = {0}/serial
default_policy = 1.2.3.4
digests = sha256
signer_digest = sha256
"""


@pytest.fixture
def authority():
    return pki.Authority()


@pytest.fixture
def signed(office, authority):
    package = office.add().packed().packages("DET")[0]
    return lambda signer=None, **options: reissue(package, [signer or authority.agency], authority.system, **options)


@pytest.fixture
def stamp(tmp_path, authority):
    """OpenSSL as a time-stamping authority."""

    def token(data, issuer=authority.root):
        tsa = issuer.issue("시점확인", extensions=[STAMPING])
        query = archivist.openssl("ts", "-query", "-sha256", "-cert", given=data).stdout
        config = TSA_CONFIG.format(tmp_path.as_posix()).encode()
        files = pki.saved(tmp_path, query, tsa.pem, tsa.plain_key(pki.PEM), config)
        options = (
            word for pair in zip(("-queryfile", "-signer", "-inkey", "-config"), files, strict=True) for word in pair
        )
        reply = archivist.openssl("ts", "-reply", "-token_out", *options)
        assert reply.returncode == 0, reply.stderr
        return reply.stdout

    return token


def states(verdict):
    return [verdict.as_json()[name] for name in ("content", "lock", "signer", "revocation", "passed")]


def test_an_embedded_root_is_never_trusted_for_being_there(signed, authority):
    package = signed()
    assert states(verdict_of(package)) == ["intact", "intact", "not-checked", "not-checked", True]
    assert codes(verdict_of(package)) == ["no-trusted-root"]
    namesake = pki.make("시험 최상위", key=pki.key_named("남의 최상위"))
    assert states(verdict_of(package, namesake.der)) == ["intact", "intact", "untrusted", "not-checked", False]
    assert states(verdict_of(package, authority.root.der)) == ["intact", "intact", "trusted", "not-checked", True]
    verdict = verdict_of(package, authority.root.der, authority.ca.crl())
    assert (states(verdict), codes(verdict)) == (["intact", "intact", "trusted", "good", True], [])


def test_a_ca_that_is_named_alone_is_the_anchor(signed, authority):
    package = signed()
    assert verdict_of(package, authority.ca.der).as_json()["signer"] == "trusted"
    assert not verdict_of(package, authority.root.issue("다른 CA", ca=True).der).passed


def test_a_signer_cannot_act_as_an_authority(signed, authority):
    verdict = verdict_of(signed(authority.agency.issue("가짜")), authority.root.der)
    assert states(verdict) == ["intact", "intact", "untrusted", "not-checked", False]


@pytest.mark.parametrize(("day", "passed"), [(-3000, True), (-3600, False), (0, False)])
def test_a_certificate_is_judged_at_the_signing_time(signed, authority, day, passed):
    package = signed(authority.ca.issue("가람시장", days=(-3500, -2500)), day=day)
    assert verdict_of(package, authority.root.der).passed == verdict_of(package).passed == passed
    assert verdict_of(package).as_json()["time_rests_on"] == "signer"


def test_the_unsigned_date_cannot_put_a_signature_before_its_package(signed, authority):
    package = signed(authority.ca.issue("가람시장", days=(-3500, -2500)))
    backdated = re.sub(
        r'(<SignatureDate KDN="요소">)[^<]*', rf"\g<1>{pki.day(-3000):%Y-%m-%dT%H:%M:%S}", package.read_text("utf-8")
    )
    package.write_bytes(backdated.encode())
    assert not verdict_of(package, authority.root.der).passed


@pytest.mark.parametrize(
    ("options", "state", "expected"),
    [
        ({"on": -11}, "revoked", ["Z101"]),
        ({"on": -9}, "good", ["revoked-later"]),
        ({"on": -9, "reason": "key_compromise"}, "revoked", ["Z101"]),
    ],
)
def test_a_revoked_agency_certificate_is_z101(signed, authority, options, state, expected):
    verdict = verdict_of(signed(day=-10), authority.root.der, authority.ca.crl(authority.agency, **options))
    assert (states(verdict)[:4], codes(verdict)) == (["intact", "intact", "trusted", state], expected)


def test_a_list_that_cannot_speak_for_the_signer_clears_nothing(signed, authority):
    part = [x509.UniformResourceIdentifier("ldap://ca.invalid/part7")]
    forger = pki.make("시험 CA", key=pki.key_named("남의 최상위"))
    package = signed()
    for crl in (
        authority.ca.crl(issued=-30, due=-20),
        authority.ca.crl(issued=500, due=507),
        authority.ca.crl(extension=x509.IssuingDistributionPoint(part, None, False, False, None, False, False)),
        authority.ca.crl(extension=x509.IssuingDistributionPoint(None, None, False, True, None, False, False)),
        authority.ca.crl(extension=x509.DeltaCRLIndicator(1)),
        forger.crl(),
        forger.crl(authority.agency),
    ):
        assert verdict_of(package, authority.root.der, crl).as_json()["revocation"] == "not-checked"


def test_a_hold_ends_when_a_later_list_drops_it(signed, authority):
    package, held = signed(), authority.ca.crl(authority.agency, on=-5, issued=-5, reason="certificate_hold")
    assert not verdict_of(package, authority.root.der, held).passed
    assert verdict_of(package, authority.root.der, held, authority.ca.crl()).passed


def test_a_trusted_token_gives_the_time(signed, authority, stamp):
    package = signed(stamp=stamp)
    compromised = authority.ca.crl(authority.agency, on=1, reason="key_compromise")
    verdict = verdict_of(package, authority.root.der, compromised)
    assert (verdict.as_json()["time_rests_on"], codes(verdict)) == ("token", ["revoked-later"])
    assert (verdict_of(package).as_json()["time_rests_on"], verdict_of(package).passed) == ("signer", True)


def test_a_token_overrules_the_signers_word(signed, authority, stamp):
    package = signed(authority.ca.issue("가람시장", days=(-3500, -2500)), day=-3000, stamp=stamp)
    assert verdict_of(package, authority.root.der).as_json()["signer"] == "untrusted"


@pytest.mark.parametrize(
    ("fault", "passed"), [("other data", False), ("changed", False), ("cut", False), ("other root", True)]
)
def test_a_faulty_token_proves_nothing(signed, authority, stamp, fault, passed):
    faulty = {
        "other data": lambda signature: stamp(b"other"),
        "changed": lambda signature: re.sub(rb"\x18\x0f20", b"\x18\x0f19", stamp(signature), count=1),
        "cut": lambda signature: stamp(signature)[:-7],
        "other root": lambda signature: stamp(signature, pki.make("남의 최상위")),
    }
    verdict = verdict_of(signed(stamp=faulty[fault]), authority.root.der)
    assert (verdict.passed, verdict.as_json()["time_rests_on"], "timestamp" in codes(verdict)) == (
        passed,
        "signer",
        True,
    )
