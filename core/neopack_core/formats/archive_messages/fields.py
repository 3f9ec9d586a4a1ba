"""The codes and fields that several tables of NAK 29-2 share."""

from collections.abc import Mapping

from neopack_core.formats.archive_messages.table import Field, Row
from neopack_core.model.codes import Retention, System
from neopack_core.model.identifiers import ORGANISATION_CODE, FolderId

SYSTEMS = {system.code: "기타" if system is System.OTHER else system.value for system in System}
NO_RETENTION = "99"
RETENTIONS = {retention.code: retention.value for retention in Retention if retention.code != NO_RETENTION}
RETENTIONS_OR_NONE = RETENTIONS | {NO_RETENTION: "없음"}


def text(name: str, label: str, length: int, *, required: bool = True) -> Field:
    return Field(name, label, length, required)


def coded(name: str, label: str, codes: Mapping[str, str], *, required: bool = True) -> Field:
    return Field(name, label, max(map(len, codes)), required, codes=codes)


def date(name: str, label: str, digits: int = 8, *, required: bool = True) -> Field:
    """Of 4 digits for a year, 8 for a day, 12 for a minute and 14 for a second."""
    return Field(name, label, digits, required, is_date=True)


def number(name: str, label: str, length: int, *, required: bool = True, padded: bool = False) -> Field:
    return Field(name, label, length, required, exact=padded, is_number=True)


def organisation(name: str, label: str, *, required: bool = True) -> Field:
    """행정표준코드."""
    return Field(name, label, 7, required, exact=True, pattern=ORGANISATION_CODE.pattern)


def file_name(name: str, label: str) -> Field:
    """Without a limit: the standard says 40, and its own examples have 43."""
    return Field(name, label, None)


SYSTEM = coded("system", "시스템구분코드", SYSTEMS)
DEPARTMENT = organisation("department", "처리과코드")


def folder_fields(*, has_volume: bool) -> tuple[Field, ...]:
    """기록물식별영역. The production report always has a volume number, and a request only if there are volumes."""
    return (
        SYSTEM,
        DEPARTMENT,
        text("task", "단위업무코드/단위과제ID", 35),
        date("year", "생산시작년도", 4),
        text("serial", "기록물철등록일련번호/단위과제카드ID", 35),
        number("volume", "권호수", 3, required=has_volume, padded=True),
    )


def folder_values(folder: FolderId, *, has_volume: bool) -> dict[str, str]:
    return {
        "system": folder.system.code,
        "department": folder.department,
        "task": folder.task,
        "year": str(folder.year),
        "serial": folder.serial,
        "volume": folder.volume or ("001" if has_volume else ""),
    }


def folder_named(row: Row) -> str:
    """The identifier that a row's ``folder_fields`` spell."""
    series = "-".join(row[name] for name in ("system", "department", "task", "year", "serial"))
    return f"{series}({row['volume']})" if row["volume"] else series


def official(role: str, moment: str) -> tuple[Field, ...]:
    """Who sent the message and when, with which several tables end."""
    return (
        text("office", f"{role} 소속기관명", 256),
        text("position", f"{role} 직급명", 100),
        text("name", f"{role}명", 100),
        date("at", moment, 14),
    )


def line_notice(year: str, parts: Mapping[str, str]) -> tuple[Field, ...]:
    """How the archive objects to one line of a report."""
    return (
        date("year", year, 4),
        organisation("agency", "기관코드"),
        coded("part", "전송파일데이터구분", parts),
        number("line", "목록 라인번호", 8),
        text("detail", "오류내역", 500, required=False),
        date("stamp", "TimeStamp", 14, required=False),
    )
