"""The notes of NAK 31 that require an element in some cases: what we write meets them, and verify sees each lack."""

import re

import pytest

from support import archivist
from support.office import SETTINGS, neopack

STAFF = {"시스템구분": "04", "기안자ID": "drafter7"}
REVIEWED = {"재분류사유": "재검토", "재분류자": "박검토", "재분류일시": "2024-05-06"}
CHANGE = (
    "</DateTimeCon><ModificationHistoryCon><ModificationType>{}</ModificationType><ModificationAgent>이기안"
    "</ModificationAgent><ModificationDateTime>2015-01-12T09:00:00</ModificationDateTime></ModificationHistoryCon>"
)


@pytest.fixture
def office(office):
    office.settings.write_text(SETTINGS.replace("[signing]", 'department_code = "1234568"\nuser_id = "kim01"\n[signing]'), encoding="utf-8")  # fmt: skip
    return office


def without(name):
    return rf"<{name} .*?</{name}>", ""


def objections(office, columns, *edits):
    package = office.add(**columns).packed().packages("DET")[0]
    assert [f for f in neopack("verify", package).json["findings"] if f["code"][0] == "B"] == []
    text = package.read_text(encoding="utf-8")
    for pattern, replacement in edits:
        text, count = re.subn(pattern, replacement, text, flags=re.DOTALL)
        assert count
    package.write_bytes(text.encode())
    return [f for f in neopack("verify", package).json["findings"] if f["code"][0] == "B"]


@pytest.mark.parametrize(
    ("clause", "columns", "edits"),
    [
        ("M16", STAFF | {"생산유형": "접수"}, [without("SectionName")]),
        ("M19", STAFF, [without("PersonCode")]),
        ("M87", {"시스템구분": "03", "등록일시": "2015-01-13"}, [without("DateTimeRegistered")]),
        ("M87", {"본문": "", "전자기록물여부": "비전자", "등록일시": "2015-01-13"}, [without("DateTimeRegistered")]),
        ("M88", {"시행일자": "2015-01-13"}, [(">생산<", ">접수<")]),
        ("M89", STAFF | {"본문": "settings.toml|register.csv"}, [(r'(컴포넌트버전">)1(?!.*컴포넌트버전)', r"\g<1>2")]),
        ("M98", {"시스템구분": "06", "구기록물생산기관명": "가람군"}, [(">구전자문서시스템<", ">전자문서시스템<")]),
        ("M120", REVIEWED, [without("EventDescription")]),
        ("M147", {}, [without("PreservationHistoryCon"), (r'(<Encoding .*?DataID=")(.*</Encoding>)', r"\1\2\1x\2")]),
        ("M155", {}, [without("PreservationSectionCode")]),
        ("M156", {}, [without("PreservationPersonName")]),
        ("M160", {"분리등록번호": "1"}, [without("RelationCon")]),
        ("M177", {}, [without("ComponentPreservSectionCode")]),
        ("M179", {}, [without("ComponentPreservPersonCode")]),
    ],
)
def test_what_sound_packages_may_lack_is_one_warning_that_names_the_clause(office, clause, columns, edits):
    [finding] = objections(office, columns, *edits)
    assert (finding["severity"], re.findall(r"M\d+", finding["message"])) == ("warning", [clause])


@pytest.mark.parametrize(
    ("kind", "lacking"),
    [("기록물내용 수정", ["ModificationComponentType", "ModificationVersion"]), ("단위과제 수정", ["PreviousModificationElement"])],
)  # fmt: skip
def test_a_modification_without_its_details_is_an_error(office, kind, lacking):
    found = objections(office, STAFF, ("</DateTimeCon>", CHANGE.format(kind)))
    for finding, name in zip(found, lacking, strict=True):
        assert (finding["code"], finding["severity"], name in finding["message"]) == ("B203", "error", True)


def test_a_preservation_history_names_a_department_and_a_person_only_with_their_codes(office):
    def agents():
        [package] = office.packed().packages("DET")
        names = ("PreservationActionAgentCon", "ComponentPreservAgent")
        return [[leaf.text for leaf in archivist.parse(package).find(f".//{name}")] for name in names]

    office.add()
    assert agents() == [["가람시청", "1234567", "가람시청 총무과", "1234568", "김기록", "kim01", "기록연구사"]] * 2
    office.settings.write_text(SETTINGS, encoding="utf-8")
    office.out = office.out.with_name("둘째")
    assert agents() == [["가람시청", "1234567"]] * 2


def test_what_many_packages_have_alike_is_said_once(office):
    office.add(시스템구분="03").add(시스템구분="03").add(시스템구분="03").packed()
    sender = "<CreatorCon><CreatorType>발신자</CreatorType></CreatorCon><RecordIdentifierCon "
    for package in office.packages("DET")[1:]:
        package.write_bytes(package.read_bytes().replace(b"<RecordIdentifierCon ", sender.encode()))
    said = [f for f in neopack("verify", office.out).findings("warning") if f["code"] in ("B203", "C005")]
    assert [(f["code"], re.search(r"\d+ more", f["message"])[0]) for f in said] == [
        ("B203", "2 more"),
        ("C005", "1 more"),
    ]
