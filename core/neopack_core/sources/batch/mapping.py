"""Says where each value of a card goes: into a register's column, a NEO element, or the description."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.findings import Finding, Place, error, warning
from neopack_core.messages import Message
from neopack_core.records.codes import Access, ComponentType, Disclosure, Retention, Role, System
from neopack_core.records.model import Agent, Component, Metadata
from neopack_core.sources.batch import vocabulary as words
from neopack_core.sources.batch.attachments import Attachments
from neopack_core.sources.batch.card import Part, leftovers, moment_in
from neopack_core.sources.columns import Column
from neopack_core.sources.entry import Details, Entry, Values
from neopack_core.sources.locate import describe

DOCUMENT, MEMO, DIRECTIVE, AGENDA = "A1", "A2", "A3", "A4"

_OWN = ("identifier", "head_info", "manage_info")
_RETENTIONS = {retention.code: retention.value for retention in Retention}
_ALTERNATIVE_TYPES = {DOCUMENT: "문서관리카드", MEMO: "메모보고"}
_STILL_OPEN = "9999"

# Directives and agendas state no disclosure. Until a person decides, closed as part of a decision process is safest.
_UNSTATED: Values = {Column.DISCLOSURE: Disclosure.CLOSED.value, Column.REASONS: "5"}


@dataclass(frozen=True, slots=True)
class TaskCard:
    """단위과제카드, as the folder of its records."""

    id: str
    values: Values
    details: Details
    stated_records: str


def _system_id(identifier: str) -> Metadata:
    return {"SystemID": {"SystemIDType": "전자기록생산시스템", "SystemIDValue": identifier}} if identifier else {}


def _filled(values: Mapping[Column, str]) -> dict[Column, str]:
    return {column: str(text) for column, text in values.items() if text}


def task_card(card: Part) -> TaskCard:
    card_id, period = card.take("folder_id", "identifier"), "start_end_info"
    retention = card.take("presv_term_cd", *_OWN)
    closes = "folder_close_dtime"
    if card.peek(closes, period)[:4] in ("", _STILL_OPEN):
        closes = "period_to_dt"
    values = _filled(
        {
            Column.SYSTEM: System.BUSINESS,
            Column.DEPARTMENT_CODE: card.take("org_cd", *_OWN),
            Column.DEPARTMENT: card.take("org_nm", *_OWN),
            Column.TASK_ID: card.take("bis_clss_cd", *_OWN),
            Column.YEAR: card.peek("period_from_dt", period)[:4],
            Column.FOLDER_SERIAL: card_id,
            Column.FOLDER_TITLE: card.take("folder_title", *_OWN),
            Column.END_YEAR: card.peek(closes, period)[:4],
            Column.RETENTION: _RETENTIONS.get(retention.zfill(2), retention),
        }
    )
    opened, closed = (moment_in(card.peek(name, period)) for name in ("folder_start_dtime", closes))
    if closed and closes == "period_to_dt":
        closed = closed.replace(hour=23, minute=59, second=59)
    creator: Metadata = {
        "CreatorType": Role.DRAFTER,
        "SectionName": values.get(Column.DEPARTMENT),
        "SectionCode": values.get(Column.DEPARTMENT_CODE),
        "PersonName": card.peek("creat_user_nm", period),
        "PersonCode": card.peek("creat_user_id", period),
    }
    extra: Metadata = {
        "CreatorCon": creator if creator["PersonName"] else None,
        "RecordIdentifierCon": _system_id(card_id),
        "RelationCon": [
            *_relations(card.sections("rel_info"), "참조", "rel_trgt_id", "target_nm"),
            *_relations(card.sections("take_takovr_info"), "참조", "take_takovr_folder_id", "take_takovr_folder_title"),
        ],
        "DescriptionCon": list(leftovers(card)),
    }
    details = Details(folder_extra=extra, folder_opened=opened, folder_closed=closed)
    return TaskCard(card_id, values, details, card.peek("record_reg_cnt", "record_info"))


def _relations(sections: list[Part], kind: str, target: str, title: str) -> Iterator[Metadata]:
    for section in sections:
        if identifier := section.peek(target):
            yield {"RelationType": kind, "RelationItemID": identifier, "RelationDescription": section.peek(title)}


def folder_of(card: Part) -> str:
    return card.take("folder_id", "manage_info", "head_info")


def record_entries(card: Part, kind: str, file: Path, folder: TaskCard) -> Iterator[Entry]:
    """The card's record, then each of its separately registered parts."""
    parts = card.sections("dtch_reg_info")
    for holder in (card, *card.walk()):
        holder.children = [child for child in holder.children if child not in parts]
    card_id, place = card.take("record_id", "identifier"), Place(file)
    number = card.take("doc_no", *_OWN)
    serial = number if number.strip("0") else card_id
    created = card.take("creat_dtime", *_OWN) if kind == DOCUMENT else _acted(card)
    is_received = card.peek("prod_type_cd", *_OWN) == "1"
    agents = _agents(card, kind, is_received=is_received)
    own_department = card.peek("org_cd", *_OWN)
    shared = _filled(
        {
            **folder.values,
            Column.OWN_DEPARTMENT: own_department * (own_department != folder.values.get(Column.DEPARTMENT_CODE)),
            Column.SERIAL: serial,
            Column.CREATED: created,
            Column.REGISTERED: card.take("reg_dtime", *_OWN),
            Column.CREATION_TYPE: _coded(card.take("prod_type_cd", *_OWN), words.CREATION_TYPES),
            Column.DRAFTER: agents[0].name if agents else "",
            Column.DRAFTER_ID: agents[0].code if agents else "",
        }
    )
    values = shared | _own_values(card) | _filled({Column.ENFORCED: card.take("oper_dtime", "oper_info")})
    proposed = frozenset(_UNSTATED if kind in (DIRECTIVE, AGENDA) and Column.DISCLOSURE not in values else ())
    values |= _UNSTATED if proposed else {}

    attachments = Attachments(file, card_id)
    components = attachments.of(card) if card_id else []
    faults = [*attachments.faults, *_late_agents(card, values, place)]
    if not card_id:
        faults.append(error("B204", file, Message("batch.no_id"), place))
    if not components and not attachments.faults and kind != DOCUMENT:
        # Its text is all there is of it, and an electronic record must have a component.
        components = [Component(file.name, ComponentType.BODY, describe(file, file.name))]
    details = replace(folder.details, agents=agents, serial=serial)
    extra = _extra(card, card_id, kind)
    key = f"{folder.id}/{card_id or file.name}"
    own = replace(details, components=tuple(components), extra=extra)
    yield Entry(key, place, file.parent, values, tuple(faults), own, proposed)
    for index, part in enumerate(parts, 1):
        number = part.take("dtch_reg_no")
        values = shared | _own_values(part) | _filled({Column.PART: number, Column.REGISTERED: part.take("reg_dtime")})
        at = replace(place, sheet=f"{words.LABELS[part.name]} {number}")
        yield Entry(f"{key}/{index}", at, file.parent, values, (), replace(details, extra=_extra(part, "", kind)))


