"""기록물관리기관 현황: the report on the records office itself, and the archive's reply (NAK 29-2, 5.4)."""

from neopack_core.formats.archive_messages.fields import SYSTEMS, coded, date, line_notice, number, organisation, text
from neopack_core.formats.archive_messages.table import Field, Table

_YEAR = date("year", "보고년도", 4)
_AGENCY_CODE, _AGENCY = organisation("agency", "보고기관코드"), organisation("agency", "보고기관")
_COUNT, _ACQUIRED, _REPORTED = number("count", "수량", 6), date("acquired", "도입일자"), date("reported", "보고일자")
_YES_OR_NO = {"1": "유", "2": "무"}


def _numbered(*names: str) -> dict[str, str]:
    return {f"{code:02}": name for code, name in enumerate(names, 1)}


SUP_MNG = Table(
    "기록관설치 운영현황",
    (
        _YEAR,
        _AGENCY_CODE,
        text("product", "기록관제품명", 120, required=False),
        text("department", "설치부서명", 30, required=False),
        date("founded", "설치일자", required=False),
        number("staff", "인력배치현황", 3, required=False),
        coded("in_statutes", "기록관업무의직제규정반영유무", _YES_OR_NO, required=False),
        coded("has_rules", "기록관운영규정제정유무", _YES_OR_NO, required=False),
        Field("area", "보존서고면적(평)", 6, required=False, is_number=True, has_fraction=True),
    ),
)

SUP_MP = Table(
    "종사·전문인력 배치현황",
    (
        _YEAR,
        _AGENCY_CODE,
        text("name", "성명", 20, required=False),
        text("position", "직급명", 30, required=False),
        text("duties", "업무분장", 50, required=False),
        text("phone", "전화번호", 30, required=False),
        text("email", "이메일", 100, required=False),
    ),
)

_STACKS = _numbered("고정식 종이기록물", "고정식 전자기록물", "이동식 종이기록물", "이동식 전자기록물")
_EQUIPMENT = _numbered("공기조화장비", "온도습도계", "소화기", "보안장치", "전산장비", "M/F장비", "기타설비")

SUP_EQP = Table(
    "서고장비 현황",
    (
        _YEAR,
        _AGENCY_CODE,
        coded("office", "기록물관리기관구분", _numbered("영구기록물관리기관", "특수기록관", "기록관"), required=False),
        coded("stacks", "보존서고구분", _STACKS, required=False),
        coded("level", "서고위치", _numbered("지상형", "지하형"), required=False),
        Field("shelving", "총서가길이(Km)", 10, is_number=True, has_fraction=True),
        Field("occupied", "기록물점유길이(Km)", 10, is_number=True, has_fraction=True),
        coded("class", "보존장비분류", _EQUIPMENT, required=False),
        text("form", "보존장비형태", 50),
        text("product", "보존장비제품명", 40),
        _COUNT,
        _ACQUIRED,
    ),
)

SUP_PSYS = Table(
    "생산시스템 현황",
    (
        _YEAR,
        coded("system", "생산시스템구분", SYSTEMS, required=False),
        _AGENCY,
        coded("ware", "시스템세부구분", _numbered("S/W", "H/W"), required=False),
        _REPORTED,
    ),
)

SUP_ITMM = Table(
    "기록관 정보시스템 현황",
    (_YEAR, _AGENCY, text("equipment", "전산장비명", 50), text("product", "전산제품명", 50), _COUNT, _ACQUIRED),
)

SUP_SLNK = Table(
    "시스템 연동현황",
    (
        _YEAR,
        _AGENCY,
        text("system", "연동시스템", 100),
        _REPORTED,
        coded("linked", "연동여부", {"1": "연동", "2": "미연동"}, required=False),
    ),
)

_PARTS = _numbered(
    *(table.label for table in (SUP_MNG, SUP_MP, SUP_EQP, SUP_PSYS)),
    f"{SUP_ITMM.label}(품목현황)",
    f"{SUP_ITMM.label}(품목별 세부규격)",
    SUP_SLNK.label,
)

SUP_ACCEPT = Table("기록물관리기관 현황 접수결과", line_notice("년도", _PARTS))
