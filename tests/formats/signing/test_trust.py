import base64
import subprocess
import sys

import pytest
from cryptography.hazmat.primitives.serialization import pkcs7

from neopack_core.formats.neo.verify import criteria_for
from neopack_core.formats.signing import paths
from neopack_core.formats.signing.trust import store_directory
from neopack_core.model.settings import Settings
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.medium import verify_paths
from support import archivist, pki
from support.needs import sample
from support.office import neopack


@pytest.fixture
def authority():
    return pki.Authority()


@pytest.fixture
def imports(tmp_path):
    return lambda *contents: neopack("trust", "add", *pki.saved(tmp_path, *contents))


def kinds(result):
    return [(entry["kind"], entry["name"]) for entry in result.json["trusted"]]


def test_certificates_and_lists_are_imported_listed_and_removed(authority, imports):
    result = imports(authority.ca.crl(), authority.ca.der, authority.root.der, authority.root.pem)
    assert kinds(result) == [("root", "시험 최상위"), ("ca", "시험 CA"), ("list", "시험 CA")]
    assert (result.status, result.warnings, neopack("trust").json) == (0, [], result.json)
    after = neopack("trust", "remove", result.json["trusted"][0]["sha256"][:8].upper())
    assert (kinds(after), after.warnings) == (kinds(result)[1:], ["no-issuer"])
    assert neopack("trust", "remove", "").status == 2


def test_a_certificate_is_the_same_however_it_was_saved(authority, imports):
    root, text = authority.root, authority.root.pem.decode().replace("\n", "\r\n")
    forms = (text.encode("utf-16"), ("최상위\r\n" + text).encode("cp949"), base64.encodebytes(root.der))
    forms += tuple(pkcs7.serialize_certificates([root.certificate], encoding) for encoding in (pki.DER, pki.PEM))
    assert kinds(imports(root.der, *forms)) == [("root", "시험 최상위")]


def test_the_government_root_is_read_and_never_built_in(imports):
    assert kinds(neopack("trust", "list")) == []
    assert kinds(imports(sample("signing/GPKIRootCA1.der").read_bytes())) == [("root", "GPKIRootCA1")]


def test_one_bad_file_imports_nothing(authority, imports):
    assert imports(authority.root.der, authority.ca.der[:-9]).errors == ["trust-unreadable"]
    assert imports(authority.root.pem + authority.ca.pem[:-99]).errors == ["trust-unreadable"]
    assert imports(authority.root.der, authority.agency.der).errors == ["not-an-authority"]
    assert kinds(neopack("trust")) == []


def test_a_damaged_import_stops_verifying_until_it_is_removed(office, authority, imports):
    office.add().packed()
    [entry] = imports(authority.root.der).json["trusted"]
    next(store_directory().iterdir()).write_bytes(b"")
    assert neopack("verify", office.out).errors == neopack("trust").errors == ["trust-unreadable"]
    assert neopack("trust", "remove", entry["sha256"]).status == neopack("verify", office.out).status == 0


def test_a_package_embeds_the_imported_root_and_the_ca_with_its_arl(office, authority, imports):
    authority.agency.issuers = authority.system.issuers = ()
    arl = authority.root.crl()
    imports(authority.root.der, authority.ca.der, authority.root.crl(issued=-9), arl, authority.ca.crl())
    result = authority.equip(office).add().pack()
    assert result.status == 0
    assert not {"ca-left-out", "no-root", "no-trusted-root", "revocation-not-checked"} & {*result.warnings}
    for block in archivist.parse(office.packages()[0]).iter("CertificateBlock"):
        names = ("RootCACertificate", "CACertificate/Certificate", "CACertificate/ARL")
        assert [base64.b64decode(block.findtext(name)) for name in names] == [authority.root.der, authority.ca.der, arl]
    assert not list(office.out.glob("handover/*.cer"))


@pytest.mark.parametrize("who", ["agency", "ca"])
def test_a_revoked_key_is_refused_before_any_work(office, authority, imports, who):
    party = getattr(authority, who)
    imports(party.issuers[0].crl(party))
    assert "Z101" in authority.equip(office).add().pack().errors
    assert not office.out.exists()


def test_a_key_under_another_root_is_refused_before_any_work(office, authority):
    office.file("root.cer", pki.make("남의 최상위").der)
    office.configure('trust = "root.cer"')
    assert authority.equip(office).add().pack().errors == ["untrusted"]
    assert not office.out.exists()


def test_one_signer_is_validated_once_and_noticed_once(office, authority, tmp_path, monkeypatch):
    for _ in range(12):
        office.add()
    authority.equip(office).packed()
    validated, real = [], paths.objection
    monkeypatch.setattr(paths, "objection", lambda chain: validated.append(chain) or real(chain))
    criteria = criteria_for(Settings(), pki.saved(tmp_path, authority.root.der, authority.ca.der))
    result = verify_paths([office.out], criteria, Progress())
    assert (result.packages, result.passed, len(validated)) == (13, True, 2)
    assert [finding.code for finding in result.findings].count("revocation-not-checked") == 2


def test_the_path_validator_is_not_loaded_without_a_root(office):
    code = "import sys; from neopack_core.cli import main; sys.exit(main(sys.argv[1:]) or 'pyhanko_certvalidator' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code, "verify", office.add().packed().out], check=False).returncode == 0
    )
