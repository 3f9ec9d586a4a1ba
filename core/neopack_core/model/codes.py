"""Code tables. A member is a meaning, and its value is the word that a NEO package uses for it."""

from enum import StrEnum


class System(StrEnum):
    """시스템구분: the kind of system that made a record."""

    BUSINESS_BEFORE_2008 = "업무관리시스템(08년이전)"
    E_DOCUMENT = "전자문서시스템"
    RECORDS_MANAGEMENT = "기록관리시스템"
    BUSINESS = "업무관리시스템(08년이후)"
    OTHER = "자료관시스템"
    OLD_E_DOCUMENT = "구전자문서시스템"

    @property
    def code(self) -> str:
        return _SYSTEM_CODES[self]

    @property
    def is_business(self) -> bool:
        return self in (System.BUSINESS, System.BUSINESS_BEFORE_2008)


_SYSTEM_CODES = dict(zip(System, ("01", "02", "03", "04", "05", "06"), strict=True))

# NAK 29-2's code 05 covers this too, so an identifier cannot tell it from ``System.OTHER``. Only a package does.
ADMINISTRATIVE_SYSTEM = "행정정보시스템"


class Retention(StrEnum):
    """보존기간. Only publications and artefacts can have none."""

    YEARS_1 = "1년"
    YEARS_3 = "3년"
    YEARS_5 = "5년"
    YEARS_10 = "10년"
    YEARS_20 = "20년"
    YEARS_30 = "30년"
    SEMI_PERMANENT = "준영구"
    PERMANENT = "영구"
    NONE = "없음"

    @property
    def code(self) -> str:
        return _RETENTION_CODES[self]


_RETENTION_CODES = dict(zip(Retention, ("01", "03", "05", "10", "20", "25", "30", "40", "99"), strict=True))


class Repository(StrEnum):
    """보존장소: where a folder is kept in the end."""

    OFFICE = "기록관"
    ARCHIVE = "영구기록물관리기관"


class Scheme(StrEnum):
    """분류체계유형."""

    BRM = "BRM"
    RECORDS_SCHEDULE = "기록물분류기준"
    OFFICIAL_DOCUMENTS = "공문서분류체계"
    DOCUMENTS = "문서분류체계"

    @property
    def level(self) -> str:
        """분류계층: where a folder's task stands in the scheme."""
        return {Scheme.BRM: "단위과제", Scheme.RECORDS_SCHEDULE: "단위업무"}.get(self, "1차분류")


class Disclosure(StrEnum):
    """공개구분. It has no code here, because NAK 29-1 and 29-2 number it differently."""

    OPEN = "공개"
    PARTIAL = "부분공개"
    CLOSED = "비공개"


class Access(StrEnum):
    """접근범위, from the widest to the narrowest."""

    FULL = "전체열람"
    LIST_ONLY = "목록열람"
    NONE = "열람불가"


class Carrier(StrEnum):
    """전자기록물여부."""

    ELECTRONIC = "전자기록물"
    PAPER = "비전자기록물"
    MIXED = "혼합기록물"


class Medium(StrEnum):
    """저장매체."""

    TAPE = "자기테이프"
    DISK = "디스크"
    SSD = "SSD"
    FILE = "파일"
    STORAGE = "스토리지"
    PAPER = "종이"
    FILM = "필름"
    OPTICAL_DISC = "플라스틱디스크"
    PRINT = "인화지"


class Special(StrEnum):
    """특수기록물유형, in the order of NAK 29-2's five letters."""

    PRESIDENTIAL = "대통령관련"
    SECRET = "비밀"
    SEPARATELY_MANAGED = "개별관리"
    COPYRIGHTED = "저작권보호"
    ODD_SIZED = "특수규격"


class CreationType(StrEnum):
    """생산유형."""

    PRODUCED = "생산"
    RECEIVED = "접수"


class RecordType(StrEnum):
    """기록유형."""

    DOCUMENT = "일반문서"
    PUBLICATION = "간행물/도서류"
    CARD = "카드류"
    DRAWING = "도면/지도류"
    PHOTO = "사진필름류"
    AUDIOVISUAL = "녹음동영상류"
    ARTEFACT = "행정박물"
    WEB = "웹기록"
    DATASET = "데이터세트"
    EMAIL = "전자우편"


class Role(StrEnum):
    """생산자유형."""

    DRAFTER = "기안자"
    APPROVER = "결재자"
    REPORT_RECIPIENT = "보고수신자"
    REVIEWER = "검토자"
    RECIPIENT = "수신자"
    SENDER = "발신자"


class ComponentType(StrEnum):
    """컴포넌트유형."""

    BODY = "본문"
    ATTACHMENT = "첨부"
