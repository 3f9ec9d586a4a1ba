"""Says which NEO element holds what of a folder or a record."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import datetime
from functools import lru_cache

from neopack_core.neo.elements import COMPONENT, FOLDER_METADATA, RECORD_METADATA
from neopack_core.neo.render import CONTENT, Constant, merge
from neopack_core.records.codes import Access, Carrier, ComponentType, CreationType, Disclosure, Retention, Role, System
from neopack_core.records.model import Agent, Component, Content, Folder, Metadata, Record
from neopack_core.settings import Settings

# M171 gives the words for a conversion's outcome.
NO_COPY_MADE = "문서보존포맷변환 실패(사유: 변환을 수행하지 않음)"

_CREATOR = RECORD_METADATA.child("CreatorCon")
_COMPONENT_METADATA = COMPONENT.child("ComponentMetadata")
_ENCODING = COMPONENT.child("Encoding")
_MOST_CONSTANTS = 4096


class Composer:
    """Makes the SignedObject of each package in a run that began at ``created``."""

    def __init__(self, settings: Settings, created: datetime) -> None:
        self.settings, self.created = settings, created
        self._constants: dict[Hashable, Constant] = {}

    def _once(self, key: Hashable, make: Callable[[], Metadata]) -> Constant:
        """``key`` is the element's name, and all that its value depends on beyond this composer."""
        if (constant := self._constants.get(key)) is None:
            if len(self._constants) > _MOST_CONSTANTS:
                self._constants.clear()
            constant = self._constants[key] = Constant(make())
        return constant

    def folder(self, folder: Folder, other_volumes: Sequence[Folder] = ()) -> Metadata:
        records = folder.records
        handlers = dict.fromkeys((r.agents[0].name, r.agents[0].code) for r in records)
        disclosures = {record.disclosure for record in records}
        metadata: Metadata = {
            **self._described(folder, records),
            "CreatorCon": [self._creator(Agent(Role.DRAFTER, *person), folder) for person in handlers],
            "RecordIdentifierCon": {"FileID": str(folder.id)},
            "TitleCon": {"MainTitle": folder.title},
            "StorageCon": _storage(records, [_structure("기록물건", records), _structure("기록물분철", other_volumes)]),
            "CreationHistoryCon": {
                **self._origin(folder),
                "DateTimeCon": {
                    "DateTimeCreated": datetime(folder.id.year, 1, 1),
                    "DateTimeClosed": datetime(folder.end_year, 12, 31, 23, 59, 59),
                },
            },
            "PreservationPlace": "영구기록물관리기관",
            "RightsCon": _rights(
                max((record.access for record in records), key=list(Access).index),
                disclosures.pop() if len(disclosures) == 1 else Disclosure.PARTIAL,
                tuple({reason for record in records for reason in record.reasons}),
            ),
        }
        content = {"File": {"FileMetadata": merge(FOLDER_METADATA, metadata, folder.extra)}}
        return self.signed_object("기록물철", content)

    def record(self, record: Record, folder: Folder, parts: Sequence[Record] = ()) -> Metadata:
        """``parts`` are the record's separately registered parts in this run."""
        relations = [{"RelationType": "포함한다", "RelationItemID": str(part.id)} for part in parts]
        if record.id.part:
            relations.append({"RelationType": "포함된다", "RelationItemID": str(record.id.whole)})
        metadata: Metadata = {
            **self._described(folder, [record]),
            "CreatorCon": [self._creator(agent, record) for agent in record.agents],
            "RecordIdentifierCon": {"FileID": str(folder.id), "RecordID": str(record.id)},
            "TitleCon": {"MainTitle": record.title},
            "StorageCon": _storage([record], [_structure("기록물건", parts or [record])]),
            "CreationHistoryCon": {
                **self._origin(record),
                "CreationType": record.creation_type,
                "DateTimeCon": {
                    "DateTimeCreated": record.created,
                    "DateTimeRegistered": record.registered,
                    "DateTimeEnforced": record.enforced,
                },
            },
            "RightsCon": _rights(record.access, record.disclosure, record.reasons),
            "RelationCon": relations,
        }
        content: Metadata = {
            "RecordMetadata": merge(RECORD_METADATA, metadata, record.extra),
            "Component": [self.component(c, str(record.id), n) for n, c in enumerate(record.components, 1)],
        }
        return self.signed_object("기록물건", {"Record": content})

    def signed_object(self, object_type: str, content: Metadata) -> Metadata:
        return {
            "@xmlns": self.settings.archive.namespace,
            "@NEOVersion": self.settings.archive.version,
            "ObjectMetadata": self._once(
                ("ObjectMetadata", object_type),
                lambda: {
                    "ObjectType": object_type,
                    "ObjectTypeDescription": f"{object_type} 장기보존포맷",
                    "ObjectCreationDate": self.created,
                },
            ),
            "ObjectContent": content,
        }

    def component(self, component: Component, record_id: str, number: int, revision: int = 1) -> Metadata:
        component_id = f"Revision:{revision}-Component:{number}"
        agency, sender = self.settings.agency, self.settings.sender
        metadata: Metadata = {
            "ComponentTitle": component.name,
            "ComponentType": component.type,
            "ComponentVersion": component.version,
            "ComponentPreservationHistoryCon": self._once(
                ("ComponentPreservationHistoryCon", component.conversion),
                lambda: {
                    "ComponentPreservationType": "문서보존포맷변환",
                    "ComponentPreservationDescription": component.conversion or NO_COPY_MADE,
                    "ComponentPreservationDate": self.created,
                    "ComponentPreservAgent": {
                        "ComponentPreservCorporateName": agency.name,
                        "ComponentPreservCorporateCode": agency.code,
                        "ComponentPreservSectionName": sender.department,
                        "ComponentPreservPersonName": sender.name,
                        "ComponentPreservPositionName": sender.position,
                    },
                },
            ),
        }
        return {
            "@ComponentID": component_id,
            "ComponentMetadata": merge(_COMPONENT_METADATA, metadata, component.extra),
            "Encoding": [
                _encoding(content, f"{record_id}_{number}_{index}", f"{component_id}-Encoding:{index}")
                for index, content in enumerate(component.contents, 1)
            ],
        }

    def _creator(self, agent: Agent, of: Folder | Record) -> Metadata:
        received = isinstance(of, Record) and of.creation_type is CreationType.RECEIVED
        if agent.extra:
            return self._new_creator(agent, of, received=received)
        key = ("CreatorCon", agent, received, of.department_name, of.id.department)
        return self._once(key, lambda: self._new_creator(agent, of, received=received))

    def _new_creator(self, agent: Agent, of: Folder | Record, *, received: bool) -> Metadata:
        creator: Metadata = {
            # M13 asks for 기안자 here, but the archive's C005 rejects it on a received record.
            "CreatorType": self.settings.archive.receiver_role
            if received and agent.role is Role.DRAFTER
            else agent.role,
            "PersonName": agent.name,
            "PersonCode": agent.code,
            "PositionName": agent.position,
        }
        if not (agent.extra and agent.extra.get("CorporateName")):
            creator = {
                **creator,
                "CorporateName": self.settings.agency.name,
                "CorporateCode": self.settings.agency.code,
                "SectionName": of.department_name,
                "SectionCode": of.id.department,
            }
        return merge(_CREATOR, creator, agent.extra)

    def _origin(self, of: Folder | Record) -> Metadata:
        return {
            "RecordCreationSystem": of.id.system,
            "CreationSectionCon": self._once(
                ("CreationSectionCon", of.department_name, of.id.department),
                lambda: {
                    "CreationCorporateName": self.settings.agency.name,
                    "CreationCorporateCode": self.settings.agency.code,
                    "CreationSectionName": of.department_name,
                    "CreationSectionCode": of.id.department,
                },
            ),
        }

    @staticmethod
    def _described(folder: Folder, records: Sequence[Record]) -> Metadata:
        carriers = {record.carrier for record in records}
        return {
            "IsDigitalRecord": carriers.pop() if len(carriers) == 1 else Carrier.MIXED,
            "ClassificationCon": _classified(folder.id.system, folder.id.task, folder.task_name),
            "RetentionPeriodCon": _retained(folder.retention),
        }


