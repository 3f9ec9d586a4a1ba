"""Which of a card's people are creators in the package, and of which office. All of them stay in its description."""

from dataclasses import dataclass, replace

from neopack_core.model.codes import Role
from neopack_core.model.records import Agent
from neopack_core.steps.sources.batch.card import Part

# Only what the archive's C005 takes on each kind of record, by agent_type_cd.
_PRODUCED = {
    **dict.fromkeys(("02", "06", "07", "22", "28"), Role.DRAFTER),
    **dict.fromkeys(("03", "04"), Role.REVIEWER),
    "05": Role.APPROVER,
}
# A received record's drafter is its handler, whom the settings name 수신자 or 기안자.
_RECEIVED = {**dict.fromkeys(("02", "22", "28"), Role.DRAFTER), **dict.fromkeys(("08", "29"), Role.RECIPIENT)}
# A co-signer is from another office as a rule, and so is whoever gives a directive.
_OF_ANY_OFFICE = ("04", "07")


@dataclass(frozen=True, slots=True)
class Office:
    """The department whose record it is."""

    code: str
    name: str


def route_of(card: Part) -> list[Part]:
    """보고경로, in its own order."""
    return sorted(card.sections("agent_info"), key=lambda section: section.peek("agent_sno").zfill(3))


def creators(card: Part, own: Office, *, is_received: bool) -> tuple[Agent, ...]:
    """The drafter first. One without a name stands there if the card has none."""
    roles = _RECEIVED if is_received else _PRODUCED
    leading = card.sections("enf_info") if is_received else card.sections("req_person_info", "order_info")
    found: dict[tuple[str, str, Role], Agent] = {}
    for section in (*leading, *route_of(card)):
        role = Role.DRAFTER if section in leading else roles.get(_type(section))
        if role and (agent := as_agent(section, role, own)):
            found.setdefault((agent.name, agent.code, role), agent)
    agents = sorted(found.values(), key=lambda agent: agent.role is not Role.DRAFTER)
    if agents and is_received:
        return (replace(agents[0], role=Role.DRAFTER), *agents[1:])
    return tuple(agents) if agents and agents[0].role is Role.DRAFTER else (Agent(Role.DRAFTER, ""), *agents)


def as_agent(section: Part, role: Role, own: Office) -> Agent | None:
    """None without a name, or without the department that NEO wants of a creator (M16, M17).

    A card names a person's department and never the agency, so only our own department's people are signed as ours.
    """
    name, code, office = (section.peek(each) for each in ("agent_nm", "agent_org_cd", "agent_org_nm"))
    may_be_any = section.name == "order_info" or _type(section) in _OF_ANY_OFFICE
    # A drafter is of the department that made the record, under whatever name it had then.
    seems_own = not may_be_any and (office in ("", own.name) or role is Role.DRAFTER)
    is_own = code == own.code if code else seems_own
    if not name or not (is_own or (code and office)):
        return None
    extra = {"SectionName": office, "SectionCode": code}
    return Agent(role, name, section.peek("agent_id"), section.peek("agent_pos_rank_nm"), extra, is_outside=not is_own)


def _type(section: Part) -> str:
    return section.peek("agent_type_cd").zfill(2)
