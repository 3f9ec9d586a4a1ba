import os
import random
import re

import pytest
from cryptography.hazmat.primitives import hashes

from neopack_core.formats.neo.history import history_of
from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.verify import criteria_for, verify_package
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support import archivist, pki
from support.office import neopack, text_of_size
from support.producer import codes, damaged, reissue, rsa_signer, verdict_of, with_prefix

AUTHORITY = pki.Authority()
SIGNERS = ([AUTHORITY.agency], AUTHORITY.system)


@pytest.fixture
def package(office):
    return office.add(size=300, 제목="똠방각하 협의").packed().packages("DET")[0]


def edit(package, pattern, replacement):
    changed, count = re.subn(pattern.encode(), replacement, package.read_bytes(), count=1, flags=re.DOTALL)
    assert count
    package.write_bytes(changed)


@pytest.mark.parametrize("encoding", ["UTF-8", "EUC-KR"])
@pytest.mark.parametrize("rule", ["exact", "vers", "c14n"])
def test_each_rule_is_verified_and_named(package, rule, encoding):
    title = "협의" if (rule, encoding) == ("c14n", "EUC-KR") else "똠방각하 협의"  # the test's libxml2 lacks 똠
    package.write_bytes(package.read_bytes().replace("똠방각하 협의".encode(), title.encode()))
    verdict = verdict_of(reissue(package, *SIGNERS, rule=rule, respell=with_prefix, encoding=encoding))
    assert (verdict.as_json()["rule"], codes(verdict), verdict.passed) == (rule, ["no-trusted-root"], True)
    read = read_package(package)
    assert (read.title, b"".join(read.content(read.components[0].files[0]))) == (title, text_of_size(300, 1))
    edit(package, r"(<neo:ComponentData[^>]*>\s*)....", rb"\1AAAA")
    assert "signature" in codes(verdict_of(package))


@pytest.mark.parametrize("layout", ["<![CDATA[{}]]>", "&#13;&#x0A;{}<!-- c -->&#32;\r"])
def test_the_canonical_form_is_streamed_wherever_the_chunks_end(package, layout, monkeypatch):
    def respell(text):
        return re.sub('(?<=컴포넌트데이터">)[^<]*', lambda data: layout.format(data[0]), with_prefix(text))

    reissue(package, *SIGNERS, rule="c14n", respell=respell)
    for size in (1, 3, 64):
        monkeypatch.setattr("neopack_core.formats.neo.package.CHUNK_BYTES", size)
        assert verdict_of(package).as_json()["rule"] == "c14n"


def test_attributes_may_have_the_prefix_too(package):
    reissue(package, *SIGNERS, respell=lambda text: re.sub(r" (KDN|\w+ID|signs\w+)=", r" neo:\1=", with_prefix(text)))
    assert verdict_of(package).passed


def test_a_package_that_declares_the_exact_rule_is_judged_by_it_alone(package):
    edit(package, "<MainTitle ", b"<MainTitle  ")  # the same in canonical form
    assert verdict_of(package).as_json()["content"] == "broken"


def test_every_one_of_several_signatures_must_hold(package):
    reissue(package, [AUTHORITY.agency, AUTHORITY.ca.issue("가짜")], AUTHORITY.system)
    assert [signature.holder for signature in verdict_of(package).signatures] == [
        "가람시장",
        "가짜",
        "가람시 기록관리시스템",
    ]
    assert verdict_of(package).passed
    edit(package, r"(<Signature KDN[^>]*>)....", rb"\1AAAA")
    assert (verdict_of(package).content_intact, verdict_of(package).lock_intact) == (False, True)


def test_a_signature_added_after_the_lock_breaks_it(package):
    edit(package, "<SignatureBlock .*</SignatureBlock>", lambda block: block[0] + block[0].replace(b"ure:1", b"ure:2"))
    assert (verdict_of(package).content_intact, verdict_of(package).lock_intact) == (True, False)


def test_a_lock_over_another_signature_fails(office, package):
    pattern = "<LockSignatureBlock.*</LockSignatureBlock>"
    other = re.search(pattern.encode(), office.packages("DOC")[0].read_bytes(), re.DOTALL)[0]
    edit(package, pattern, lambda _: other)
    assert neopack("verify", package).errors == ["lock"]