@lru_cache(maxsize=16)
def _retained(retention: Retention) -> Metadata:
    return Constant(RetentionPeriod=retention)


@lru_cache(maxsize=256)
def _classified(system: System, task: str, task_name: str) -> Metadata:
    scheme, level = _classification(system, task)
    value = {"ClassificationID": task, "ClassificationName": task_name, "ClassificationLevel": level}
    return Constant(ClassificationType=scheme, ClassificationValueCon=value)


def _classification(system: System, task: str) -> tuple[str, str]:
    """The scheme and level of a folder's task. A code of 8 characters is a 단위업무, and a longer one a BRM 단위과제."""
    if system is System.OLD_E_DOCUMENT:
        return "공문서분류체계", "1차분류"
    if system.is_business or len(task) > 8:
        return "BRM", "단위과제"
    return "기록물분류기준", "단위업무"


def _storage(records: Sequence[Record], structure: Sequence[Metadata | None]) -> Metadata:
    components = [component for record in records for component in record.components]
    on_paper = [record for record in records if record.carrier is not Carrier.ELECTRONIC]
    extents = []
    if components:
        extents += [
            ("기록물첨부수", sum(c.type is ComponentType.ATTACHMENT for c in components), "건"),
            ("전자기록용량", sum(c.original.size_bytes for c in components), "B"),
            ("전자파일개수", len(components), "건"),
            ("문서보존포맷변환개수", sum(c.copy is not None for c in components), "건"),
        ]
    if pages := sum(record.pages or 0 for record in records if record.carrier is Carrier.ELECTRONIC):
        extents.append(("전자기록용량", pages, "쪽"))
    if pages := sum(record.pages or 0 for record in on_paper):
        extents.append(("비전자기록용량", pages, "쪽"))
    if uncounted := sum(not record.pages for record in on_paper):
        extents.append(("비전자기록용량", uncounted, "건"))
    return {
        "TypeCon": {"RecordType": list(dict.fromkeys(record.type for record in records))},
        "ExtentCon": [_extent(*extent) for extent in extents],
        "StructureCon": structure,
    }


