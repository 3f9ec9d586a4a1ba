"""The request that goes before a transfer, and the archive's four replies (NAK 29-2, 5.2)."""

from dataclasses import replace

from neopack_core.formats.archive_messages.fields import (
    RETENTIONS_OR_NONE,
    coded,
    date,
    file_name,
    folder_fields,
    number,
    official,
    organisation,
    text,
)
from neopack_core.formats.archive_messages.table import Field, Table
from neopack_core.formats.archive_messages.transfer_list import IDENTIFIER, KIND, ROUND

TRANSFER, DEFER = "1", "4"
DECISIONS = {TRANSFER: "이관", DEFER: "연기"}

ACCEPTED, RETURNED = "1", "2"
VERDICTS = {ACCEPTED: "인수", RETURNED: "반려"}

IN_LIST, IN_FOLDER, IN_RECORD = "0", "1", "2"

_LABELS_OF_A_REQUEST = {"system": "시스템구분", "year": "생산년도"}

TRANSREQ = Table(
    "이관검토 요청",
    (
        *(replace(f, label=_LABELS_OF_A_REQUEST.get(f.name, f.label)) for f in folder_fields(has_volume=False)),
        date("end_year", "종료년도", 4),
        coded(
            "retention", "보존기간", RETENTIONS_OR_NONE
        ),  # the table lacks 99, without which a publication has no code
        coded("decision", "이관구분", DECISIONS),
        Field("reason", "이관연기 사유", 250, required=False, required_when=("decision", (DEFER,))),
        date("transfer_year", "이관연도", 4),
        number("size", "전자파일 용량", 13),
        number("electronic", "전자기록 건수", 7),
        number("paper", "비전자기록 건수", 7),
    ),
)

TRANSREQ_END = Table(
    "이관검토 요청 종료",
    (
        file_name("file", "이관검토 요청 파일명"),
        number("rows", "이관검토 요청 목록개수", 7),
        *official("요청자", "요청일자"),
    ),
)

REQRESULT = Table(
    "이관검토요청 결과통보",
    (
        *folder_fields(has_volume=False),
        coded("asked", "이관구분(요청)", DECISIONS),
        coded("decision", "이관구분(검토결과)", DECISIONS),
        text("opinion", "검토의견", 250, required=False),
        date("transfer_year", "확정이관승인연도", 4),
    ),
)

REQRESULT_END = Table(
    "이관검토요청 결과통보 종료",
    (
        file_name("file", "이관검토 요청 결과통보 파일명"),
        number("rows", "이관검토 요청 결과통보 목록개수", 7),
        *official("검토자", "확정검토일자"),
    ),
)

_LIST_AND_COUNTS = (
    file_name("list", "이관목록의 파일명"),
    organisation("agency", "이관기관"),
    ROUND,
    number("folders", "기록물 철 개수", 7),
    number("records", "기록물 건 개수", 7),
)

LISTRESULT = Table("이관목록 접수결과", (*_LIST_AND_COUNTS, *official("접수자", "접수처리일자")))

TRANSRESULT = Table(
    "인수결과통보",
    (KIND, IDENTIFIER, ROUND, coded("verdict", "인수구분", VERDICTS), text("result", "인수결과", 500)),
)

TRANSRESULT_END = Table(
    "인수결과통보 종료",
    (
        file_name("file", "인수결과통보 파일명"),
        number("planned", "이관예정 기록물 철 수량", 7),
        number("accepted", "인수완료 기록물 철 수량", 7),
        number("returned", "반려기록물 철 수", 7),
        *official("인수자", "인수 확정일자"),
    ),
)

TRANSERR = Table(
    "오류통보",
    (
        coded("scope", "오류 구분", {IN_LIST: "이관규격", IN_FOLDER: "기록물철", IN_RECORD: "기록물건"}),
        Field("list", "이관목록 파일명", None, required=False, required_when=("scope", (IN_LIST,))),
        Field("id", "기록물 식별자", 90, required=False, required_when=("scope", (IN_FOLDER, IN_RECORD))),
        ROUND,
        text("detail", "오류내역", 100),
        text("group", "분류", 6),
        Field("code", "오류코드", 4, exact=True),  # any: the standard says that the archive keeps revising them
        text("explanation", "오류설명", 2000),
    ),
)

TRANSERR_END = Table("오류통보 종료", _LIST_AND_COUNTS)
