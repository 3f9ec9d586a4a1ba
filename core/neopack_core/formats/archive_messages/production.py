"""생산현황: the yearly report of what was produced, and the archive's replies (NAK 29-2, 5.1)."""

from neopack_core.formats.archive_messages.fields import (
    DEPARTMENT,
    RETENTIONS_OR_NONE,
    SYSTEM,
    coded,
    date,
    folder_fields,
    line_notice,
    number,
    organisation,
    text,
)
from neopack_core.formats.archive_messages.table import Field, Table
from neopack_core.formats.archive_messages.transfer_talk import VERDICTS

PUBLICATION, ARTEFACT = "7", "8"
NO_TASK, NOT_MOVED = "0000000000", "0"

_PUBLICATIONS = (
    *("연감·백서류", "통계집", "업무편람", "법규집", "사업보고서", "연구조사보고서", "교육자료", "기관지", "회의자료"),
    *("목록류", "사료연혁집", "연설·강연집", "전시·도감·화보집", "기타 간행물"),
)
_ARTEFACTS = ("관인류", "견본류", "상징류", "기념류", "상장·상패류", "사무집기류", "그 밖의 행정박물")

FOLDER_TYPES = {
    "1": "일반문서",
    "2": "도면류",
    "3": "사진·필름류 시청각기록물",
    "4": "녹음·동영상류 시청각기록물",
    "5": "카드류",
    "6": "기타",
    **{PUBLICATION + chr(code): name for code, name in enumerate(_PUBLICATIONS, ord("A"))},
    **{ARTEFACT + chr(code): name for code, name in enumerate(_ARTEFACTS, ord("A"))},
}

_FOLDER = folder_fields(has_volume=True)
_TITLE = text("title", "기록물철 제목", 500)
_REGISTRATION = text("number", "생산(접수)등록번호", 35)

# What each digit means depends on the system, so none is spelled out.
_RECORD_TYPE = Field("type", "기록물유형", 1, exact=True, pattern="[0-8]")

PROD_MST = Table(
    "기록물철 생산현황",
    (
        *_FOLDER,
        _TITLE,
        coded("type", "기록물유형", FOLDER_TYPES),
        date("end_year", "생산종료년도", 4),
        coded("retention", "보존기간", RETENTIONS_OR_NONE),
        text("officers", "업무 담당자", 100, required=False),
        text("summary", "내용요약", 4000, required=False),
    ),
)

PROD_TAKE = Table(
    "기록물철 생산인수인계현황",
    (
        *_FOLDER,
        number("order", "인수인계순번", 6, required=False, padded=True),
        coded("move", "인수인계구분", {NOT_MOVED: "해당없음", "1": "인수", "2": "인계"}),
        organisation("other_department", "인수인계 처리과코드", required=False),
        date("moved", "인수인계일자", required=False),
    ),
)

PROD_DTL = Table(
    "기록물건 생산현황",
    (
        SYSTEM,
        DEPARTMENT,
        _RECORD_TYPE,
        date("registered", "생산(접수)등록일시", 12),
        _REGISTRATION,
        number("part", "분리등록번호(첨부번호)", 2, required=False, padded=True),
        text("title", "제목", 500),
        text("approver", "결재권자(직위/직급)", 40, required=False),
        text("drafter", "기안자", 100, required=False),
        date("enforced", "시행일자", required=False),
        coded("carrier", "전자기록물여부", {"1": "전자기록물", "2": "비전자기록물"}, required=False),
        text("folder", "기록물철분류번호", 91),
        Field("special", "특수기록물유형", 5, required=False, exact=True, pattern="[YN]+"),
        coded("disclosure", "공개구분", {"1": "공개", "2": "비공개", "3": "부분공개"}),
        Field("reasons", "비공개사유", 8, exact=True, pattern="[YN]+"),
        coded("access", "접근권한", {"01": "전체열람", "02": "목록열람", "03": "열람불가"}, required=False),
    ),
)

_COMPONENT_TYPES = ("본문", "붙임", "정보출처", "의견", "안건채택", "안건첨부", "안건붙임", "문서안건본문", "결과")

PROD_DFILE = Table(
    "컴포넌트 생산현황",
    (
        SYSTEM,
        DEPARTMENT,
        _RECORD_TYPE,
        date("registered", "생산(접수)일시", 12),
        _REGISTRATION,
        number("component", "컴포넌트번호", 2, required=False, padded=True),
        coded("kind", "컴포넌트유형", {f"{code:02}": name for code, name in enumerate(_COMPONENT_TYPES, 1)}),
        number("files", "파일건수", 6, padded=True),
        number("size", "용량(저장용량)", 13, padded=True),
    ),
)

PROD_ACCEPT = Table(
    "생산현황 접수 오류통보",
    line_notice(
        "생산현황통보년도", {"01": PROD_MST.label, "02": PROD_TAKE.label, "03": PROD_DTL.label, "04": PROD_DFILE.label}
    ),
)

PROD_RESULT = Table(
    "생산현황 확정결과",
    (
        *_FOLDER,
        _TITLE,
        coded("retention", "보존기간", RETENTIONS_OR_NONE, required=False),
        # The table gives it one character and codes of two, so both 7 and 7A are read.
        coded("type", "기록물유형", FOLDER_TYPES | {PUBLICATION: "간행물", ARTEFACT: "행정박물"}),
        coded("verdict", "반려여부", VERDICTS),
        text("detail", "오류내용", 500, required=False),
    ),
)
