import base64
import subprocess

import pytest
from lxml import etree

from neopack_core.formats.neo.schema import SHIPPED_SCHEMA
from support import archivist
from support.needs import program
from support.office import FOLDER_ID, neopack, record_id, text_of_size


@pytest.fixture
def package(office):
    return office.add(size=5000, 제목='협의 <1차> & "결과"\n둘째 줄').packed().packages("DET")[0]


def test_openssl_accepts_the_signature_and_the_lock(package):
    root = archivist.parse(package)
    signature, lock = root.find("SignatureBlock"), root.find("LockSignatureBlock")
    assert archivist.openssl_accepts(signature, archivist.signed_bytes(package))
    assert archivist.openssl_accepts(lock, base64.b64decode(signature.findtext("Signature")))
    assert not archivist.openssl_accepts(signature, archivist.signed_bytes(package) + b" ")
    assert signature.findtext("CertificateBlock/Certificate") != lock.findtext("CertificateBlock/Certificate")


def test_the_signed_bytes_are_already_canonical(package):
    signed = etree.parse(package).find("{*}SignedObject")
    assert etree.tostring(signed, method="c14n", exclusive=True, with_tail=False) == archivist.signed_bytes(package)


def test_xmllint_accepts_whole_packages(office, package):
    command = [program("xmllint"), "--noout", "--schema", SHIPPED_SCHEMA, *office.packages()]
    assert subprocess.run(command, check=False).returncode == 0


def test_text_stays_text_and_every_element_has_its_korean_name(package):
    assert archivist.texts(package, "MainTitle") == ['협의 <1차> & "결과"\n둘째 줄']
    assert all(element.get("KDN") for element in archivist.parse(package).iter())


@pytest.mark.parametrize("size", [1, 56, 57, 58, 57 * 16384, 57 * 16384 + 1])
def test_content_is_base64_in_lines_of_76(office, size):
    [text] = archivist.texts(office.add(size=size).packed().packages("DET")[0], "ComponentData")
    assert text == "\n" + base64.encodebytes(text_of_size(size, 1)).decode()


def test_a_record_and_its_paper_part_name_each_other(office):
    office.add().add(등록번호="1", 분리등록번호="1", 전자기록물여부="비전자", 쪽수="12", 본문="").packed()
    whole, part = office.packages("DET")
    part_id = record_id(1) + "-01"
    names = ("RecordID", "TargetObjectID", "RelationType", "RelationItemID")
    assert [archivist.texts(whole, name) for name in names] == [[record_id(1)], [part_id], ["포함한다"], [part_id]]
    assert [archivist.texts(part, name) for name in names] == [[part_id], [part_id], ["포함된다"], [record_id(1)]]
    assert [archivist.texts(part, name) for name in ("Component", "Size", "Unit")] == [[], ["12"], ["쪽"]]
    [folder] = office.packages("DOC")
    assert archivist.texts(folder, "TargetObjectID") == [record_id(1), part_id]
    assert archivist.texts(folder, "IsDigitalRecord") == ["혼합기록물"]
    assert archivist.receive(office.out) == [{FOLDER_ID + "-001": [FOLDER_ID, record_id(1), record_id(1) + "(01)"]}]


def test_a_folder_is_as_closed_as_its_records_together(office):
    office.add().add(공개구분="비공개", 비공개사유="6,5", 접근범위="목록열람").packed()
    [folder] = office.packages("DOC")
    names = ("ExternalAccessControl", "ExternalAccessReason", "InternalAccessScope")
    assert [archivist.texts(folder, name) for name in names] == [["부분공개"], ["5호, 6호"], ["목록열람"]]


def test_volumes_name_each_other(office):
    office.add(권호수="1").add(권호수="2").packed()
    listed = sorted(archivist.texts(folder, "TargetObjectID") for folder in office.packages("DOC"))
    assert listed == [[record_id(1), FOLDER_ID + "(002)"], [record_id(2), FOLDER_ID + "(001)"]]


def test_without_a_copy_the_history_says_why(package):
    [said] = archivist.texts(package, "ComponentPreservationDescription")
    assert said == "문서보존포맷변환 미실시(사유: 원문만 이관하도록 선택함)"


@pytest.mark.parametrize(("setting", "role"), [("", "수신자"), ('[archive]\nreceiver_role = "기안자"', "기안자")])
def test_who_handled_a_received_record(office, setting, role):
    office.configure(setting)
    assert archivist.texts(office.add(생산유형="접수").packed().packages("DET")[0], "CreatorType") == [role]


def test_the_vers_rule_signs_without_white_space(office):
    office.configure('[archive]\nsigned_bytes = "vers"')
    [package] = office.add().packed().packages("DET")
    root = archivist.parse(package)
    assert archivist.openssl_accepts(root.find("SignatureBlock"), b"".join(archivist.signed_bytes(package).split()))
    locked = "".join(root.findtext("SignatureBlock/Signature").split()).encode()
    assert archivist.openssl_accepts(root.find("LockSignatureBlock"), locked)


def test_another_root_and_namespace_verify_without_being_told(office):
    office.configure('[archive]\nroot = "NAKEncapsulatedObject"\nnamespace = "urn:other"\nversion = "2.3"')
    [package] = office.add().packed().packages("DET")
    assert etree.parse(package).getroot().tag == "{urn:other}NAKEncapsulatedObject"
    assert neopack("verify", package).status == 0


def test_the_archives_own_schema_is_asked_before_anything_is_written(office):
    strict = SHIPPED_SCHEMA.read_text(encoding="utf-8").replace('<xs:enumeration value="일반문서"/>', "")
    office.file("theirs.xsd", strict.encode())
    office.configure('[archive]\nschema = "theirs.xsd"')
    assert office.add().pack().errors == ["archive-schema"]
    assert not office.out.exists()
