import os
import random
import subprocess
import sys

import pypinksign
import pytest
from cryptography import x509

from neopack_core.cli.passwords import open_keys
from neopack_core.formats.signing import aria, pkcs8
from neopack_core.formats.signing.discovery import find_keys
from neopack_core.formats.signing.keyfiles import load_key
from neopack_core.formats.signing.keys import Purpose, check_key
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support import archivist, pki
from support.producer import damaged

PASSWORD = "s3cret!비밀"
LEGACY = ("-provider", "legacy", "-provider", "default")
PERSONAL = x509.CertificatePolicies([x509.PolicyInformation(x509.ObjectIdentifier("1.2.410.100001.2.2.1"), None)])


@pytest.fixture(scope="module")
def authority():
    return pki.Authority()


def refusal_of(path, password):
    with pytest.raises(Refusal) as caught:
        load_key(path, password)
    assert not password or password not in str(caught.value)
    return caught.value.finding


def by_openssl(directory, party, *options):
    (directory / "signCert.der").write_bytes(party.der)
    words = ("pkcs8", "-topk8", "-outform", "DER", "-passout", f"pass:{PASSWORD}", *LEGACY, *options)
    result = archivist.openssl(*words, given=party.plain_key(pki.PEM))
    assert result.returncode == 0, result.stderr
    (directory / "signPri.key").write_bytes(result.stdout)
    return directory / "signPri.key"


@pytest.mark.parametrize("scheme", [pki.SEED_WITH_SHA1, pki.SEED_CBC, pki.PBES2])
def test_each_seed_scheme_opens_here_as_in_pypinksign(tmp_path, authority, scheme):
    path = pki.write_pair(tmp_path, authority.agency, b"s3cret!", scheme=scheme)
    theirs = pypinksign.PinkSign(pubkey_data=authority.agency.der)
    theirs.load_prikey(prikey_data=path.read_bytes(), prikey_password=b"s3cret!")
    assert load_key(path, "s3cret!").private_key.private_numbers() == theirs.prikey.private_numbers()
    assert [refusal_of(path, password).code for password in ("", "other")] == ["password-needed", "wrong-password"]


@pytest.mark.parametrize("prf", ["hmacWithSHA1", "hmacWithSHA256"])
@pytest.mark.parametrize("cipher", ["seed-cbc", "aria-128-cbc", "aria-192-cbc", "aria-256-cbc", "aes-256-cbc", "des3"])
def test_key_files_written_by_openssl_open(tmp_path, authority, cipher, prf):
    path = by_openssl(tmp_path, authority.agency, "-v2", cipher, "-v2prf", prf)
    assert load_key(path, PASSWORD).certificate == authority.agency.certificate
    assert refusal_of(path, "other").code == "wrong-password"


@pytest.mark.parametrize(
    ("key_bytes", "block"),
    [
        (16, "d718fbd6ab644c739da95f3be6451778"),
        (24, "26449c1805dbe7aa25a468ce263a9e79"),
        (32, "f92bd7c79fb72e2f2b8f80c1972d24fc"),
    ],
)
def test_aria_decrypts_the_examples_of_rfc_5794(key_bytes, block):
    plain = aria.decrypt_cbc(bytes(range(key_bytes)), bytes(16), bytes.fromhex(block))
    assert plain.hex() == "00112233445566778899aabbccddeeff"


def test_a_cipher_that_gives_wrong_bytes_is_not_available(monkeypatch):
    assert pkcs8.available_ciphers() == {"SEED": True, "ARIA": True}
    monkeypatch.setattr(aria, "decrypt_cbc", lambda key, iv, data: data)
    assert pkcs8.available_ciphers() == {"SEED": True, "ARIA": False}


def test_a_cipher_that_is_absent_is_named(tmp_path, authority):
    finding = refusal_of(by_openssl(tmp_path, authority.agency, "-v2", "camellia-128-cbc"), PASSWORD)
    assert (finding.code, "1.2.392.200011.61.1.1.1.2" in finding.text()) == ("key-cipher", True)


@pytest.mark.parametrize(
    "options", [("-legacy",), ("-legacy", "-descert"), (), ("-keypbe", "seed-cbc", "-certpbe", "seed-cbc", *LEGACY)]
)
def test_pkcs12_opens_with_old_and_new_ciphers(tmp_path, authority, options):
    both = pki.saved(tmp_path, authority.agency.plain_key(pki.PEM) + authority.agency.pem)[0]
    path = tmp_path / "key.pfx"
    assert not archivist.openssl(
        "pkcs12", "-export", "-in", both, "-passout", "pass:pw1!", "-out", path, *options
    ).returncode
    assert load_key(path, "pw1!").holder == "가람시장"
    assert refusal_of(path, "other").code == "wrong-password"


@pytest.mark.parametrize(
    "names", [("기관_sig.cer", "기관_sig.key"), ("signCert.der", "signPri.key"), ("SIGNCERT.DER", "signpri.KEY")]
)
def test_either_file_of_a_pair_may_be_chosen(tmp_path, authority, names):
    path = pki.write_pair(tmp_path, authority.agency, PASSWORD.encode("cp949"), names)
    assert [load_key(tmp_path / name, PASSWORD).path for name in names] == [path, path]
    (tmp_path / names[0]).write_bytes(authority.system.der)
    assert refusal_of(path, PASSWORD).code == "key-mismatch"
    (tmp_path / names[0]).unlink()
    assert refusal_of(path, PASSWORD).code == "key-no-certificate"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_pem_key_opens_however_notepad_saved_it(tmp_path, authority, encoding):
    text = "기관 인증서\n" + (authority.agency.pem + authority.agency.plain_key(pki.PEM)).decode()
    assert load_key(pki.saved(tmp_path, text.replace("\n", "\r\n").encode(encoding))[0]).holder == "가람시장"


