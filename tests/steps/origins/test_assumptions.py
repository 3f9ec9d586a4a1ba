"""What nobody stated is left out, follows from something else, or is assumed aloud."""

import os
from datetime import UTC, datetime

import pytest

from neopack_core.model.settings import Register
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import Column, is_sensitive, match_headings, match_key_headings
from neopack_core.steps.sources.inventory import take_inventory
from support import archivist
from support.office import neopack

UNSTATED = dict.fromkeys(("시스템구분", "단위과제명", "생산유형", "접근범위", "기록유형"), "")


def assumed(result):
    return [(f["field"], f["message"]) for f in result.findings("warning") if f["code"] == "assumed"]


def values(office, name, prefix="DET"):
    return [text for package in office.packages(prefix) for text in archivist.texts(package, name)]


def test_each_assumption_is_said_once_with_its_value_and_its_number_of_records(office):
    office.add(**UNSTATED).add(**UNSTATED, folder=2, 철제목="둘째 철").add(**UNSTATED, 공개구분="비공개(5호)")
    result = office.pack()
    assert result.status == 0
    expected = [
        ("시스템구분", 3, "기록관리시스템"),
        ("단위과제명", 3, "청사 관리"),
        ("생산유형", 3, "생산"),
        ("접근범위", 2, "전체열람"),
        ("접근범위", 1, "목록열람"),
        ("기록유형", 3, "일반문서"),
    ]
    for (field, message), (column, count, value) in zip(assumed(result), expected, strict=True):
        assert (field, f" {count} record" in message, f"“{value}”" in message) == (column, True, True)
    assert values(office, "InternalAccessScope") == ["전체열람", "목록열람", "전체열람"]
    assert values(office, "DateTimeRegistered") == []


def test_stating_a_value_ends_its_warning(office):
    office.add(**UNSTATED)
    defaults = ("시스템구분=02", "단위과제명=청사 운영", "생산유형=접수", "접근범위=열람불가", "기록유형=카드")
    assert office.check(*(word for default in defaults for word in ("--default", default))).warnings == []


@pytest.mark.parametrize(
    ("columns", "field", "element", "value"),
    [
        ({"시스템구분": "05"}, "시스템구분", "RecordCreationSystem", "자료관시스템"),
        ({"시스템구분": "행정정보시스템"}, None, "RecordCreationSystem", "행정정보시스템"),
        ({"시스템구분": "자료관시스템"}, None, "RecordCreationSystem", "자료관시스템"),
        ({"보존기간": "10년"}, "보존장소", "PreservationPlace", "영구기록물관리기관"),
        ({"보존기간": "10년", "보존장소": "기록관"}, None, "PreservationPlace", "기록관"),
        ({"시스템구분": "03", "단위과제ID": "T" * 12}, "분류체계", "ClassificationType", "BRM"),
        ({"시스템구분": "04"}, None, "ClassificationLevel", "단위과제"),
        ({"시스템구분": "06"}, "분류체계", "ClassificationType", "공문서분류체계"),
        ({"분류체계": "문서분류체계"}, None, "ClassificationLevel", "1차분류"),
        ({"단위과제ID": "99999999", "단위과제명": ""}, None, "ClassificationName", "구전자문서"),
        ({"보존기간": "99", "기록유형": "7A"}, None, "RetentionPeriod", "없음"),
    ],
)
def test_a_folder_s_value_is_assumed_only_where_nothing_tells_it(office, columns, field, element, value):
    result = office.add(**columns).pack()
    assert (result.status, [name for name, _ in assumed(result)]) == (0, [field] if field else [])
    assert values(office, element, "DOC") == [value]


def test_the_package_calls_an_estimate_and_a_made_up_number_so(office):
    office.file("회의/2015.3.4 회의록.txt", b"minutes")
    office.register = office.directory / "회의"
    given = (
        "처리과코드=1234568",
        "처리과명=총무과",
        "단위과제ID=AA000120",
        "보존기간=영구",
        "기안자=이기안",
        "공개구분=공개",
    )
    office.packed(*(word for default in given for word in ("--default", default)))
    guessed, made_up = (text for text in values(office, "DescriptionText") if text.startswith("원천 자료에 없어"))
    assert ("추정" in guessed, "생산일시" in guessed, made_up.endswith("부여한 번호: 등록번호")) == (True, True, True)
    of_folder = values(office, "DescriptionText", "DOC")
    assert "원천 자료에 없어 이관 때 임의로 부여한 번호: 철일련번호" in of_folder
    assert "연도만 알려져 있어 그해의 처음 또는 끝으로 적은 값: 생산일시, 종료일시" in of_folder


def test_a_file_s_own_date_is_in_its_package(office):
    moment = datetime(2011, 5, 6, 16, 8, 9, tzinfo=UTC).timestamp()
    os.utime(office.directory / office.add().rows[0]["본문"], (moment, moment))
    [text] = values(office.packed(), "RenderingText")
    assert text.endswith("원본 파일 수정일시: 2011-05-07T01:08:09+09:00")


def test_a_record_keeps_its_files_and_assumptions_while_its_folder_is_incomplete(office):
    office.add(size=321, 보존기간="", 기록유형="")
    [item] = take_inventory([office.register], Register(), Progress()).items
    assert (item.record, item.size_bytes, item.assumed) == (None, 321, {Column.RECORD_TYPE: "일반문서"})
    assert [component.name for component in item.components] == ["문서1.txt"]


def test_the_headings_and_codes_of_the_production_report_are_understood(office):
    stated = {"접근권한": "03", "특수기록물유형": "YNNYN", "결재권자(직위/직급)": "행정과장", "전자기록물여부": "1"}
    office.add(**stated, 결재자="강결재").add(**stated)
    for row in office.rows:
        del row["접근범위"]
        row["과제카드명"] = row.pop("철제목")
    office.save()
    assert office.check().warnings == []
    office.packed()
    assert values(office, "InternalAccessScope") == ["열람불가"] * 2
    assert values(office, "PersonName") == ["이기안", "강결재", "이기안"]
    assert values(office, "PositionName") == ["행정과장"]
    special = "특수기록물유형: 대통령관련, 저작권보호"
    assert values(office, "DescriptionText") == [special, "결재자직위: 행정과장", special]
    assert neopack("verify", office.out).warnings == []


@pytest.mark.parametrize(
    ("heading", "expected"),
    [("대외비 여부", True), ("열람 제한", True), ("공개범위", True), ("Security level", True), ("수신처", False)],
)
def test_a_heading_that_speaks_of_secrecy_access_or_disclosure_is_recognised(heading, expected):
    assert is_sensitive(heading) is expected


def test_keys_are_made_from_the_headings_that_saved_jobs_were_made_with():
    headings = ["제목", "접근권한", "결재권자(직위/직급)", "내용요약"]
    assert match_key_headings(headings, {}).positions == {Column.TITLE: [0], Column.APPROVER: [2]}
    assert len(match_headings(headings, {}).positions) == 4
