"""Says where each value of a card goes: into a register's column, a NEO element, or the description."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.model.codes import Access, ComponentType, CreationType, Disclosure, Role, System
from neopack_core.model.records import Agent, Component, Metadata
from neopack_core.plumbing.findings import Finding, Place, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.batch import changes, people
from neopack_core.steps.sources.batch import vocabulary as words
from neopack_core.steps.sources.batch.attachments import Attachments
from neopack_core.steps.sources.batch.card import OWN_SECTIONS, Part, leftovers, moment_in
from neopack_core.steps.sources.card_facts import CardFacts, FolderFacts, Handover
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Details, Entry, Values
from neopack_core.steps.sources.locate import describe

DOCUMENT, MEMO, DIRECTIVE, AGENDA = "A1", "A2", "A3", "A4"

_OWN = OWN_SECTIONS
_ALTERNATIVE_TYPES = {DOCUMENT: "문서관리카드", MEMO: "메모보고"}
_STILL_OPEN = "9999"
_OF_THE_WHOLE = frozenset((Column.CREATED, Column.CREATION_TYPE, Column.DRAFTER, Column.DRAFTER_ID))

# Directives and agendas state no disclosure. Until a person decides, closed as part of a decision process is safest.
_UNSTATED: Values = {Column.DISCLOSURE: Disclosure.CLOSED.value, Column.REASONS: "5"}


@dataclass(frozen=True, slots=True)
class TaskCard:
    """단위과제카드, as the folder of its records."""

    id: str
    values: Values
    details: Details
    stated_records: str
    access: Access | None
    creator: Agent
    facts: FolderFacts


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
            Column.RETENTION: words.code_meaning("presv_term_cd", retention) or retention,
        }
    )
    opened, closed = (moment_in(card.peek(name, period)) for name in ("folder_start_dtime", closes))
    if closed and closes == "period_to_dt":
        closed = closed.replace(hour=23, minute=59, second=59)
    creator = Agent(Role.DRAFTER, card.peek("creat_user_nm", period), card.peek("creat_user_id", period))
    signed_creator: Metadata = {
        "CreatorType": creator.role,
        "SectionName": values.get(Column.DEPARTMENT),
        "SectionCode": values.get(Column.DEPARTMENT_CODE),
        "PersonName": creator.name,
        "PersonCode": creator.code,
    }
    access = words.access_of(card.peek("read_range", *_OWN))
    handovers = card.sections("take_takovr_info")
    taken = [section for section in handovers if section.peek("take_takovr_div_cd") != "0"]
    extra: Metadata = {
        "CreatorCon": signed_creator if creator.name else None,
        "RecordIdentifierCon": _system_id(card_id),
        "RightsCon": {"InternalAccessScope": access},
        "RelationCon": [
            *_relations(card.sections("rel_info"), "참조", "rel_trgt_id", "target_nm"),
            *_relations(taken, "참조", "take_takovr_folder_id", "take_takovr_folder_title"),
        ],
        "DescriptionCon": list(leftovers(card)),
    }
    details = Details(folder_extra=extra, folder_opened=opened, folder_closed=closed)
    facts = FolderFacts(
        card.peek("folder_type_div_cd", *_OWN),
        card.peek("creat_purps", *_OWN),
        _officers(card),
        tuple(
            Handover(*map(each.peek, ("take_takovr_div_cd", "take_takovr_org_cd", "take_takovr_creat_yyyy")))
            for each in handovers
        ),
    )
    return TaskCard(card_id, values, details, card.peek("record_reg_cnt", "record_info"), access, creator, facts)


def _officers(card: Part) -> tuple[str, ...]:
    """Those in charge now: not the earlier ones (21), nor those who were last taken off (2)."""
    latest = {
        (each.peek("agent_id"), each.peek("agent_nm")): each
        for each in sorted(card.sections("charge_info"), key=lambda each: each.peek("change_date"))
        if each.peek("agent_type_cd") != "21"
    }
    return tuple(name for (_, name), each in latest.items() if name and each.peek("duty_type_cd") != "2")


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
    origin = _coded(card.take("prod_type_cd", *_OWN), words.CREATION_TYPES)
    own_department, folder_department = card.peek("org_cd", *_OWN), folder.values.get(Column.DEPARTMENT_CODE, "")
    office = people.Office(own_department or folder_department, folder.values.get(Column.DEPARTMENT, ""))
    agents = people.creators(card, office, is_received=origin == CreationType.RECEIVED)
    proposed: set[Column] = set()
    if not agents[0].name and (stand_in := _stand_in(card, office, folder, origin)):
        agents = (stand_in, *agents[1:])
        proposed.add(Column.DRAFTER)
    shared = _filled(
        {
            **folder.values,
            Column.OWN_DEPARTMENT: own_department * (own_department != folder_department),
            Column.SERIAL: serial,
            Column.CREATED: created,
            Column.CREATION_TYPE: origin,
            Column.DRAFTER: agents[0].name,
            Column.DRAFTER_ID: agents[0].code,
        }
    )
    stated = shared | _own_values(card) | _filled({Column.ENFORCED: card.take("oper_dtime", "oper_info")})
    derived = {column: text for column, text in _implied(kind, folder).items() if column not in stated}
    unstated = _UNSTATED if kind in (DIRECTIVE, AGENDA) and Column.DISCLOSURE not in stated else {}
    values = {**stated, **derived, **unstated}

    attachments = Attachments(file, card_id)
    components = attachments.of(card) if card_id else []
    faults = [*attachments.faults, *_late_agents(card, values, place)]
    if not card_id:
        faults.append(error("B204", file, Message("batch.no_id"), place))
    if not components and not attachments.faults and kind != DOCUMENT:
        # Its text is all there is of it, and an electronic record must have a component.
        components = [Component(file.name, ComponentType.BODY, describe(file, file.name))]
    versions, remarks = list(changes.new_versions(card, components)), []
    if guessed := ", ".join(f"{each.type} {each.version}" for each in versions if not (each.who and each.when)):
        remarks.append(f"카드에 수정자나 수정일시가 없어 기안자와 생산일시로 적은 수정이력: {guessed}")
        message = Message("batch.assumed_change", versions=guessed)
        faults.append(warning("assumed", file, message, replace(place, field="수정이력")))
    made = moment_in(created)
    history = [each.entry(agents[0].name, made) for each in versions if each.when or made]
    facts = CardFacts(kind, card_id, folder.facts, attachments.types)
    details = replace(folder.details, agents=agents, serial=serial, card=facts)
    extra = _extra(card, card_id, kind, history)
    own = replace(details, components=tuple(components), extra=extra, remarks=tuple(remarks))
    key = f"{folder.id}/{card_id or file.name}"
    guesses = frozenset((*proposed, *unstated))
    yield Entry(key, place, file.parent, values, tuple(faults), own, guesses, derived=frozenset(derived))
    for index, part in enumerate(parts, 1):
        number = part.take("dtch_reg_no")
        values = shared | _own_values(part) | _filled({Column.PART: number})
        at = replace(place, sheet=f"{words.LABELS[part.name]} {number}")
        own = replace(details, extra=_extra(part, "", kind, ()))
        yield Entry(f"{key}/{index}", at, file.parent, values, (), own, frozenset(proposed), derived=_OF_THE_WHOLE)


def _implied(kind: str, folder: TaskCard) -> Values:
    """What follows for the cards whose tables have no element for it. A task card that is not for all closes its records."""
    origin = "" if kind == DOCUMENT else CreationType.PRODUCED
    return _filled(
        {Column.CREATION_TYPE: origin, Column.ACCESS: "" if folder.access is Access.FULL else folder.access or ""}
    )


def _stand_in(card: Part, office: people.Office, folder: TaskCard, origin: str) -> Agent | None:
    """NEO wants a drafter with a department. A directive may give none, nor the route of a received document."""
    if origin != CreationType.RECEIVED and not card.sections("order_info"):
        return None
    executors = (people.as_agent(section, Role.DRAFTER, office) for section in card.sections("exec_info"))
    return next(filter(None, executors), folder.creator if folder.creator.name else None)


def _coded(code: str, meanings: Mapping[str, str]) -> str:
    """An unknown code is passed on marked, so that it is reported instead of being read by another standard's table."""
    return meanings.get(code, code and f"코드 {code}")


