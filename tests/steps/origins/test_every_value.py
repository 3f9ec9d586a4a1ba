"""Accounts for every value that is signed: as stated, derived, assumed with a warning, or fixed by the standard.

The accounts are made from the input files and the findings alone. An element that is not in them fails the test.
"""

import base64
import re
import tomllib
from collections import defaultdict
from datetime import UTC, datetime, timedelta, timezone

import pytest

from support import archivist
from support.batch import CARD, FOLDER_ID
from support.full_batch import FullBatch

KST = timezone(timedelta(hours=9))

# Words of NAK 31 that name what the element beside them holds, or the only way in which neopack writes.
FIXED = {
    "ObjectType": {"기록물건", "기록물철"},
    "ObjectTypeDescription": {"기록물건 장기보존포맷", "기록물철 장기보존포맷"},
    "DescriptionType": {"기록관 내용요약", "처리과 내용요약"},
    "ExtentType": {"기록물첨부수", "전자기록용량", "비전자기록용량", "전자파일개수", "문서보존포맷변환개수"},
    "Unit": {"B", "건", "쪽"},
    "StructureType": {"기록물건"},
    "SystemIDType": {"전자기록생산시스템"},
    "SubjectType": {"일반주제명"},
    "ModificationElementName": {"공개구분", "비공개사유", "공개제한부분", "공개예정일시"},
    "PreservationActionType": {"보존포맷변환"},
    "PreservationActionDescription": {"장기보존포맷 생성"},
    "ComponentPreservationType": {"문서보존포맷변환"},
    "FileEncoding": {"Base64"},
}
# Elements that hold an input's own words or dates.
QUOTED = re.compile(
    r"\w*(Corporate|Section|Person|Position)(Name|Code)|MainTitle|TargetObjectInfo|Classification(ID|Name)"
    r"|RetentionPeriod|ExternalAccess(Control|Reason|Due)|LimitedContents|DateTime(Created|Closed|Registered|Enforced)"
    r"|SystemIDValue|SubjectWords|Relation(ItemID|Description)|Modification(Agent|DateTime|ElementValue)"
    r"|Component(Title|Version)|SourceFileIdentifier|DescriptionText"
)
ASSUMABLE = {
    "RecordCreationSystem": "시스템구분",
    "ClassificationName": "단위과제명",
    "CreationType": "생산유형",
    "InternalAccessScope": "접근범위",
    "RecordType": "기록유형",
}


