"""The rules for who sends: the agency, the sender, the year and the round."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from neopack_core.formats.archive_messages.table import check_value
from neopack_core.formats.archive_messages.transfer_list import TRANSLIST_END
from neopack_core.model.identifiers import ORGANISATION_CODE
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding, error
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values

YEARS = range(1948, 10000)
ROUNDS = range(100)


@dataclass(frozen=True, slots=True)
class _Setting:
    name: str
    label: Message
    value: str


def settings_faults(settings: Settings) -> Iterator[Finding]:
    """Each finding's subject is the key in the settings file."""
    agency, sender, archive = settings.agency, settings.sender, settings.archive
    for setting in (
        _Setting("agency.code", Message("settings.agency_code"), agency.code),
        _Setting("agency.name", Message("settings.agency_name"), agency.name),
        _Setting("sender.department", Message("settings.sender_department"), sender.department),
        _Setting("sender.position", Message("settings.sender_position"), sender.position),
        _Setting("sender.name", Message("settings.sender_name"), sender.name),
    ):
        table, _, key = setting.name.partition(".")
        if values.is_placeholder(setting.value):
            yield error("B204", setting.name, Message("settings.required", label=setting.label))
        elif setting.name == "agency.code" and not ORGANISATION_CODE.fullmatch(setting.value):
            yield error("A201", setting.name, Message("values.organisation_code", value=setting.value))
        elif table == "sender":
            yield from check_value(TRANSLIST_END.field(key), setting.value, archive, setting.name)
        yield from _character_faults(setting.name, setting.value)
    if sender.department_code and not ORGANISATION_CODE.fullmatch(sender.department_code):
        yield error("A201", "sender.department_code", Message("values.organisation_code", value=sender.department_code))
    yield from _character_faults("sender.user_id", sender.user_id)
    for key, pattern in (
        ("root", r"[A-Za-z_][\w.-]*"),
        ("namespace", r"[A-Za-z][\w+.-]*:[!-~]+"),
        ("version", r"[\w.]+"),
    ):
        if not re.fullmatch(pattern, getattr(archive, key), re.ASCII):
            yield error("settings", f"archive.{key}", Message("settings.bad_value", name=f"archive.{key}"))


def _character_faults(name: str, value: str) -> Iterator[Finding]:
    try:
        values.free_text(value)
    except values.BadValue as fault:
        yield error(fault.code, name, fault.message)


def round_faults(year: int, round_number: int) -> Iterator[Finding]:
    if year not in YEARS:
        yield error("A202", "year", Message("values.year", value=year))
    if round_number not in ROUNDS:
        yield error("A201", "round", Message("values.small_number", value=round_number, digits=2))
