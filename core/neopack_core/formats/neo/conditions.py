"""What the notes (비고) of NAK 31, annex A, require or allow only in some cases, which no schema can say.

The notes that are not here need no rule of their own: M164 is the archive's C002 and M169 its C003; M75 is in the
schema; M23, M25, M134 and M144 are for the archive to fill in; and whether something happened that M50, M66, M118 or
M131 would record cannot be told from a package.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from neopack_core.formats.neo.node import Node
from neopack_core.model.codes import Carrier, ComponentType, CreationType, Disclosure, Role, System


@dataclass(frozen=True, slots=True)
class If:
    """The element at ``path`` is there, with one of ``values`` if any are given. A leading / starts at the metadata."""

    path: str
    values: tuple[str, ...] = ()
    is_negated: bool = False

    def holds(self, node: Node, metadata: Node) -> bool:
        text = metadata.text(self.path[1:]) if self.path[0] == "/" else node.text(self.path)
        return (text in self.values if self.values else bool(text)) != self.is_negated


@dataclass(frozen=True, slots=True)
class Condition:
    """If all of ``when`` hold, the element at ``path`` must be there or, if it ``is_excluded``, must not.

    Only what ``is_strict`` is an error. The rest warns, because sound packages that are signed already lack it, or
    because a source may not know it.
    """

    clause: str
    path: str
    when: tuple[If, ...]
    is_strict: bool = False
    is_excluded: bool = False

    @property
    def element(self) -> str:
        return self.path.rpartition("/")[2]


def _beside_each_other(prefix: str, first_clause: int) -> tuple[Condition, ...]:
    """Whoever did an act of preservation: a department or a person has both a name and a code, or neither."""
    pairs = (("SectionName", "SectionCode"), ("PersonName", "PersonCode"))
    both_ways = [each for pair in pairs for each in (pair, pair[::-1])]
    return tuple(
        Condition(f"M{clause}", prefix + name, (If(prefix + other),))
        for clause, (name, other) in enumerate(both_ways, first_clause)
    )


_HISTORY = "CreationHistoryCon/"
_SYSTEM = f"/{_HISTORY}RecordCreationSystem"
_BUSINESS_SYSTEMS = tuple(system for system in System if system.is_business)
_OPENNESS = "RightsCon/ExternalAccessCon/"

_OF_RECORD = If("/RecordIdentifierCon/RecordID")
_BUSINESS = If(_SYSTEM, _BUSINESS_SYSTEMS)
_PARTY = If("CreatorType", (Role.RECIPIENT, Role.SENDER))
_STAFF = If(_PARTY.path, _PARTY.values, is_negated=True)
_OF_CONTENT = If("ModificationType", ("기록물내용 수정",))

# By the element within which they apply, from the metadata down. "" is the metadata itself.
# fmt: off
METADATA_CONDITIONS: Mapping[str, tuple[Condition, ...]] = {
    "CreatorCon": (
        Condition("M16", "SectionName", (_STAFF, _OF_RECORD), is_strict=True),
        Condition("M17", "SectionCode", (_STAFF, _OF_RECORD), is_strict=True),
        Condition("M18", "PersonName", (_STAFF, _OF_RECORD), is_strict=True),
        Condition("M16", "SectionName", (_PARTY, If("PersonName"), _BUSINESS)),
        Condition("M17", "SectionCode", (_PARTY, If("PersonName"), _BUSINESS)),
        Condition("M19", "PersonCode", (_BUSINESS, If("PersonName"))),
    ),
    "": (
        Condition("M87", f"{_HISTORY}DateTimeCon/DateTimeRegistered",
                  (If("IsDigitalRecord", (Carrier.PAPER,)), _OF_RECORD)),
        Condition("M87", f"{_HISTORY}DateTimeCon/DateTimeRegistered",
                  (If(_SYSTEM, (System.RECORDS_MANAGEMENT,)), _OF_RECORD)),
        Condition("M88", f"{_HISTORY}DateTimeCon/DateTimeEnforced",
                  (If(f"{_HISTORY}CreationType", (CreationType.RECEIVED,)),), is_excluded=True),
        Condition("M89", f"{_HISTORY}ModificationHistoryCon",
                  (If(_SYSTEM, _BUSINESS_SYSTEMS, is_negated=True),), is_excluded=True),
        Condition("M98", f"{_HISTORY}RecordBefore2004Con",
                  (If(_SYSTEM, (System.OLD_E_DOCUMENT,), is_negated=True),), is_excluded=True),
        Condition("M114", f"{_OPENNESS}ExternalAccessReason",
                  (If(f"{_OPENNESS}ExternalAccessControl", (Disclosure.PARTIAL, Disclosure.CLOSED)),), is_strict=True),
    ),
    f"{_HISTORY}ModificationHistoryCon": (
        Condition("M93", "ModificationComponentType", (_OF_CONTENT,), is_strict=True),
        Condition("M94", "ModificationVersion", (_OF_CONTENT,), is_strict=True),
        Condition("M95", "PreviousModificationElement",
                  (If("ModificationType", ("공개여부 수정", "단위과제 수정")),), is_strict=True),
    ),
    "ManagementHistoryCon": (Condition("M120", "EventDescription", (If("EventType", ("공개재분류",)),)),),
    "PreservationHistoryCon/PreservationActionAgentCon": _beside_each_other("Preservation", 154),
}
COMPONENT_CONDITIONS: Mapping[str, tuple[Condition, ...]] = {
    "ComponentMetadata/ComponentPreservationHistoryCon/ComponentPreservAgent":
        _beside_each_other("ComponentPreserv", 176),
}
# fmt: on

# These turn on a record's identifier or its components, which ``broken`` looks at itself.
BODY_VERSIONS = Condition("M89", f"{_HISTORY}ModificationHistoryCon", (_BUSINESS,))
PRESERVED = Condition("M147", "PreservationHistoryCon", ())
PART = Condition("M160", "RelationCon", ())


def broken(metadata: Node, components: list[Node], *, is_part: bool) -> Iterator[Condition]:
    """Each condition that a package does not meet, as often as it does not."""
    yield from _broken_within(metadata, METADATA_CONDITIONS, metadata)
    versions, has_copy = set(), False
    for component in components:
        yield from _broken_within(component, COMPONENT_CONDITIONS, metadata)
        has_copy = has_copy or len(component.all("Encoding")) > 1
        if component.text("ComponentMetadata/ComponentType") == ComponentType.BODY:
            versions.add(component.text("ComponentMetadata/ComponentVersion"))
    applying = ((BODY_VERSIONS, len(versions) > 1), (PRESERVED, has_copy), (PART, is_part))
    yield from (rule for rule, applies in applying if applies and _is_broken(rule, metadata, metadata))


def _broken_within(top: Node, conditions: Mapping[str, tuple[Condition, ...]], metadata: Node) -> Iterator[Condition]:
    for scope, rules in conditions.items():
        for node in top.all(scope) if scope else (top,):
            yield from (rule for rule in rules if _is_broken(rule, node, metadata))


def _is_broken(rule: Condition, node: Node, metadata: Node) -> bool:
    found = node.find(rule.path)
    is_there = found is not None and bool(found.value or found.children)
    return is_there == rule.is_excluded and all(test.holds(node, metadata) for test in rule.when)
