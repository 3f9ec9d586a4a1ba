"""The four kinds of system (table 1), and the areas and items of the form (table 2) under their Korean names."""

from dataclasses import dataclass
from enum import StrEnum

from neopack_core.plumbing.messages import Message


class SystemClass(StrEnum):
    """유형."""

    OWN_BUSINESS = "A"
    SHARED_BUSINESS = "B"
    ALREADY_MANAGED = "C"
    SUPPORT = "D"

    @property
    def is_managed(self) -> bool:
        """Whether its data is managed as a dataset."""
        return self in (SystemClass.OWN_BUSINESS, SystemClass.SHARED_BUSINESS)

    @property
    def label(self) -> Message:
        return Message(f"management.class_{self.lower()}")

    @property
    def meaning(self) -> Message:
        return Message(f"management.meaning_{self.lower()}")

    @property
    def consequence(self) -> Message:
        return Message("management.managed" if self.is_managed else f"management.unmanaged_{self.lower()}")


@dataclass(frozen=True, slots=True)
class Item:
    """``others`` are the names that Annex A gives it."""

    key: str
    name: str
    is_required: bool = False
    takes_files: bool = False
    others: tuple[str, ...] = ()

    @property
    def label(self) -> Message:
        return Message(f"management.item_{self.key}")

    @property
    def hint(self) -> Message:
        return Message(f"management.hint_{self.key}")


@dataclass(frozen=True, slots=True)
class Area:
    key: str
    name: str
    items: tuple[Item, ...]
    repeats: bool = False

    @property
    def label(self) -> Message:
        return Message(f"management.area_{self.key}")


CLASS_NAME = "시스템 유형"

AGENCY, DEPARTMENT = Item("agency", "기관명", True), Item("department", "부서명", True)
OFFICER, SYSTEM_NAME = Item("officer", "담당자명"), Item("system", "시스템명", True)
OVERVIEW, BUILT = Item("overview", "시스템 개요"), Item("built", "구축년도", True, others=("구축연도",))
PRODUCT, DATABASE = Item("product", "DBMS 정보", True), Item("database", "업무 DB명", True)
MAIN_DATA, FUNCTION = Item("main_data", "대표데이터", True), Item("function", "단위기능명", True)
DISCLOSURE, RETENTION = Item("disclosure", "정보공개 구분", True), Item("retention", "보존기간", True)
ACCESS = Item("access", "접근권한")
SCOPE, SCOPE_TABLES = Item("scope", "적용 범위", True), Item("scope_tables", "적용범위 관련 정보")

RECORDS = Area(
    "records",
    "6. 기록관리정보",
    (
        FUNCTION,
        Item("use", "업무활용 목적", True),
        Item("keywords", "주제어", True),
        Item("holder", "데이터의 보유권한", others=("데이터 보유권한",)),
        Item("operator", "시스템의 관리권한", others=("시스템 관리권한",)),
        ACCESS,
        DISCLOSURE,
        RETENTION,
        Item("retention_reason", "보존기간 책정사유", True),
        SCOPE,
        SCOPE_TABLES,
        Item("hold", "처분의 제약 발생사항", others=("처분 제약 발생 사항",)),
        Item("disposal", "처분 방법"),
    ),
    repeats=True,
)

AREAS = (
    Area("office", "1. 관리정보", (AGENCY, DEPARTMENT, OFFICER)),
    Area("law", "2. 법규정보", (Item("law", "법령/규정", True),)),
    Area(
        "system",
        "3. 시스템정보",
        (
            SYSTEM_NAME,
            OVERVIEW,
            BUILT,
            Item("deliverables", "개발 산출물", True, takes_files=True),
            Item("ea", "EA 정보", takes_files=True),
            PRODUCT,
            DATABASE,
        ),
    ),
    Area(
        "data",
        "4. 데이터정보",
        (
            MAIN_DATA,
            Item("file_kinds", "비정형데이터 종류", True, others=("종류",)),
            Item("file_formats", "비정형데이터 포맷", True, others=("포맷",)),
            Item("file_software", "비정형데이터 구동 SW", others=("구동 SW",)),
            Item("file_storage", "비정형데이터 저장방법", others=("저장방법",)),
            Item("encryption", "암호화데이터 사용유무"),
            Item("linked", "연계시스템 유무"),
            Item("links", "연계내역 첨부", takes_files=True),
        ),
    ),
    Area(
        "business",
        "5. 업무정보",
        (
            Item("business", "업무명", True),
            Item("business_content", "업무내용", True),
            Item("business_purpose", "업무목적", True),
            Item("audience", "대상"),
        ),
        repeats=True,
    ),
    RECORDS,
    # Not among the 36 items, but both examples of Annex A have it.
    Area(
        "extra",
        "부가정보",
        (
            Item("service", "서비스 내용", others=("주요 서비스 내용",)),
            Item("screens", "화면 캡쳐", takes_files=True, others=("화면 캡처",)),
            Item("query", "표현 쿼리"),
            Item("to_agency", "이관대상 기관명"),
            Item("to_department", "이관대상 부서명"),
            Item("to_officer", "이관대상 담당자명"),
        ),
    ),
)

AREA_OF = {item: area for area in AREAS for item in area.items}
