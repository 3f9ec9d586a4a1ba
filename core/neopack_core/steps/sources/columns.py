"""The columns of a register, and the headings under which people write them."""

import re
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from neopack_core.model import codes


class Column(StrEnum):
    SYSTEM = "시스템구분"
    DEPARTMENT_CODE = "처리과코드"
    DEPARTMENT = "처리과명"
    TASK_ID = "단위과제ID"
    TASK = "단위과제명"
    YEAR = "생산년도"
    FOLDER_SERIAL = "철일련번호"
    VOLUME = "권호수"
    FOLDER_TITLE = "철제목"
    END_YEAR = "종료년도"
    RETENTION = "보존기간"
    SCHEME = "분류체계"
    REPOSITORY = "보존장소"
    SERIAL = "등록번호"
    PART = "분리등록번호"
    OWN_DEPARTMENT = "건처리과코드"
    TITLE = "제목"
    CREATED = "생산일시"
    CREATION_TYPE = "생산유형"
    DRAFTER = "기안자"
    APPROVER = "결재자"
    DRAFTER_ID = "기안자ID"
    APPROVER_ID = "결재자ID"
    REGISTERED = "등록일시"
    ENFORCED = "시행일자"
    DISCLOSURE = "공개구분"
    REASONS = "비공개사유"
    ACCESS = "접근범위"
    SECRECY = "비밀등급"
    RECORD_TYPE = "기록유형"
    CARRIER = "전자기록물여부"
    PAGES = "쪽수"
    BODY = "본문"
    ATTACHMENTS = "붙임"
    BODY_COPY = "본문보존본"
    ATTACHMENT_COPIES = "붙임보존본"
    CONDITION = "상태기재"
    SUMMARY = "내용요약"
    ORIGINAL_SERIAL = "원등록번호"
    APPROVER_POSITION = "결재자직위"
    SPECIAL = "특수기록물유형"
    LIMITED_PART = "공개제한부분"
    OPEN_FROM = "공개예정일"
    REVIEW_REASON = "재분류사유"
    REVIEWER = "재분류자"
    REVIEWED = "재분류일시"
    EARLIER_DISCLOSURE = "재분류전공개구분"
    EARLIER_REASONS = "재분류전비공개사유"
    EARLIER_LIMITED_PART = "재분류전공개제한부분"
    EARLIER_OPEN_FROM = "재분류전공개예정일"
    ENCLOSURES = "별송"
    ENCLOSURE_QUANTITIES = "별송수량"
    BOX = "상자번호"
    MEDIUM = "저장매체"
    QUANTITY = "비전자수량"
    HOLDER = "소장처"
    SHELF = "소장위치"
    ISBN = "ISBN"
    ISSN = "ISSN"
    OLD_AGENCY = "구기록물생산기관명"
    OLD_CLASS = "구기록물분류번호"
    OLD_NUMBER = "구기록물문서번호"


FOLDER_COLUMNS = tuple(Column)[: tuple(Column).index(Column.SERIAL)]
FILE_COLUMNS = (Column.BODY, Column.ATTACHMENTS, Column.BODY_COPY, Column.ATTACHMENT_COPIES)
# What few records have. A form shows these on request.
RARE_COLUMNS = (Column.SCHEME, Column.REPOSITORY, *tuple(Column)[tuple(Column).index(Column.SUMMARY) :])
REVIEW_COLUMNS = tuple(column for column in Column if column.startswith("재분류"))

REQUIRED = (
    Column.DEPARTMENT_CODE,
    Column.DEPARTMENT,
    Column.TASK_ID,
    Column.YEAR,
    Column.FOLDER_SERIAL,
    Column.FOLDER_TITLE,
    Column.END_YEAR,
    Column.RETENTION,
    Column.SERIAL,
    Column.TITLE,
    Column.CREATED,
    Column.DRAFTER,
    Column.DISCLOSURE,
)

CHOICES: Mapping[Column, Sequence[str]] = {
    Column.SYSTEM: (*codes.System, codes.ADMINISTRATIVE_SYSTEM),
    Column.RETENTION: tuple(codes.Retention),
    Column.CREATION_TYPE: tuple(codes.CreationType),
    Column.DISCLOSURE: tuple(codes.Disclosure),
    Column.ACCESS: tuple(codes.Access),
    Column.RECORD_TYPE: tuple(codes.RecordType),
    Column.CARRIER: ("전자", "비전자", "혼합"),
    Column.SCHEME: tuple(codes.Scheme),
    Column.REPOSITORY: tuple(codes.Repository),
    Column.EARLIER_DISCLOSURE: tuple(codes.Disclosure),
    Column.MEDIUM: tuple(codes.Medium),
}