def _coded(code: str, meanings: Mapping[str, str]) -> str:
    """An unknown code is passed on marked, so that it is reported instead of being read by another standard's table."""
    return meanings.get(code, code and f"코드 {code}")


def _acted(card: Part) -> str:
    return card.take("duty_act_dtime", "req_info", "order_info", "req_person_info", *_OWN)


def _own_values(part: Part) -> dict[Column, str]:
    """What a record and each of its parts state for themselves."""
    grounds, readers = part.take("open_limit_part", *_OWN), part.peek("read_range", *_OWN)
    return _filled(
        {
            Column.TITLE: part.take("record_title", *_OWN),
            Column.DISCLOSURE: _coded(part.take("open_div_cd", *_OWN), words.DISCLOSURES),
            Column.REASONS: grounds if grounds.upper().strip("N") else "",
            Column.ACCESS: words.ACCESS.get(readers, Access.LIST_ONLY),
            Column.RECORD_TYPE: words.RECORD_TYPES.get(part.peek("record_detl_type_cd", *_OWN).zfill(2), ""),
            Column.CARRIER: _coded(part.take("elec_type_cd", *_OWN), words.CARRIERS),
            Column.PAGES: part.take("record_page_cnt"),
        }
    )


def _agents(card: Part, kind: str, *, is_received: bool) -> tuple[Agent, ...]:
    """The drafter first. Each section also stays whole in the description, with its exact role, opinion and time."""
    leading = {DOCUMENT: "enf_info", DIRECTIVE: "order_info"}.get(kind, "req_person_info")
    route = sorted(card.sections("agent_info"), key=lambda section: section.peek("agent_sno").zfill(3))
    agents: dict[tuple[str, str, Role], Agent] = {}
    for section in (*card.sections(leading), *route):
        role = words.ROLES.get(section.peek("agent_type_cd").zfill(2))
        if section.name == leading or is_received:
            role = Role.RECIPIENT if is_received else Role.DRAFTER
        if role and (name := section.peek("agent_nm")):
            office: Metadata = {
                "SectionName": section.peek("agent_org_nm"),
                "SectionCode": section.peek("agent_org_cd"),
            }
            agent = Agent(role, name, section.peek("agent_id"), section.peek("agent_pos_rank_nm"), office)
            agents.setdefault((name, agent.code, role), agent)
    ordered = sorted(agents.values(), key=lambda agent: agent.role is not Role.DRAFTER)
    if ordered and is_received:
        ordered[0] = replace(ordered[0], role=Role.DRAFTER)  # the handler, whom the settings name 수신자 or 기안자
    if ordered and ordered[0].role is not Role.DRAFTER:
        ordered.insert(0, Agent(Role.DRAFTER, ""))  # for the clerk to fill in
    return tuple(ordered)


