import io
import os
import zipfile

import pytest
from PIL import Image

from support import archivist
from support.needs import sample
from support.office import neopack, record_id

ERRORS = [
    ("A201", {"처리과코드": "12345678"}),
    ("A201", {"제목": "가" * 501}),
    ("A201", {"단위과제ID": "B" * 35, "철일련번호": "P" * 35, "권호수": "1"}),
    ("A202", {"생산일시": "207-01-12"}),
    ("A202", {"생산일시": "2115-01-12"}),
    ("A203", {"보존기간": "7년"}),
    ("A203", {"제목": "#REF!"}),
    ("A206", {"철일련번호": "2", "종료년도": "2014"}),
    ("B101", {"등록번호": "총무과-1"}),
    ("B101", {"권호수": "1"}),
    ("B203", {"공개구분": "비공개"}),
    ("B204", {"기안자": ""}),
    ("C001", {"등록일시": "2015-01-11 18:00"}),
    ("C002", {"본문": ""}),
    ("C002", {"붙임": "없는 파일.hwp"}),
    ("C004", {"보존기간": "30년"}),
    ("C006", {"건처리과코드": "7654321"}),
    ("bad-character", {"제목": "줄\x0b바꿈"}),
    ("secret", {"비밀등급": "3급"}),
    ("secret", {"비밀등급": "1.2E+10"}),
    ("secret", {"특수기록물유형": "NYNNN"}),
    ("secret", {"특수기록물유형": "개별관리, 비밀기록물"}),
    ("A202", {"등록일시": "2151-01-12"}),
    ("A202", {"시행일자": "2151-01-12"}),
    ("A202", {"철일련번호": "2", "종료년도": "2135"}),
    ("A203", {"특수기록물유형": "NYN"}),
    ("A203", {"시스템구분": "기타"}),
    ("A203", {"기록유형": "2"}),
    ("A203", {"철일련번호": "2", "보존기간": "99"}),
    ("A203", {"ISBN": "9780306406158"}),
    ("A203", {"ISSN": "0378-5954"}),
    ("A203", {"별송": "도면", "별송수량": "여러 장"}),
    ("A203", {"별송": "Y"}),
    ("C002", {"본문": "", "별송": "도면"}),
    ("B203", {"별송수량": "3장"}),
    ("B203", {"재분류전공개구분": "비공개"}),
    ("B203", {"시스템구분": "06", "구기록물문서번호": "77"}),
    ("B204", {"제목": "-"}),
    ("B204", {"기안자": "해당 없음"}),
    ("B204", {"철일련번호": "2", "철제목": "?"}),
    ("C004", {"보존장소": "기록관"}),
]
WARNINGS = [
    ("B203", {"시스템구분": "04"}),
    ("C005", {"생산유형": "접수", "결재자": "강결재"}),
    ("outside-years", {"생산일시": "2016-01-01"}),
    ("open-with-reason", {"비공개사유": "5"}),
    ("part-alone", {"분리등록번호": "1"}),
    ("A201", {"단위과제ID": "AA00120"}),
    ("A201", {"철일련번호": "1000001"}),
    ("A201", {"처리과코드": "123"}),
    ("A201", {"등록번호": "0"}),
    ("A201", {"등록번호": "A17"}),
    ("B203", {"시스템구분": "03"}),
    ("assumed", {"별송": "도면", "상자번호": "1"}),
    ("date-order", {"시행일자": "2015-01-11"}),
    ("electronic-with-enclosures", {"전자기록물여부": "전자", "별송": "도면", "별송수량": "1", "상자번호": "1"}),
    ("no-box", {"별송": "도면", "별송수량": "1"}),
    ("open-with-reason", {"공개제한부분": "2쪽"}),
]


def test_a_clean_register_has_no_finding_before_or_after_packing(office):
    office.add(등록일시="2015-01-12", 비밀등급="일반", 별송="N", 별송수량="0").add(
        생산유형="접수", 공개구분="비공개(5호)", 결재자="-"
    )
    for result in (office.check(), neopack("verify", office.packed().out)):
        assert result.errors == []
        assert [code for code in result.warnings if code[0].isupper()] == []


@pytest.mark.parametrize(("code", "columns"), ERRORS)
def test_each_error_names_its_row_and_nothing_is_written(office, code, columns):
    result = office.add().add(**columns).pack()
    assert (result.status, result.errors) == (1, [code])
    assert any(finding["row"] == 3 and finding["field"] for finding in result.findings("error"))
    assert not office.out.exists()