# The likeliest first: where a register has two of them, the earlier is the column. Saved jobs find their rows again
# by what stands under these headings (``match_key_headings``), so a new heading goes into the next table.
_FIRST_HEADINGS = {
    Column.SYSTEM: "시스템구분코드 생산시스템",
    Column.DEPARTMENT_CODE: "처리과기관코드 부서코드",
    Column.DEPARTMENT: "처리과 생산부서 부서명",
    Column.TASK_ID: "단위업무코드 단위과제코드",
    Column.TASK: "단위업무명",
    Column.YEAR: "생산연도 생산시작년도 생산시작연도",
    Column.FOLDER_SERIAL: "기록물철등록일련번호 단위과제카드ID",
    Column.FOLDER_TITLE: "기록물철제목 기록물철명",
    Column.END_YEAR: "종료연도 생산종료년도 생산종료연도",
    Column.SERIAL: "생산(접수)등록번호 문서번호",
    Column.PART: "첨부번호",
    Column.TITLE: "건제목 기록물건제목",
    Column.CREATED: "생산일자 생산(접수)등록일자 등록일자 일자",
    Column.DRAFTER: "업무담당자 담당자",
    Column.APPROVER: "결재권자",
    Column.REGISTERED: "등록일자",
    Column.ENFORCED: "시행일시",
    Column.DISCLOSURE: "공개여부",
    Column.SECRECY: "비밀여부 비밀구분 비밀분류 보안등급",
    Column.BODY: "파일명 본문파일",
    Column.ATTACHMENTS: "첨부 첨부파일 붙임파일",
}
_LATER_HEADINGS = {
    Column.TASK_ID: "단위업무코드/단위과제ID",
    Column.FOLDER_SERIAL: "기록물철등록일련번호/단위과제카드ID",
    Column.FOLDER_TITLE: "과제카드명 단위과제카드명",
    Column.SCHEME: "분류체계유형",
    Column.CREATED: "생산(접수)등록일시 생산(접수)일시",
    Column.ACCESS: "접근권한 열람구분",
    Column.RECORD_TYPE: "기록물유형",
    Column.SUMMARY: "요약 문서요지",
    Column.APPROVER_POSITION: "결재권자(직위/직급) 결재권자(직위) 결재권자(직급) 결재자(직위/직급) 결재자직급",
    Column.SPECIAL: "특수기록물 특수기록물여부",
    Column.LIMITED_PART: "공개제한부분표시",
    Column.OPEN_FROM: "공개예정일자 공개예정일시",
    Column.ENCLOSURES: "별송물 별송첨부",
    Column.BOX: "상자 보존상자번호",
    Column.SHELF: "서가위치 서고위치",
}
_SENSITIVE = re.compile(
    "비밀|보안|대외비|기밀|보호기간|열람|접근|권한|공개|특수기록|secre|secur|confiden|access|disclos"
)

# Columns that hold nothing of a record, so that passing over them needs no remark.
_COUNTERS = ("번호", "연번", "순번", "no", "")
_NOTE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def heading_key(heading: str) -> str:
    """A heading without its spaces, line breaks, marks, letter case or full-width forms."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", re.sub("[①-⑳]", "", heading))).casefold()


def is_sensitive(heading: str) -> bool:
    """Whether a heading speaks of secrecy, access or disclosure, so that passing it over could lay a record open."""
    return bool(_SENSITIVE.search(heading_key(heading)))


_Keys = Mapping[Column, Sequence[str]]


def _keys(columns: Iterable[Column], *tables: Mapping[Column, str]) -> _Keys:
    return {
        column: [heading_key(h) for h in (column, *(h for table in tables for h in table.get(column, "").split()))]
        for column in columns
    }


_KEYS = _keys(Column, _FIRST_HEADINGS, _LATER_HEADINGS)
_FIRST_KEYS = _keys((column for column in Column if column not in RARE_COLUMNS), _FIRST_HEADINGS)


@dataclass(frozen=True, slots=True)
class Matching:
    """Where each column stands in a row. Only a column of files can stand in several places (붙임1, 붙임2)."""

    positions: Mapping[Column, Sequence[int]]
    unused: Sequence[int]
    doubled: Sequence[Column]

    @property
    def missing(self) -> list[Column]:
        return [column for column in REQUIRED if column not in self.positions]


def match_headings(headings: Sequence[str], chosen: Mapping[str, str]) -> Matching:
    """``chosen`` maps headings to columns, or to "" to pass them over, and goes before the built-in headings."""
    return _match(headings, chosen, _KEYS)


def match_key_headings(headings: Sequence[str], chosen: Mapping[str, str]) -> Matching:
    """The matching from which entries' keys are made. It never learns a heading, so saved edits keep their rows."""
    return _match(headings, chosen, _FIRST_KEYS)


def _match(headings: Sequence[str], chosen: Mapping[str, str], columns: _Keys) -> Matching:
    known = {key for keys in columns.values() for key in keys}
    answers = {heading_key(heading): heading_key(column) for heading, column in chosen.items()}
    keys = [answers.get(heading_key(heading), _known_key(heading, known)) for heading in headings]
    positions: dict[Column, list[int]] = {}
    doubled = []
    free = dict(enumerate(keys))
    for column, names in columns.items():
        for name in names:
            found = [position for position, key in free.items() if key == name]
            if found and (column in FILE_COLUMNS or column not in positions):
                positions[column] = sorted([*positions.get(column, []), *found])
                free = {position: key for position, key in free.items() if position not in found}
                if len(found) > 1 and column not in FILE_COLUMNS:
                    doubled.append(column)
    return Matching(positions, [position for position, key in free.items() if key not in _COUNTERS], doubled)


def _known_key(heading: str, known: Container[str]) -> str:
    """Also sees through a note such as (필수), a number in front, and the number in 붙임2."""
    bare = heading_key(_NOTE.sub("", unicodedata.normalize("NFKC", heading)))
    for key in (heading_key(heading), bare, bare.lstrip("0123456789")):
        if key in known:
            return key
    numbered = bare.rstrip("0123456789")
    return numbered if any(numbered in _KEYS[column] for column in FILE_COLUMNS) else heading_key(heading)