def _late_agents(card: Part, values: Values, place: Place) -> Iterator[Finding]:
    """Only a warning: NEO has no element for an agent's time, so the package cannot fail on it."""
    registered = moment_in(values.get(Column.REGISTERED) or values.get(Column.CREATED, ""))
    times = [time for section in card.sections("agent_info") if (time := moment_in(section.peek("opin_dtime")))]
    if values.get(Column.CREATION_TYPE) != "접수" and registered and times and max(times) > registered:
        yield warning(
            "C001", place.path, Message("checks.after_registration", acted=max(times), registered=registered), place
        )


def _extra(card: Part, card_id: str, kind: str) -> Metadata:
    keywords = [word.strip() for word in card.take("keywd", *_OWN).split(",") if word.strip()]
    holders = [card, *card.sections(*_OWN)]
    extra: Metadata = {
        "RecordIdentifierCon": _system_id(card_id),
        "SubjectCon": {"SubjectType": "일반주제명", "SubjectWords": keywords} if keywords else None,
        "StorageCon": {"TypeCon": {"AlternativeType": _ALTERNATIVE_TYPES.get(kind)}},
        "CreationHistoryCon": {"ModificationHistoryCon": list(_disclosure_history(card))},
        "RightsCon": {
            "ExternalAccessCon": {
                "LimitedContents": card.take("part_open_rsn", *_OWN),
                "ExternalAccessDue": card.take_moment("open_limit_date", *_OWN),
            }
        },
        "RelationCon": [
            *_relations(holders, "참조", "rel_trgt_id", "rel_descr"),
            *_relations(card.sections("duty_basis_info"), "참조", "duty_basis_id", "duty_basis_title"),
        ],
    }
    return {**extra, "DescriptionCon": list(leftovers(card))}


def _disclosure_history(card: Part) -> Iterator[Metadata]:
    for change in card.sections("open_info"):
        who, when = change.peek("chng_user_nm"), moment_in(change.peek("chng_dtime"))
        before = {
            "공개구분": _coded(change.peek("open_div_cd"), words.DISCLOSURES),
            "비공개사유": change.peek("open_limit_part"),
            "공개제한부분": change.peek("part_open_rsn"),
        }
        if who and when and any(before.values()):
            yield {
                "ModificationType": "공개여부 수정",
                "ModificationAgent": who,
                "ModificationDateTime": when,
                "PreviousModificationElement": [
                    {"ModificationElementName": name, "ModificationElementValue": text}
                    for name, text in before.items()
                    if text
                ],
            }
