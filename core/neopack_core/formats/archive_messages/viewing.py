"""One message file, read to be shown as a labelled table."""

from dataclasses import dataclass
from importlib.resources.abc import Traversable

from neopack_core.formats.archive_messages.kinds import FileName, is_message_name, parse_name
from neopack_core.formats.archive_messages.parcels import Lines, read_file
from neopack_core.formats.archive_messages.table import Field
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Shown:
    """An END file for which the standard has no table has no ``fields``."""

    name: FileName
    fields: tuple[Field, ...]
    lines: Lines
    findings: tuple[Finding, ...]


def is_message_file(file: Traversable) -> bool:
    """Told by its name, as the archive tells it."""
    return is_message_name(file.name) and file.is_file()


def read_message(file: Traversable) -> Shown:
    """Its faults are findings, so that the sound rows are still seen."""
    name = parse_name(file.name)
    if name is None:
        raise Refusal("not-a-message", file, Message("lists.not_a_message", name=file.name))
    lines, findings = read_file(name, file)
    return Shown(name, name.table.fields if name.table else (), lines, tuple(findings))