@pytest.mark.parametrize(("code", "columns"), WARNINGS)
def test_each_warning_lets_the_record_go(office, code, columns):
    office.add().add(**columns)
    assert office.check().warnings == [code]
    office.packed()


def test_a_person_without_an_id_is_named_once(office):
    for name in ("이기안", "최기안", "이기안"):
        office.add(시스템구분="04", 기안자=name)
    assert [finding["row"] for finding in office.check().findings("warning") if finding["code"] == "B203"] == [2, 3]


def test_an_approver_of_a_received_record_is_kept_as_a_remark(office):
    [package] = office.add(생산유형="접수", 결재자="강결재").packed().packages("DET")
    assert [archivist.texts(package, name) for name in ("CreatorType", "DescriptionText")] == [
        ["수신자"],
        ["결재자: 강결재"],
    ]


def test_without_code_lists_the_report_says_not_checked(office):
    said = [finding for finding in office.add().check().json["findings"] if finding["code"] == "not-checked"]
    assert [(finding["subject"], finding["message"][:11]) for finding in said] == [
        ("A204", "Not checked"),
        ("A205", "Not checked"),
    ]


@pytest.mark.parametrize(
    ("columns", "errors", "warnings"),
    [
        ({}, [], []),
        ({"처리과코드": "7777777"}, ["A204"], []),
        ({"처리과코드": "0000001"}, [], ["A204"]),
        ({"단위과제ID": "ZZ000001"}, ["A205"], []),
    ],
)
def test_codes_are_looked_up_in_the_imported_lists(office, columns, errors, warnings):
    office.file(
        "기관.txt",
        "기관코드\t전체기관명\t존폐여부\r\n1234568\t가람시 총무과\t현존\r\n0000001\t똠과\t폐 지\r\n".encode("cp949"),
    )
    office.file("과제.csv", "단위과제명,단위과제ID\n청사 관리,AA000120\n".encode())
    office.configure('[codes]\ndepartments = "기관.txt"\ntasks = "과제.csv"')
    result = office.add(**columns).check()
    assert (result.errors, result.warnings) == (errors, warnings)
    assert "Not checked" not in result.text


def test_a_code_list_that_is_none_never_passes(office):
    office.configure('[codes]\ndepartments = "settings.toml"')
    assert office.add().pack("--skip-invalid").errors == ["code-list"]


@pytest.mark.parametrize(
    "name", ["hwp5-table.hwp", "hwpx-table.hwpx", "lorem.docx", "sheet.xlsx", "simple.pdf", "multipage.tiff"]
)
def test_a_real_file_is_sound_whole_and_damaged_when_cut(office, name):
    content = sample(f"documents/{name}").read_bytes()
    result = office.add(본문=office.file(name, content)).check()
    assert (result.errors, result.warnings) == ([], [])
    office.file(name, content[: len(content) // 2])
    assert office.check().errors == ["D001"]


@pytest.mark.parametrize("kind", ["jpeg", "png"])
def test_a_cut_picture_is_damaged(office, kind):
    Image.frombytes("L", (200, 200), os.urandom(40_000)).save(buffer := io.BytesIO(), kind)
    assert office.add(본문=office.file(f"a.{kind}", buffer.getvalue())).check().errors == []
    office.file(f"a.{kind}", buffer.getvalue()[:9000])
    assert office.check().errors == ["D001"]


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.pdf", lambda: sample("documents/password.pdf").read_bytes(), "D001"),
        ("a.hwp", lambda: sample("documents/simple.pdf").read_bytes(), "wrong-extension"),
        ("a.xyz", lambda: bytes(range(256)), "unknown-format"),
    ],
)
def test_a_locked_misnamed_or_unknown_file_only_warns(office, name, content, code):
    assert office.add(본문=office.file(name, content())).check().warnings == [code]
    office.packed()


def test_an_empty_only_copy_goes_once_its_state_is_noted(office):
    assert office.add(본문=office.file("a.hwp", b"")).check().errors == ["D002"]
    office.rows[0]["상태기재"] = "인수할 때부터 비어 있었음"
    office.save()
    assert archivist.texts(office.packed().packages("DET")[0], "DescriptionText") == [
        "상태기재: 인수할 때부터 비어 있었음"
    ]


def test_a_big_file_is_examined_inside_its_package(office):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("a", os.urandom(500_000))
    content = bytearray(buffer.getvalue())
    office.add(본문=office.file("sound.zip", content))
    content[250_000] ^= 1
    office.add(본문=office.file("damaged.zip", content), 상태기재="손상")
    findings = neopack("verify", office.packed().out).json["findings"]
    assert [finding["subject"] for finding in findings if finding["code"] == "D001"] == [record_id(2)]
