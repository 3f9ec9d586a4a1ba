"""Changes a package's metadata, and enters in its management history (관리이력) what the standard wants there."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from neopack_core.formats.neo.elements import LABELS, Element
from neopack_core.formats.neo.node import Node
from neopack_core.model.codes import Access, Carrier, Disclosure, Retention
from neopack_core.model.records import Metadata
from neopack_core.model.remarks import is_remark
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

# Metadata that is being edited: every element is a list of its occurrences.
Tree = dict[str, Any]

_DISCLOSURE_EVENT, _ACCESS_EVENT = "공개재분류", "접근범위재책정"
_OPENNESS = "RightsCon/ExternalAccessCon/"
_NONE = "없음"
_SECTION_OF_A_CARD = re.compile(r"\[[^\]\n]+\]\n")


@dataclass(frozen=True, slots=True)
class Field:
    """Something that a revision may change. ``event`` is the 관리유형 under which a change is entered."""

    path: str
    is_required: bool = False
    event: str = ""
    choices: tuple[str, ...] = ()

    @property
    def element(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def name(self) -> str:
        """The standard's Korean name, which ``--set`` takes."""
        return LABELS[self.element]

    @property
    def label(self) -> Message:
        return Message(f"revise.field_{self.element}")

    @property
    def needs_reason(self) -> bool:
        """M120: a reclassification must say why."""
        return self.event == _DISCLOSURE_EVENT

    def read(self, metadata: Node) -> str:
        texts = (node.value for node in metadata.all(self.path))
        return next(filter(_is_summary, texts) if self is SUMMARY else texts, "")


TITLE = Field("TitleCon/MainTitle", is_required=True)
RETENTION = Field(
    "RetentionPeriodCon/RetentionPeriod",
    is_required=True,
    choices=tuple(r for r in Retention if r is not Retention.NONE),
)
RETENTION_REASON = Field("RetentionPeriodCon/ReasionOfRetentionPeriod")
DISCLOSURE = Field(_OPENNESS + "ExternalAccessControl", True, _DISCLOSURE_EVENT, tuple(Disclosure))
REASONS = Field(_OPENNESS + "ExternalAccessReason", event=_DISCLOSURE_EVENT)
LIMITED = Field(_OPENNESS + "LimitedContents", event=_DISCLOSURE_EVENT)
DUE = Field(_OPENNESS + "ExternalAccessDue", event=_DISCLOSURE_EVENT)
ACCESS = Field("RightsCon/InternalAccessScope", True, _ACCESS_EVENT, tuple(Access))
SUMMARY = Field("DescriptionCon/DescriptionText")

FIELDS = (
    TITLE,
    SUMMARY,
    RETENTION,
    RETENTION_REASON,
    ACCESS,
    DISCLOSURE,
    REASONS,
    LIMITED,
    DUE,
    Field(_OPENNESS + "MandateofExternalAccess", event=_DISCLOSURE_EVENT),
)


def to_tree(node: Node, element: Element, subject: str) -> Tree:
    """Refuses an element that the standard lacks, since the new version would silently be without it."""
    tree: Tree = {f"@{name}": node.attributes[name] for name in element.attributes if name in node.attributes}
    for child in node.children:
        try:
            known = element.child(child.name)
        except KeyError:
            raise Refusal("not-revisable", subject, Message("revise.unknown_element", name=child.name)) from None
        is_group = known.children or known.attributes
        tree.setdefault(known.name, []).append(to_tree(child, known, subject) if is_group else child.value)
    return tree


def change(tree: Tree, before: Node, changes: Mapping[Field, str], settings: Settings, why: str, now: datetime) -> None:
    """``tree`` was made from ``before``. An empty value removes its element."""
    for field, value in changes.items():
        _set(tree, field, value)
    own_id = before.text("RecordIdentifierCon/RecordID")
    for target in _all(tree, "StorageCon/StructureCon/StructureInfoCon"):
        if TITLE in changes and target.get("TargetObjectID") == [own_id]:
            target["TargetObjectInfo"] = [changes[TITLE]]
    for event in (_DISCLOSURE_EVENT, _ACCESS_EVENT):
        if earlier := {field.name: before.text(field.path) or _NONE for field in changes if field.event == event}:
            tree.setdefault("ManagementHistoryCon", []).append(_event(event, earlier, settings, why, now))


def count_files(tree: Tree, count: int, size_bytes: int) -> None:
    """Brings a record's extents up to date with added attachments. The archive's C002 compares them."""
    extents = tree["StorageCon"][0].setdefault("ExtentCon", [])
    for kind, unit, more in (
        ("기록물첨부수", "건", count),
        ("전자기록용량", "B", size_bytes),
        ("전자파일개수", "건", count),
    ):
        present = next((e for e in extents if (e.get("ExtentType"), e.get("Unit")) == ([kind], [unit])), None)
        if present is None:
            extents.append({"ExtentType": [kind], "Size": [more], "Unit": [unit]})
        elif (size := present["Size"][0].replace(",", "")).isdecimal():
            present["Size"] = [int(size) + more]
    if tree.get("IsDigitalRecord") == [Carrier.PAPER]:
        tree["IsDigitalRecord"] = [Carrier.MIXED]


def _all(tree: Tree, path: str) -> list[Tree]:
    trees = [tree]
    for name in path.split("/"):
        trees = [inner for each in trees for inner in each.get(name, ())]
    return trees


def _is_summary(text: str) -> bool:
    """The other descriptions say what was estimated, or hold values without an element, and no summary replaces them."""
    return not (is_remark(text) or _SECTION_OF_A_CARD.match(text))


def _set(tree: Tree, field: Field, value: str) -> None:
    if field is SUMMARY:
        _set_summary(tree.setdefault("DescriptionCon", []), value)
        return
    for name in field.path.split("/")[:-1]:
        tree = tree.setdefault(name, [{}])[0]
    tree[field.element] = [value]


def _set_summary(descriptions: list[Tree], value: str) -> None:
    at = next((i for i, each in enumerate(descriptions) if any(map(_is_summary, each.get(SUMMARY.element, ())))), None)
    if at is None:
        descriptions.insert(0, {"DescriptionType": ["기록관 내용요약"], SUMMARY.element: [value]})
    elif value:
        descriptions[at][SUMMARY.element] = [value]
    else:
        del descriptions[at]


def _event(kind: str, earlier: Mapping[str, str], settings: Settings, why: str, now: datetime) -> Metadata:
    return {
        "EventType": kind,
        "EventDescription": why,
        "EventDateTime": now,
        "EventAgentCon": {
            "EventCorporateName": settings.agency.name,
            "EventCorporateCode": settings.agency.code,
            "EventSectionName": settings.sender.department,
            "EventPersonName": settings.sender.name,
            "EventPositionName": settings.sender.position,
        },
        "ChangedElementCon": [{"ChangedElementName": n, "ChangedElementValue": v} for n, v in earlier.items()],
    }
