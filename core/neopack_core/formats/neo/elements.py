"""The elements of NEO 2.0 (NAK 31, annexes A and C), declared once for the writer, the schema and the labels.

Where the two annexes disagree, the looser rule stands. The odd spellings (Reasion, Souce, Persion) are the standard's.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from neopack_core.model import codes

NAMESPACE = "http://www.archives.go.kr/NEO/2.0"

Occurs = Literal["1", "?", "*", "+"]
Kind = Literal["text", "date", "base64", "group", "choice", "again"]


@dataclass(frozen=True, eq=False)
class Element:
    """``label`` is the KDN attribute. The kind "again" stands for SignedObject inside itself."""

    name: str
    label: str
    occurs: Occurs = "1"
    kind: Kind = "text"
    children: tuple["Element", ...] = ()
    values: tuple[str, ...] = ()
    attributes: tuple[str, ...] = ()
    other_name: str = ""

    @property
    def required(self) -> bool:
        return self.occurs in "1+"

    @property
    def repeats(self) -> bool:
        return self.occurs in "*+"

    def child(self, name: str) -> "Element":
        """Raises KeyError for a name that the standard does not allow here."""
        for child in self.children:
            if name in (child.name, child.other_name):
                return SIGNED_OBJECT if child.kind == "again" else child
        raise KeyError(f"{self.name} has no element {name}")

    def walk(self) -> Iterator["Element"]:
        yield self
        for child in self.children:
            yield from child.walk()


def _text(name: str, label: str, occurs: Occurs = "1") -> Element:
    return Element(name, label, occurs)


def _date(name: str, label: str, occurs: Occurs = "1") -> Element:
    return Element(name, label, occurs, "date")


def _binary(name: str, label: str, occurs: Occurs = "1", attributes: tuple[str, ...] = ()) -> Element:
    return Element(name, label, occurs, "base64", attributes=attributes)


def _one_of(name: str, label: str, values: str | Iterable[str], occurs: Occurs = "1") -> Element:
    return Element(name, label, occurs, values=tuple(values.split(", ") if isinstance(values, str) else values))


def _group(name: str, label: str, occurs: Occurs, *children: Element | None, attribute: str = "") -> Element:
    attributes = (attribute,) if attribute else ()
    return Element(name, label, occurs, "group", tuple(filter(None, children)), attributes=attributes)


def _agent(prefix: str, *required: str) -> Iterator[Element]:
    """The eight elements that name who did something."""
    for name, label in (
        ("CorporateName", "기관명"),
        ("CorporateCode", "기관코드"),
        ("SectionName", "부서명"),
        ("SectionCode", "부서코드"),
        ("PersonName", "개인명"),
        ("PersonCode", "개인코드" if prefix else "개인ID"),
        ("PositionName", "직위(직급)명"),
        ("PositionCode", "직위(직급)코드"),
    ):
        if prefix + name == "EventPersonCode":  # annex C's spelling; annex A has Persion
            yield Element("EventPersionCode", label, "?", other_name="EventPersonCode")
        else:
            yield _text(prefix + name, label, "1" if name in required else "?")


def _relation(prefix: str, korean: str) -> Element:
    return _group(
        f"{prefix}RelationCon", f"{korean}관계정보", "*",
        _one_of(f"{prefix}RelationType", f"{korean}관계유형", "포함한다, 포함된다, 선행, 후행, 사본, 원본, 포맷변환, 참조"),
        _text(f"{prefix}RelationItemID", f"{korean}관계대상식별자"),
        _text(f"{prefix}RelationDescription", f"{korean}관계설명", "?"),
    )  # fmt: skip


# fmt: off
def _metadata(name: str, label: str, *, of_record: bool) -> Element:
    def record(element: Element) -> Element | None:
        return element if of_record else None

    def folder(element: Element) -> Element | None:
        return None if of_record else element

    return _group(name, label, "1",
        _group("CreatorCon", "생산자", "+", _one_of("CreatorType", "생산자유형", codes.Role), *_agent("")),
        _group("RecordIdentifierCon", "기록식별자", "1",
            _text("GroupID", "기록물군식별자", "?"),
            _text("SubGroupID", "기록물하위군식별자", "?"),
            _text("SeriesID", "기록물계열식별자", "?"),
            _text("SubSeriesID", "기록물하위계열식별자", "?"),
            _text("FileID", "기록물(분)철식별자"),
            record(_text("RecordID", "기록물건식별자")),
            _group("SystemID", "시스템식별자정보", "*",
                _one_of("SystemIDType", "시스템식별자유형", "전자기록생산시스템, 기록관리시스템, 영구기록관리시스템"),
                _text("SystemIDValue", "시스템식별자")),
            _group("SecondaryID", "보조식별자정보", "*",
                _one_of("SecondaryIDType", "보조식별자유형", "UCI, URI, URN, DOI, ISBN, ISSN"),
                _text("SecondaryIDValue", "보조식별자"))),
        _group("TitleCon", "기록물명", "1",
            _text("MainTitle", "제목"),
            _group("AlternativeTitleCon", "기타제목", "*",
                _one_of("AlternativeTitleType", "기타제목유형", "부제목, 총서명, 부가제목, 정정제목, 영문제목"),
                _text("AlternativeTitleWords", "기타제목명"))),
        _group("DescriptionCon", "기술", "*",
            _one_of("DescriptionType", "기술유형", "처리과 내용요약, 기록관 내용요약, 영구기록물관리기관 기술"),
            _text("DescriptionText", "기술내용")),
        _group("SubjectCon", "주제", "*",
            _one_of("SubjectType", "주제유형", "일반주제명, 인명, 단체명, 지명"),
            _text("SubjectWords", "주제명", "+")),
        _one_of("IsDigitalRecord", "전자기록물여부", codes.Carrier),
        _group("StorageCon", "저장정보", "1",
            _group("TypeCon", "유형", "1",
                _one_of("RecordType", "기록유형", codes.RecordType, "+"),
                _one_of("TypeOfCopy", "사본유형", "대체사본, 보존사본", "?"),
                record(_one_of("AlternativeType", "기타유형", "문서관리카드, 메모보고", "?"))),
            _group("FormatCon", "포맷", "?",
                _text("FormatName", "포맷명"),
                _text("FormatVersion", "포맷버전", "?"),
                _text("CreatingApplicationName", "생성어플리케이션명", "?"),
                _text("CreatingApplicationVersion", "생성어플리케이션버전", "?")),
            _one_of("Medium", "저장매체", codes.Medium, "?"),
            _group("ExtentCon", "크기", "+",
                _one_of("ExtentType", "크기유형",
                    "기록물첨부수, 전자기록용량, 비전자기록용량, 전자파일개수, 문서보존포맷변환개수"),
                _text("Size", "용량"),
                _one_of("Unit", "단위", "B, 장, 쪽, 건, 점")),
            _group("LocationCon", "위치", "*",
                _text("Location", "소장처", "?"),
                _text("StorageDetails", "소장위치", "?")),
            _group("StructureCon", "구조", "+",
                _one_of("StructureType", "유형", "기록물분철, 기록물건"),
                _group("StructureInfoCon", "구조정보", "+",
                    _text("TargetObjectID", "대상식별자"),
                    _text("TargetObjectInfo", "기록물제목")))),
        _group("ClassificationCon", "분류", "1",
            _one_of("ClassificationType", "분류체계유형", codes.Scheme),
            _group("ClassificationValueCon", "분류값", "+",
                _text("ClassificationID", "분류ID"),
                _text("ClassificationName", "분류명"),
                _one_of("ClassificationLevel", "분류계층",
                    "정책분야, 정책영역, 대기능, 중기능, 소기능, 단위과제, 단위업무, "
                    "1차분류, 2차분류, 3차분류, 4차분류, 5차분류"))),
        _group("CreationHistoryCon", "생산이력", "+",
            _one_of("RecordCreationSystem", "생산시스템", (*codes.System, codes.ADMINISTRATIVE_SYSTEM)),
            _group("CreationSectionCon", "생산부서", "1",
                _text("CreationCorporateName", "기관명", "?"),
                _text("CreationCorporateCode", "기관코드", "?"),
                _text("CreationSectionName", "생산부서명"),
                _text("CreationSectionCode", "생산부서코드", "?")),
            record(_one_of("CreationType", "생산유형", codes.CreationType)),
            _group("DateTimeCon", "일시", "1",
                _date("DateTimeCreated", "생산일시"),
                folder(_date("DateTimeClosed", "종료일시")),
                record(_date("DateTimeRegistered", "등록일시", "?")),
                record(_date("DateTimeEnforced", "시행일시", "?"))),
            record(_group("ModificationHistoryCon", "수정이력", "*",
                _one_of("ModificationType", "수정유형", "기록물내용 수정, 공개여부 수정, 단위과제 수정"),
                _text("ModificationAgent", "수정행위자"),
                _date("ModificationDateTime", "수정일시"),
                _one_of("ModificationComponentType", "수정컴포넌트유형", codes.ComponentType, "?"),
                _text("ModificationVersion", "수정버전", "?"),
                _group("PreviousModificationElement", "수정요소", "*",
                    _text("ModificationElementName", "수정요소명"),
                    _text("ModificationElementValue", "수정이전값")))),
            folder(_group("StockingFileCon", "비치정보", "?",
                _date("StockingFileDate", "비치종결일시"),
                _text("StockingFileReason", "비치사유"))),
            _group("RecordBefore2004Con", "구기록물정보", "?",
                _text("CorporateNameBefore2004", "생산기관명"),
                _text("ClassificationIDBefore2004", "분류번호", "?"),
                _text("DocumentNumberBefore2004", "문서번호", "?"))),
        _group("RetentionPeriodCon", "보존기간정보", "1",
            _text("RetentionPeriod", "보존기간"),
            _text("ReasionOfRetentionPeriod", "보존기간책정사유", "?")),
        folder(_one_of("PreservationPlace", "보존장소", codes.Repository)),
        _group("RightsCon", "권한", "1",
            _group("SecurityCon", "비밀", "?",
                _text("SecurityLevel", "비밀분류"),
                _text("MandateofSecurityLevel", "비밀분류근거"),
                _text("ProtectionPeriod", "보호기간")),
            _text("InternalAccessScope", "접근범위"),
            _group("ExternalAccessCon", "공개", "1" if of_record else "?",
                _text("ExternalAccessControl", "공개구분"),
                _text("ExternalAccessReason", "비공개사유", "?"),
                _text("LimitedContents", "공개제한부분", "?"),
                _date("ExternalAccessDue", "공개예정일시", "?"),
                _text("MandateofExternalAccess", "공개관련근거", "?"))),
        _group("ManagementHistoryCon", "관리이력", "*",
            _one_of("EventType", "관리유형", "공개재분류, 비밀재분류, 접근범위재책정"),
            _text("EventDescription", "관리설명", "?"),
            _date("EventDateTime", "관리일시"),
            _group("EventAgentCon", "관리행위자", "1", *_agent("Event", "CorporateName")),
            _group("ChangedElementCon", "변경요소", "*",
                _text("ChangedElementName", "변경요소명"),
                _text("ChangedElementValue", "변경요소이전값"))),
        _group("UseHistoryCon", "이용이력", "*",
            _one_of("UseType", "이용유형", "전체열람, 목록열람, 다운로드, 복사, 허가받지 않은 접근"),
            _text("UseDescription", "이용내용설명", "?"),
            _date("UseDateTime", "이용일시"),
            _group("UseAgentCon", "이용자", "1", *_agent("Use", "SectionName", "SectionCode", "PersonName"))),
        _group("PreservationHistoryCon", "보존이력", "*",
            _one_of("PreservationActionType", "보존처리유형", "매체수록(아카이빙스토리지), 보존포맷변환, 바이러스치료"),
            _text("PreservationActionDescription", "보존처리설명", "?"),
            _date("PreservationActionDate", "보존처리일시"),
            _group("PreservationActionAgentCon", "보존행위자", "1",
                *_agent("Preservation", "CorporateName", "CorporateCode"))),
        _relation("", ""))


RECORD_METADATA = _metadata("RecordMetadata", "기록물건메타데이터", of_record=True)
FOLDER_METADATA = _metadata("FileMetadata", "기록물철메타데이터", of_record=False)

COMPONENT = _group("Component", "컴포넌트", "*",
    _group("ComponentMetadata", "컴포넌트메타데이터", "1",
        _text("ComponentTitle", "컴포넌트제목"),
        _one_of("ComponentType", "컴포넌트유형", codes.ComponentType),
        _text("ComponentVersion", "컴포넌트버전"),
        _group("ComponentPreservationHistoryCon", "컴포넌트보존이력", "*",
            _one_of("ComponentPreservationType", "컴포넌트보존처리유형", "문서보존포맷변환, 바이러스치료"),
            _text("ComponentPreservationDescription", "컴포넌트보존처리설명"),
            _date("ComponentPreservationDate", "컴포넌트보존처리일시"),
            _group("ComponentPreservAgent", "컴포넌트보존처리행위자", "1",
                *_agent("ComponentPreserv", "CorporateName", "CorporateCode"))),
        _relation("Component", "컴포넌트")),
    _group("Encoding", "인코딩", "+",
        _group("EncodingMetadata", "인코딩메타데이터", "1",
            _text("FileEncoding", "파일인코딩", "?"),
            _text("SourceFileIdentifier", "원시파일식별자(ID)"),
            _text("SouceFileFormatName", "원시파일포맷명"),
            _text("SouceFileFormatVersion", "원시파일포맷버전", "?"),
            _text("SouceFileApplicationName", "원시파일생성어플리케이션명", "?"),
            _text("SouceFileApplicationVersion", "원시파일생성어플리케이션버전", "?"),
            _text("SourceFileExtent", "원시파일크기")),
        _group("FileRendering", "파일렌더링", "1",
            _text("RenderingText", "렌더링텍스트", "?"),
            _text("RenderingKeywords", "렌더링키워드")),
        _binary("ComponentData", "컴포넌트데이터", attributes=("DocumentDataID", "forContentsSeeElement"))),
    attribute="ComponentID")

_SIGNATURE_PARTS = (
    _text("SignatureFormatDescription", "서명포맷설명"),
    _date("SignatureDate", "서명일시"),
    _text("Signer", "서명자"),
    _binary("Signature", "서명"),
    _binary("TimeStampToken", "시점확인토큰", "?"),
    _group("CertificateBlock", "인증서블럭", "1",
        _binary("RootCACertificate", "RootCA인증서", "?"),
        _group("CACertificate", "CA인증서", "*", _binary("Certificate", "인증서"), _binary("ARL", "기관폐기목록")),
        _binary("Certificate", "서명자인증서"),
        _text("CertificateReference", "인증서레퍼런스")),
    _group("SignatureAlgorithm", "서명알고리즘", "1",
        _text("SignatureAlgorithmIdentifier", "서명알고리즘식별자(ID)"),
        _text("SignatureAlgorithmParameters", "서명알고리즘파라미터", "?")),
)
SIGNATURE_BLOCK = _group("SignatureBlock", "인증정보", "+", *_SIGNATURE_PARTS, attribute="SignatureBlockID")
LOCK_BLOCK = _group("LockSignatureBlock", "잠김인증정보", "1", *_SIGNATURE_PARTS, attribute="signsSignatureBlock")

_AGAIN = Element("SignedObject", "서명된객체", "1", "again")
SIGNED_OBJECT = _group("SignedObject", "서명된객체", "1",
    _group("ObjectMetadata", "객체메타데이터", "1",
        _one_of("ObjectType", "객체유형", "기록물건, 기록물철, 수정된기록물건, 수정된기록물철"),
        _text("ObjectTypeDescription", "객체유형설명"),
        _date("ObjectCreationDate", "객체생성일시")),
    Element("ObjectContent", "객체컨텐츠", "1", "choice", (
        _group("Record", "기록물건", "1", RECORD_METADATA, COMPONENT),
        _group("File", "기록물철", "1", FOLDER_METADATA),
        _group("ModifiedNEO", "수정된보존포맷", "1",
            _date("DateTimeModified", "보존포맷수정일시", "?"),
            _group("RevisedNEO", "수정후보존포맷", "1", _AGAIN),
            _group("OriginalNEO", "수정전보존포맷", "1", _AGAIN, SIGNATURE_BLOCK)))),
    attribute="NEOVersion")

ROOT = _group("NARSEncapsulatedObject", "장기보존포맷객체", "1",
    _text("NEOFormatDescription", "장기보존포맷설명"),
    _text("Version", "장기보존포맷버전"),
    SIGNED_OBJECT,
    SIGNATURE_BLOCK,
    LOCK_BLOCK)
# fmt: on

LABELS = {element.name: element.label for element in ROOT.walk()}