class Account:
    """``stated`` are the input's values. ``derived`` gives, by the end of an identifier, what follows from them."""

    def __init__(self, office, stated, derived):
        settings = tomllib.loads(office.settings.read_text(encoding="utf-8"))
        self.stated = {*stated, *settings["agency"].values()}
        self.derived = derived
        self.files = defaultdict(list)
        for path in office.directory.rglob("*"):
            if path.is_file():
                self.files[path.read_bytes()].append(datetime.fromtimestamp(int(path.stat().st_mtime), KST))
        self.began = datetime.now(KST).replace(microsecond=0)
        result = office.pack()
        assert result.status == 0, result.text
        self.assumed = defaultdict(str)
        for finding in result.findings("warning"):
            if finding["code"] in ("assumed", "proposed"):
                self.assumed[finding["field"]] += finding["message"]
        self.packages = [archivist.parse(package).find("SignedObject") for package in office.packages()]

    def unexplained(self):
        return [
            (name_of(package), leaf.tag, leaf.text)
            for package in self.packages
            for parent in package.iter()
            for leaf in parent
            if len(leaf) == 0 and not self.origin(package, parent, leaf)
        ]

    def origin(self, package, parent, leaf):
        name, text = leaf.tag, leaf.text
        own = next(values for ending, values in self.derived.items() if name_of(package).endswith(ending))
        if text in FIXED.get(name, ()):
            return "fixed"
        if text in own.get(name, "").split("|") or text in self.measured(package, parent, leaf):
            return "derived"
        if name in ASSUMABLE and f"“{text}”" in self.assumed[ASSUMABLE[name]]:
            return "assumed"
        if name == "DescriptionText" and text.startswith("["):
            return "stated" if all(map(self.is_stated_line, re.split(r"\n(?=[^\n]*: )", text)[1:])) else None
        if name == "ClassificationName" and text == self.packages[-1].findtext(".//MainTitle"):
            return None  # the folder's title is stated, but not as the task's name
        return "stated" if QUOTED.fullmatch(name) and self.is_stated(text) else None

    def is_stated(self, text):
        digits = re.sub(r"\D", "", text) if re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:]+", text) else text
        return not self.stated.isdisjoint((text, digits, digits.removesuffix("000000")))

    def is_stated_line(self, line):
        """``label: value``, and after a code its meaning."""
        value = line.partition(": ")[2]
        return any(value == text or value.startswith(f"{text} (") for text in self.stated)

    def measured(self, package, parent, leaf):
        """What can be told from the run, the files and the other packages."""
        if leaf.tag in ("ObjectCreationDate", "PreservationActionDate", "ComponentPreservationDate"):
            is_now = self.began <= datetime.fromisoformat(leaf.text).replace(tzinfo=KST) <= datetime.now(UTC)
            return [leaf.text] if is_now else []
        if leaf.tag == "Size":
            return self.size(package, parent.findtext("ExtentType"), parent.findtext("Unit"))
        if leaf.tag in ("TargetObjectID", "RelationItemID"):
            return map(name_of, self.packages)
        for number, component in enumerate(package.iter("Component"), 1):
            if leaf in component.iter():
                content, data = content_of(component), component.findtext(".//ComponentData")
                extension = component.findtext(".//ComponentTitle").rpartition(".")[2]
                dates = [f"원본 파일 수정일시: {moment.isoformat()}" for moment in self.files[content]]
                return {
                    "ComponentData": [data] if content in self.files else [],
                    "ComponentPreservationDescription": ["문서보존포맷변환 미실시(사유: 원문만 이관하도록 선택함)"],
                    "SourceFileIdentifier": [f"{name_of(package)}_{number}_1"],
                    "SouceFileFormatName": [extension],
                    "SourceFileExtent": [str(len(content))],
                    "RenderingText": [leaf.text for date in dates if leaf.text.endswith(date)],
                    "RenderingKeywords": ["b64; text/plain", *(["b64; application/xml"] * (extension == "xml"))],
                }.get(leaf.tag, ())
        return ()

    def size(self, package, kind, unit):
        is_folder = package.find(".//RecordID") is None
        components = [c for each in (self.packages if is_folder else [package]) for c in each.iter("Component")]
        counted = {
            ("기록물첨부수", "건"): sum(c.findtext(".//ComponentType") == "첨부" for c in components),
            ("전자기록용량", "B"): sum(len(content_of(c)) for c in components),
            ("전자파일개수", "건"): len(components),
            ("문서보존포맷변환개수", "건"): 0,
        }
        return [str(counted[kind, unit])] if (kind, unit) in counted else []


def name_of(package):
    return package.findtext(".//RecordID") or package.findtext(".//FileID")


def content_of(component):
    return base64.b64decode(component.findtext(".//ComponentData"))


@pytest.fixture
def minimal(office):
    row = {
        "처리과코드": "1234568", "처리과명": "총무과", "단위과제ID": "AA000120", "생산년도": "2014", "종료년도": "2015",
        "철일련번호": "7", "철제목": "인사 관리", "보존기간": "영구", "등록번호": "9", "제목": "징계 의결",
        "생산일시": "20150304", "기안자": "이기안", "공개구분": "비공개", "비공개사유": "6호", "본문": "의결.txt",
    }  # fmt: skip
    office.file("의결.txt", b"resolved")
    office.rows = [row]
    office.save()
    both = {
        "FileID": "03-1234568-AA000120-2014-000007",
        "CreatorType": "기안자",
        "IsDigitalRecord": "전자기록물",
        "ClassificationType": "기록물분류기준",
        "ClassificationLevel": "단위업무",
    }
    folder = {
        "DateTimeCreated": "2014-01-01T00:00:00",
        "DateTimeClosed": "2015-12-31T23:59:59",
        "DescriptionText": "연도만 알려져 있어 그해의 처음 또는 끝으로 적은 값: 생산일시, 종료일시",
        "PreservationPlace": "영구기록물관리기관",
    }
    record = {"RecordID": "03-1234568-2015-000009", "ComponentType": "본문", "ComponentVersion": "1"}
    return Account(office, row.values(), {"000007": both | folder, "000009": both | record})


