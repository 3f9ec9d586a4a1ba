"""Paper, hybrid and special records, and the review of a disclosure, from the register into the package."""

import pytest

from support import archivist
from support.office import neopack

REVIEW = {"재분류사유": "이관 전 재검토", "재분류자": "박검토", "재분류일시": "2024-05-06"}


def packed(office, **columns):
    """The record's package, which no check objects to."""
    result = office.add(**columns).pack()
    assert (result.errors, set(result.warnings) - {"disclosure-unreviewed"}) == ([], set())
    assert neopack("verify", office.out).warnings == []
    return archivist.parse(office.packages("DET")[0])


def groups(root, name):
    return [[leaf.text for leaf in group.iter() if len(leaf) == 0] for group in root.iter(name)]


def test_what_travels_apart_is_counted_placed_and_named(office):
    root = packed(office, 별송="설계 도면|견본|보고서", 별송수량="12매|1|2권", 상자번호="A-1|A-2|A-1", 쪽수="4")
    assert root.findtext(".//IsDigitalRecord") == "혼합기록물"
    assert [text for _, text in groups(root, "DescriptionCon")] == [
        "별송: 설계 도면, 12매, 상자번호 A-1",
        "별송: 견본, 1점, 상자번호 A-2",
        "별송: 보고서, 2권, 상자번호 A-1",
    ]
    assert groups(root, "LocationCon") == [["가람시청", "상자번호 A-1, 상자번호 A-2"]]
    extents = [["기록물첨부수", "3", "건"], ["전자기록용량", "4", "쪽"], ["비전자기록용량", "12", "장"], ["비전자기록용량", "3", "점"]]  # fmt: skip
    for package in (root, archivist.parse(office.packages("DOC")[0])):
        assert [extent for extent in groups(package, "ExtentCon") if extent in extents] == extents
    assert len(groups(root, "ExtentCon")) == len(extents) + 3  # those of its one file


def test_a_publication_on_paper_has_its_medium_extent_place_and_numbers(office):
    kind = {"본문": "", "기록유형": "간행물", "등록일시": "2015-01-13", "저장매체": "종이", "비전자수량": "3권"}
    numbers = {"ISBN": "978-0-306-40615-7 93500|0-8044-2957-x", "ISSN": "3785955"}
    root = packed(office, **kind, **numbers, 소장처="가람도서관", 소장위치="2서고 14열", 상자번호="7")
    assert [root.findtext(f".//{name}") for name in ("IsDigitalRecord", "Medium")] == ["비전자기록물", "종이"]
    assert groups(root, "ExtentCon") == [["비전자기록용량", "3", "점"]]
    assert root.findtext(".//DescriptionText") == "비전자수량: 3권"
    assert groups(root, "LocationCon") == [["가람도서관", "2서고 14열, 상자번호 7"]]
    assert groups(root, "SecondaryID") == [["ISBN", "9780306406157"], ["ISBN", "080442957X"], ["ISSN", "0378-5955"]]


def test_a_record_of_the_old_system_has_its_old_names_and_numbers(office):
    old = {"구기록물생산기관명": "가람군", "구기록물분류번호": "12410", "구기록물문서번호": "총무12410-77"}
    root = packed(office, 시스템구분="06", 분류체계="공문서분류체계", **old)
    assert groups(root, "RecordBefore2004Con") == [list(old.values())]


def test_a_reclassification_is_signed_with_what_it_changed(office):
    now = {"공개구분": "부분공개", "비공개사유": "6", "공개제한부분": "2쪽의 연락처", "공개예정일": "2045-01-01"}
    root = packed(office, **now, **REVIEW, 재분류전공개구분="비공개(5호, 6호)", 재분류전공개예정일="2045-01-01")
    assert groups(root, "ExternalAccessCon") == [["부분공개", "6호", "2쪽의 연락처", "2045-01-01T00:00:00"]]
    [event] = groups(root, "ManagementHistoryCon")
    assert event[:6] == ["공개재분류", "이관 전 재검토", "2024-05-06T00:00:00", "가람시청", "1234567", "박검토"]
    assert event[6:] == ["공개구분", "비공개", "비공개사유", "5호, 6호"]


def test_a_confirmed_disclosure_is_an_event_that_changes_nothing(office):
    root = packed(office, 공개구분="비공개(5호)", **REVIEW)
    assert (root.findtext(".//EventType"), root.find(".//ChangedElementCon")) == ("공개재분류", None)


def test_an_opening_that_never_comes_is_no_date(office):
    root = packed(office, 공개구분="비공개(6호)", 공개예정일="99991231")
    assert (root.find(".//ExternalAccessDue"), root.findtext(".//DescriptionText")) == (None, "공개예정일: 99991231")


def test_the_summary_comes_before_the_remarks(office):
    root = packed(office, 내용요약="청사 <보수> & 이전", 원등록번호="총무과-1")
    assert [text for _, text in groups(root, "DescriptionCon")] == ["청사 <보수> & 이전", "원등록번호: 총무과-1"]


@pytest.mark.parametrize(
    ("columns", "element", "remark"),
    [
        ({"생산유형": "접수", "시행일자": "2015-01-09"}, "DateTimeEnforced", "시행일자: 2015-01-09"),
        ({"구기록물문서번호": "총무12410-77"}, "RecordBefore2004Con", "구기록물문서번호: 총무12410-77"),
    ],
)
def test_what_the_standard_does_not_allow_on_a_record_is_kept_in_its_description(office, columns, element, remark):
    assert office.add(**columns).pack().warnings == ["moved-to-description"]
    [package] = office.packages("DET")
    assert (archivist.texts(package, element), archivist.texts(package, "DescriptionText")) == ([], [remark])