def test_an_endless_iteration_count_is_refused_at_once(tmp_path, authority):
    path = pki.write_pair(tmp_path, authority.agency, b"pw", count=0x7FFF)
    path.write_bytes(
        path.read_bytes().replace(b"\x04\x08", b"\x04\x04", 1)[:24] + b"\x02\x06" + b"\x7f" * 6 + path.read_bytes()[32:]
    )
    assert refusal_of(path, "pw!").code == "key-unreadable"


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"days": (-9, -1)}, "key-expired"),
        ({"days": (1, 99)}, "key-not-yet-valid"),
        ({"usage": "key_encipherment"}, "key-usage"),
        ({"key": pki.key_named("short", 1024)}, "key-short"),
    ],
)
def test_an_unfit_key_is_refused_before_any_work(office, authority, options, code):
    authority.equip(office, authority.ca.issue("가람시장", **options)).add()
    result = office.pack()
    assert result.errors == [code]
    assert (f"this PC's date is {clock.now():%Y}-" in result.text) == ("days" in options)
    assert not office.out.exists()


@pytest.mark.parametrize(
    ("options", "code"), [({"days": (-9, 9)}, "key-expiring"), ({"extensions": [PERSONAL]}, "key-personal")]
)
def test_a_doubtful_key_signs_with_a_warning(office, authority, options, code):
    assert code not in authority.equip(office).add().check().warnings
    result = authority.equip(office, authority.ca.issue("가람시장", **options)).pack()
    assert (result.status, code in result.warnings) == (0, True)


def test_a_password_is_kept_nowhere_and_no_child_inherits_it(office, authority, monkeypatch):
    pki.write_pair(office.directory / "keys", authority.agency, b"s3cret!")
    office.settings.write_text(office.settings.read_text("utf-8").replace("agency.p12", "기관_sig.key"), "utf-8")
    monkeypatch.setenv("NEOPACK_AGENCY_PASSWORD", "s3cret!")
    keys = open_keys(load_settings(office.settings), may_ask=False)
    assert b"s3cret!" not in subprocess.check_output([sys.executable, "-c", "import os; print(ascii(os.environ))"])
    assert "s3cret!" not in repr(keys) + str(office.add().pack().json)
    for top in (office.out, type(office.out)(os.environ["NEOPACK_HOME"])):
        assert not any(b"s3cret!" in path.read_bytes() for path in top.rglob("*") if path.is_file())


def test_keys_are_found_in_the_usual_folders_with_the_usable_ones_first(tmp_path, authority):
    gpki, issue = tmp_path / "GPKI" / "Certificate", authority.ca.issue
    pki.write_pair(gpki / "class1", authority.agency, b"pw", count=1)
    pki.write_pair(
        gpki / "class1", issue("가람시장", usage="key_encipherment"), b"pw", ("a_env.cer", "a_env.key"), count=1
    )
    pki.write_pair(gpki / "class2", issue("가기록", key=authority.agency.key, extensions=[PERSONAL]), b"pw", count=1)
    old = issue("가람", key=authority.agency.key, days=(-9, -1))
    pki.write_pair(tmp_path / "npki" / "CA" / "USER" / "cn=가람", old, b"pw", ("signCert.der", "signPri.key"), count=1)
    pki.write_pair(tmp_path / "elsewhere", authority.system, b"pw", count=1)
    (tmp_path / "server.pfx").write_bytes(authority.system.p12())
    (gpki / "broken_sig.key").write_bytes(b"")
    found = find_keys([tmp_path, tmp_path / "unplugged"], Progress())
    assert [(key.holder, key.issuer) for key in found] == [
        ("가람시장", "시험 CA"),
        ("server.pfx", ""),
        ("가기록", "시험 CA"),
        ("가람", "시험 CA"),
    ]
    assert found[0].expires == clock.to_korean(authority.agency.certificate.not_valid_after_utc)


@pytest.mark.filterwarnings("ignore")
def test_a_damaged_key_file_ends_in_a_key_or_a_clear_error(tmp_path, authority):
    party, chance, seen = authority.agency, random.Random(5), set()
    key_file, certificate_file = tmp_path / "a_sig.key", tmp_path / "a_sig.cer"
    samples = [pki.korean_key(party.plain_key(), b"pw", scheme, 2) for scheme in (pki.SEED_WITH_SHA1, pki.PBES2)]
    samples += [party.p12(), party.pem + party.plain_key(pki.PEM)]
    for turn in range(int(os.environ.get("NEOPACK_FUZZ", "160"))):
        data = samples[turn % 4]
        head = chance.choice((90, len(data)))
        key_file.write_bytes(damaged(data[:head], chance) + data[head:] if turn % 5 else data)
        certificate_file.write_bytes(party.der if turn % 5 else damaged(party.der, chance))
        try:
            check_key(load_key(key_file, "pw"), Purpose.AGENCY, clock.now())
        except Refusal as refusal:
            assert refusal.finding.message.remedy()
            seen.add(refusal.finding.code)
    assert {"key-unreadable", "wrong-password"} <= seen