def test_every_value_from_a_register_of_only_the_required_columns_has_an_origin(minimal):
    assert len(minimal.packages) == 2
    assert minimal.unexplained() == []


@pytest.mark.parametrize(("element", "column"), ASSUMABLE.items())
def test_the_account_fails_without_any_one_of_the_warnings(minimal, element, column):
    del minimal.assumed[column]
    assert {name for _, name, _ in minimal.unexplained()} == {element}


# What NAK 29-1's codes in support.full_batch mean, and what follows from a card's kind and sections. | parts values.
OF_EVERY_CARD = {
    "FileID": FOLDER_ID, "RecordCreationSystem": "업무관리시스템(08년이후)", "ClassificationType": "BRM",
    "ClassificationLevel": "단위과제", "RetentionPeriod": "30년", "CreatorType": "기안자", "CreationType": "생산",
    "IsDigitalRecord": "전자기록물", "RecordType": "일반문서", "RelationType": "참조", "ComponentType": "본문|첨부",
    "InternalAccessScope": "열람불가", "ExternalAccessControl": "부분공개", "ExternalAccessReason": "6호, 7호",
}  # fmt: skip
UNDISCLOSED = {
    "ExternalAccessControl": "비공개",
    "ExternalAccessReason": "5호",
    "DescriptionText": "원천 자료에 없어 이관 때 추정한 값: 공개구분, 비공개사유",
}
OF_EACH_CARD = {
    CARD: {
        "IsDigitalRecord": "혼합기록물", "RecordType": "사진필름류|도면/지도류|일반문서",
        "ExternalAccessReason": "3호, 5호, 6호, 7호", "PreservationPlace": "영구기록물관리기관",
    },
    "000023": {
        "RecordType": "사진필름류", "AlternativeType": "문서관리카드", "InternalAccessScope": "목록열람",
        "RelationType": "참조|포함한다", "ModificationType": "공개여부 수정", "ModificationElementValue": "비공개|2호",
    },
    "000023-07": {
        "RecordType": "도면/지도류", "AlternativeType": "문서관리카드", "IsDigitalRecord": "비전자기록물",
        "ExternalAccessControl": "비공개", "ExternalAccessReason": "3호", "RelationType": "포함된다",
    },
    "000024": {
        "AlternativeType": "문서관리카드", "CreationType": "접수", "CreatorType": "수신자", "InternalAccessScope": "전체열람",
    },
    "MEM0001": {"AlternativeType": "메모보고", "ModificationType": "공개여부 수정", "ModificationElementValue": "비공개|4호"},
    "01123456812": UNDISCLOSED,
    "MTG0001": UNDISCLOSED,
}  # fmt: skip


def test_every_value_from_a_full_batch_has_an_origin(office):
    office.register = office.directory / "batch"
    batch = FullBatch(office.register).write()
    [pages] = [text for (*_, name), text in batch.values.items() if name == "record_page_cnt"]
    derived = {
        ending: OF_EVERY_CARD | {"RecordID": f"04-1234568-2015-{ending}"} | own for ending, own in OF_EACH_CARD.items()
    }
    for ending in (CARD, "000023-07"):
        derived[ending]["Size"] = pages
    account = Account(office, batch.values.values(), derived)
    assert len(account.packages) == len(derived)
    assert "2 record(s) have values that neopack only proposed: 공개구분, 비공개사유" in account.assumed["공개구분"]
    assert account.unexplained() == []