@pytest.mark.parametrize(
    "forgery",
    [
        "<![CDATA[{real}]]>{forged}",
        "<?keep {real}?>{forged}",
        "{forged}{real}",
        "<Version>{real}</Version>{forged}",
        "{real}<Version>{forged}</Version>",
    ],
)
@pytest.mark.parametrize("root", ["NARS", "NAK"])
def test_a_look_alike_beside_the_signed_object_fails(package, forgery, root):
    real = archivist.signed_bytes(package).decode()
    text = package.read_text("utf-8").replace(real, forgery.format(real=real, forged=real.replace("협의", "위조")))
    package.write_bytes(text.replace("NARSEnc", root + "Enc").encode())
    assert {"signature", "damaged"} & {*neopack("verify", package).errors}


@pytest.mark.parametrize("name", ["1.2.840.113549.1.1.5", "SHA1withRSA", "http://www.w3.org/2000/09/xmldsig#rsa-sha1"])
def test_sha1_is_verified_with_a_warning(package, name):
    verdict = verdict_of(reissue(package, *SIGNERS, sign=rsa_signer(AUTHORITY.agency, hashes.SHA1), algorithm=name))
    assert (verdict.passed, "weak-algorithm" in codes(verdict)) == (True, True)


@pytest.mark.parametrize("name", ["1.2.410.200004.1.8", "md5WithRSAEncryption", "KCDSA with SHA256", "알 수 없음"])
def test_what_could_not_be_checked_is_no_pass(package, name):
    verdict = verdict_of(reissue(package, *SIGNERS, algorithm=name))
    assert (verdict.as_json()["content"], verdict.passed, "signature" in codes(verdict)) == (
        "not-checked",
        False,
        False,
    )


def test_a_later_neo2_with_elements_of_its_own_opens_and_says_what_was_not_checked(package, tmp_path):
    def respell(text):
        return (
            text.replace("NARSEnc", "NAKEnc").replace("NEO/2.0", "NEO/2.3").replace("<TitleCon", "<Novelty/><TitleCon")
        )

    verdict = verdict_of(reissue(package, *SIGNERS, respell=respell))
    assert (verdict.passed, codes(verdict)) == (True, ["no-trusted-root", "not-checked"])
    assert neopack("show", package).json["folders"][0]["records"][0]["title"] == "똠방각하 협의"
    assert neopack("extract", package, "--out", tmp_path / "x").status == 0
    assert (tmp_path / "x" / "문서1.txt").read_bytes() == text_of_size(300, 1)


@pytest.mark.filterwarnings("ignore")
def test_a_damaged_package_ends_in_a_verdict_or_a_clear_error(office, package, tmp_path):
    revised, chance, outcomes = tmp_path / "revised.neo", random.Random(5), set()
    neopack("revise", package, "--settings", office.settings, "--out", revised, "--set", "제목=둘째")
    samples = [revised.read_bytes(), reissue(package, *SIGNERS, rule="c14n", respell=with_prefix).read_bytes()]
    criteria = criteria_for(
        Settings(), pki.saved(tmp_path, AUTHORITY.root.der, office.directory.joinpath("keys/root.cer").read_bytes())
    )
    for turn in range(int(os.environ.get("NEOPACK_FUZZ", "600"))):
        data = samples[turn % 2]
        if turn % 3:  # within base64, so that the damage reaches the certificates and the lists
            at = chance.choice([line.start() for line in re.finditer(rb"[\w+/]{76}", data)]) + chance.randrange(76)
            package.write_bytes(data[:at] + bytes([chance.choice(b"ABQgw09+/")]) + data[at + 1 :])
        else:
            package.write_bytes(damaged(data, chance))
        try:
            read = read_package(package, thorough=True)
        except Refusal as refusal:
            outcomes.add(bool(refusal.finding.message.remedy()) and "refused")
            continue
        verdict = verify_package(read, criteria, Progress())
        outcomes.add(verdict.as_json()["content"])
        assert len(history_of(read)) == verdict.versions
        assert verdict.passed or any(
            finding.is_error and finding.text() for finding in verdict.findings + verdict.notices
        )
        if verdict.content_intact:
            assert read.title in ("둘째", "똠방각하 협의")
            assert b"".join(read.content(read.components[0].files[0])) == text_of_size(300, 1)
    assert {"refused", "broken", "intact"} <= outcomes <= {"refused", "broken", "intact", "not-checked"}