def _acted(card: Part) -> str:
    return card.take("duty_act_dtime", "req_info", "order_info", "req_person_info", *_OWN)


def _own_values(part: Part) -> dict[Column, str]:
    """What a record and each of its parts state for themselves."""
    grounds = part.take("open_limit_part", *_OWN)
    return _filled(
        {
            Column.TITLE: part.take("record_title", *_OWN),
            Column.DISCLOSURE: _coded(part.take("open_div_cd", *_OWN), words.DISCLOSURES),
            Column.REASONS: grounds if grounds.upper().strip("N") else "",
            Column.LIMITED_PART: part.take("part_open_rsn", *_OWN),
            Column.OPEN_FROM: part.take_time("open_limit_date", *_OWN),
            Column.REGISTERED: part.take("reg_dtime", *_OWN),
            Column.ACCESS: words.access_of(part.peek("read_range", *_OWN)) or "",
            Column.RECORD_TYPE: words.RECORD_TYPES.get(part.peek("record_detl_type_cd", *_OWN).zfill(2), ""),
            Column.CARRIER: _coded(part.take("elec_type_cd", *_OWN), words.CARRIERS),
            Column.PAGES: part.take("record_page_cnt"),
        }
    )


def _late_agents(card: Part, values: Values, place: Place) -> Iterator[Finding]:
    """Only a warning: NEO has no element for an agent's time, so the package cannot fail on it."""
    registered = moment_in(values.get(Column.REGISTERED) or values.get(Column.CREATED, ""))
    times = [time for section in card.sections("agent_info") if (time := moment_in(section.peek("opin_dtime")))]
    if values.get(Column.CREATION_TYPE) != "접수" and registered and times and max(times) > registered:
        yield warning(
            "C001", place.path, Message("checks.after_registration", acted=max(times), registered=registered), place
        )


def _extra(card: Part, card_id: str, kind: str, history: Sequence[Metadata]) -> Metadata:
    keywords = [word.strip() for word in card.take("keywd", *_OWN).split(",") if word.strip()]
    holders = [card, *card.sections(*_OWN)]
    extra: Metadata = {
        "RecordIdentifierCon": _system_id(card_id),
        "SubjectCon": {"SubjectType": "일반주제명", "SubjectWords": keywords} if keywords else None,
        "StorageCon": {"TypeCon": {"AlternativeType": _ALTERNATIVE_TYPES.get(kind)}},
        "CreationHistoryCon": {"ModificationHistoryCon": [*history, *changes.disclosure_changes(card)]},
        "RelationCon": [
            *_relations(holders, "참조", "rel_trgt_id", "rel_descr"),
            *_relations(card.sections("duty_basis_info"), "참조", "duty_basis_id", "duty_basis_title"),
        ],
    }
    return {**extra, "DescriptionCon": list(leftovers(card))}
