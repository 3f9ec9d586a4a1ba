"""Says which NEO element holds what of a folder or a record."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache

from neopack_core.formats.neo.elements import COMPONENT, FOLDER_METADATA, LABELS, RECORD_METADATA
from neopack_core.formats.neo.file_dates import date_note
from neopack_core.formats.neo.render import CONTENT, Constant, merge
from neopack_core.formats.neo.storage import enclosure_remarks, folder_storage, record_storage
from neopack_core.model import conversion
from neopack_core.model.codes import Access, Carrier, CreationType, Disclosure, Retention, Role, Scheme
from neopack_core.model.records import Agent, Component, Content, Folder, Metadata, Record, Restriction
from neopack_core.model.settings import Settings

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
        handlers = {(record.agents[0].name, record.agents[0].code): record.agents[0] for record in records}
        disclosures = {record.disclosure for record in records}
        metadata: Metadata = {
            **self._described(folder, records),
            "CreatorCon": [self._creator(handler, folder) for handler in handlers.values()],
            "RecordIdentifierCon": {"FileID": str(folder.id)},
            "TitleCon": {"MainTitle": folder.title},
            "DescriptionCon": _descriptions([*folder.remarks, *_years_only(folder)]),
            "StorageCon": folder_storage(records, other_volumes),
            "CreationHistoryCon": {
                **self._origin(folder, folder),
                "DateTimeCon": {
                    "DateTimeCreated": folder.opened or datetime(folder.id.year, 1, 1),
                    "DateTimeClosed": folder.closed or datetime(folder.end_year, 12, 31, 23, 59, 59),
                },
            },
            "PreservationPlace": folder.repository,
            "RightsCon": _rights(
                max((record.access for record in records), key=list(Access).index),
                disclosures.pop() if len(disclosures) == 1 else Disclosure.PARTIAL,
                tuple({reason for record in records for reason in record.reasons}),
                Restriction(),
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
            "DescriptionCon": _descriptions([*record.remarks, *enclosure_remarks(record)]),
            "StorageCon": record_storage(record, parts, self.settings.agency.name),
            "CreationHistoryCon": {
                **self._origin(record, folder),
                "CreationType": record.creation_type,
                "DateTimeCon": {
                    "DateTimeCreated": record.created,
                    "DateTimeRegistered": record.registered,
                    "DateTimeEnforced": record.enforced,
                },
            },
            "RightsCon": _rights(record.access, record.disclosure, record.reasons, record.restriction),
            "ManagementHistoryCon": self._reclassified(record),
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
        history = component.conversion or (conversion.supplied() if component.copy else conversion.declined())
        metadata: Metadata = {
            "ComponentTitle": component.name,
            "ComponentType": component.type,
            "ComponentVersion": component.version,
            "ComponentPreservationHistoryCon": self._once(
                ("ComponentPreservationHistoryCon", history),
                lambda: {
                    "ComponentPreservationType": conversion.ACTION,
                    "ComponentPreservationDescription": history,
                    "ComponentPreservationDate": self.created,
                    "ComponentPreservAgent": self._preserver("ComponentPreserv"),
                },
            ),
        }
        return {
            "@ComponentID": component_id,
            "ComponentMetadata": merge(_COMPONENT_METADATA, metadata, component.extra),
            "Encoding": [
                _encoding(
                    content, f"{record_id}_{number}_{index}", f"{component_id}-Encoding:{index}", is_original=index == 1
                )
                for index, content in enumerate(component.contents, 1)
            ],
        }

    def _preserver(self, prefix: str) -> Metadata:
        """Who answers for preservation. The standard takes a department's or a person's name only with its code."""
        agency, sender = self.settings.agency, self.settings.sender
        agent = {"CorporateName": agency.name, "CorporateCode": agency.code}
        if sender.department_code:
            agent |= {"SectionName": sender.department, "SectionCode": sender.department_code}
        if sender.user_id:
            agent |= {"PersonName": sender.name, "PersonCode": sender.user_id, "PositionName": sender.position}
        return {prefix + name: value for name, value in agent.items()}

    def _packed(self) -> Metadata:
        """M147 wants every act of preservation, and making this package is one."""
        return {
            "PreservationActionType": "보존포맷변환",
            "PreservationActionDescription": "장기보존포맷 생성",
            "PreservationActionDate": self.created,
            "PreservationActionAgentCon": self._preserver("Preservation"),
        }

    def _reclassified(self, record: Record) -> Metadata | None:
        """With the earlier value of whatever it changed (M131)."""
        if (event := record.reclassification) is None:
            return None
        now = _openness(record.disclosure, record.reasons, record.restriction)
        return {
            "EventType": "공개재분류",
            "EventDescription": event.reason,
            "EventDateTime": event.when,
            "EventAgentCon": {
                "EventCorporateName": self.settings.agency.name,
                "EventCorporateCode": self.settings.agency.code,
                "EventPersonName": event.person,
            },
            "ChangedElementCon": [
                {"ChangedElementName": LABELS[name], "ChangedElementValue": earlier}
                for name, earlier in _openness(event.disclosure, event.reasons, event.restriction).items()
                if earlier not in ("", now[name])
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
        is_outside = agent.is_outside or agent.role is Role.SENDER or (agent.extra or {}).get("CorporateName")
        if not is_outside:
            creator = {
                **creator,
                "CorporateName": self.settings.agency.name,
                "CorporateCode": self.settings.agency.code,
                "SectionName": of.department_name,
                "SectionCode": of.id.department,
            }
        return merge(_CREATOR, creator, agent.extra)

    def _origin(self, of: Folder | Record, folder: Folder) -> Metadata:
        return {
            "RecordCreationSystem": folder.system_name or of.id.system,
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

    def _described(self, folder: Folder, records: Sequence[Record]) -> Metadata:
        carriers = {record.carrier for record in records}
        return {
            "IsDigitalRecord": carriers.pop() if len(carriers) == 1 else Carrier.MIXED,
            "ClassificationCon": _classified(folder.scheme, folder.id.task, folder.task_name),
            "RetentionPeriodCon": _retained(folder.retention),
            "PreservationHistoryCon": self._once("PreservationHistoryCon", self._packed),
        }


@lru_cache(maxsize=16)
def _retained(retention: Retention) -> Metadata:
    return Constant(RetentionPeriod=retention)


@lru_cache(maxsize=256)
def _classified(scheme: Scheme, task: str, task_name: str) -> Metadata:
    value = {"ClassificationID": task, "ClassificationName": task_name, "ClassificationLevel": scheme.level}
    return Constant(ClassificationType=scheme, ClassificationValueCon=value)


def _descriptions(remarks: Iterable[str]) -> list[Metadata]:
    return [{"DescriptionType": "기록관 내용요약", "DescriptionText": remark} for remark in remarks]


def _years_only(folder: Folder) -> list[str]:
    """NEO wants a time where most sources know only the year, so the package says that the rest was filled in."""
    filled = [name for name, time in (("생산일시", folder.opened), ("종료일시", folder.closed)) if time is None]
    return [f"연도만 알려져 있어 그해의 처음 또는 끝으로 적은 값: {', '.join(filled)}"] if filled else []


def reasons_text(reasons: Iterable[int]) -> str:
    return ", ".join(f"{reason}호" for reason in sorted(reasons))


@lru_cache(maxsize=256)
def _rights(access: Access, disclosure: Disclosure, reasons: tuple[int, ...], restriction: Restriction) -> Metadata:
    return Constant(InternalAccessScope=access, ExternalAccessCon=_openness(disclosure, reasons, restriction))


def _openness(disclosure: Disclosure | None, reasons: tuple[int, ...], restriction: Restriction) -> dict[str, str]:
    return {
        "ExternalAccessControl": disclosure or "",
        "ExternalAccessReason": reasons_text(reasons),
        "LimitedContents": restriction.part,
        "ExternalAccessDue": restriction.until.isoformat(timespec="seconds") if restriction.until else "",
    }


def _encoding(content: Content, file_id: str, data_id: str, *, is_original: bool) -> Metadata:
    rendering = {"RenderingKeywords": f"b64; {content.media_type or content.format_name}"}
    encoding: Metadata = {
        "EncodingMetadata": {
            "FileEncoding": "Base64",
            "SourceFileIdentifier": file_id,
            "SouceFileFormatName": content.format_name,
            "SouceFileFormatVersion": content.format_version,
            "SourceFileExtent": content.size_bytes,
        },
        "FileRendering": rendering,
        "ComponentData": {"@DocumentDataID": data_id, CONTENT: content},
    }
    encoding = merge(_ENCODING, encoding, content.extra)
    if not is_original or not isinstance(merged := encoding["FileRendering"], Mapping):
        return encoding
    text = "; ".join(str(part) for part in (merged.get("RenderingText"), date_note(content.modified_ns)) if part)
    return {**encoding, "FileRendering": {**merged, "RenderingText": text}}
