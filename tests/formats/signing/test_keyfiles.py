import base64

import pytest

from support import archivist
from support.office import neopack


def run(*words):
    result = archivist.openssl(*words)
    assert result.returncode == 0, result.stderr


@pytest.fixture
def chain(tmp_path):
    """A root, a CA under it and a signer under that, all made by OpenSSL."""
    issuer = []
    for name in ("root", "ca", "signer"):
        usage = "digitalSignature" if name == "signer" else "keyCertSign,cRLSign"
        files = ("-keyout", tmp_path / f"{name}.key", "-out", tmp_path / f"{name}.pem")
        extensions = (
            "-addext",
            f"keyUsage={usage}",
            "-addext",
            f"basicConstraints=CA:{name != 'signer'}".replace("True", "TRUE").replace("False", "FALSE"),
        )
        run(
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-days",
            400,
            "-subj",
            f"/CN={name}",
            *files,
            *extensions,
            *issuer,
        )
        issuer = ["-CA", tmp_path / f"{name}.pem", "-CAkey", tmp_path / f"{name}.key"]
    (tmp_path / "issuers.pem").write_bytes((tmp_path / "root.pem").read_bytes() + (tmp_path / "ca.pem").read_bytes())
    return tmp_path


def use_pkcs12(office, chain):
    parts = ("-inkey", chain / "signer.key", "-in", chain / "signer.pem", "-certfile", chain / "issuers.pem")
    run("pkcs12", "-export", *parts, "-passout", "pass:s3cret!", "-out", office.directory / "keys" / "agency.p12")
    return office.add()


def test_a_key_with_its_chain_embeds_the_root_and_hands_the_ca_over(office, chain, monkeypatch):
    monkeypatch.setenv("NEOPACK_AGENCY_PASSWORD", "s3cret!")
    result = use_pkcs12(office, chain).pack()
    assert result.status == 0
    assert "ca-left-out" in result.warnings
    der = {
        name: archivist.openssl("x509", "-in", chain / f"{name}.pem", "-outform", "DER").stdout
        for name in ("root", "ca")
    }
    assert base64.b64decode(archivist.texts(office.packages()[0], "RootCACertificate")[0]) == der["root"]
    assert [path.read_bytes() for path in (office.out / "handover").glob("*.cer")] == [der["ca"]]
    assert not any(b"s3cret!" in path.read_bytes() for path in office.out.rglob("*") if path.is_file())


@pytest.mark.parametrize(("password", "code"), [("wrong", "wrong-password"), ("", "password-needed")])
def test_without_the_password_nothing_is_written(office, chain, monkeypatch, password, code):
    monkeypatch.setenv("NEOPACK_AGENCY_PASSWORD", password)
    result = use_pkcs12(office, chain).pack()
    assert (result.status, result.errors) == (2, [code])
    assert "agency.p12" in result.text
    assert not office.out.exists()


def test_an_encrypted_pem_key_signs(office, chain, monkeypatch):
    locked = archivist.openssl("pkey", "-in", chain / "signer.key", "-aes256", "-passout", "pass:s3cret!").stdout
    office.file("keys/agency.p12", (chain / "signer.pem").read_bytes() + locked)
    monkeypatch.setenv("NEOPACK_AGENCY_PASSWORD", "s3cret!")
    assert archivist.texts(office.add().packed().packages()[0], "Signer")[0] == "CN=signer"


@pytest.mark.parametrize(
    ("parts", "code"),
    [
        (("signer.key", "ca.pem"), "key-mismatch"),
        (("signer.key",), "key-no-certificate"),
        (("signer.pem",), "key-unreadable"),
    ],
)
def test_half_a_key_file_is_named(office, chain, parts, code):
    office.file("keys/agency.p12", b"".join((chain / name).read_bytes() for name in parts))
    assert office.add().pack().errors == [code]


def test_one_key_cannot_make_both_signatures(office):
    office.file("keys/system.p12", (office.directory / "keys" / "agency.p12").read_bytes())
    assert office.add().pack().errors == ["same-key"]


def test_keygen_makes_keys_under_its_root_and_never_replaces_one(tmp_path):
    assert neopack("keygen", tmp_path).status == 0
    run("x509", "-inform", "DER", "-in", tmp_path / "root.cer", "-out", tmp_path / "root.pem")
    run("pkcs12", "-in", tmp_path / "agency.p12", "-passin", "pass:", "-nokeys", "-out", tmp_path / "agency.pem")
    run("verify", "-CAfile", tmp_path / "root.pem", tmp_path / "agency.pem")
    before = (tmp_path / "agency.p12").read_bytes()
    assert neopack("keygen", tmp_path).status == 2
    assert (tmp_path / "agency.p12").read_bytes() == before


def test_whatever_a_practice_key_signs_gets_a_warning(office):
    result = neopack("verify", office.add().packed().packages()[0])
    assert "practice-key" in [finding["code"] for finding in result.findings("warning")]