@lru_cache(maxsize=256)
def _extent(kind: str, size: int, unit: str) -> Metadata:
    return Constant(ExtentType=kind, Size=size, Unit=unit)


def _structure(kind: str, members: Sequence[Folder | Record]) -> Metadata | None:
    targets = [{"TargetObjectID": str(member.id), "TargetObjectInfo": member.title} for member in members]
    return {"StructureType": kind, "StructureInfoCon": targets} if targets else None


def reasons_text(reasons: Iterable[int]) -> str:
    return ", ".join(f"{reason}호" for reason in sorted(reasons))


@lru_cache(maxsize=256)
def _rights(access: Access, disclosure: Disclosure, reasons: tuple[int, ...]) -> Metadata:
    external = {"ExternalAccessControl": disclosure, "ExternalAccessReason": reasons_text(reasons)}
    return Constant(InternalAccessScope=access, ExternalAccessCon=external)


def _encoding(content: Content, file_id: str, data_id: str) -> Metadata:
    encoding: Metadata = {
        "EncodingMetadata": {
            "FileEncoding": "Base64",
            "SourceFileIdentifier": file_id,
            "SouceFileFormatName": content.format_name,
            "SouceFileFormatVersion": content.format_version,
            "SourceFileExtent": content.size_bytes,
        },
        "FileRendering": {"RenderingKeywords": f"b64; {content.media_type or content.format_name}"},
        "ComponentData": {"@DocumentDataID": data_id, CONTENT: content},
    }
    return merge(_ENCODING, encoding, content.extra)
