"""What the archive would say of a file's content (D001, D002), and what it may ask about."""

from collections.abc import Iterator
from dataclasses import dataclass

from neopack_core.formats.documents.condition import COMPOUND, MARKED_EXTENSIONS, TEXT, ZIP, Condition
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Objection:
    code: str
    severity: Severity
    message: Message


def objections(name: str, extension: str, size_bytes: int, condition: Condition, *, noted: bool) -> Iterator[Objection]:
    """If the file's state is ``noted`` in the record (상태기재), damage only warns: it may be the only copy."""
    grave = Severity.WARNING if noted else Severity.ERROR
    kind = condition.kind
    if size_bytes == 0:
        yield Objection("D002", grave, Message("checks.empty_file", name=name))
    elif condition.is_locked:
        yield Objection("D001", Severity.WARNING, Message("checks.locked_file", name=name))
    elif condition.is_damaged:
        yield Objection("D001", grave, Message("checks.damaged_file", name=name))
    elif condition.is_blank:
        yield Objection("D002", grave, Message("copies.blank", name=name))
    elif kind is None and extension in MARKED_EXTENSIONS:  # as likely an unknown DRM as damage, so it only warns
        yield Objection("D001", Severity.WARNING, Message("checks.not_its_format", name=name))
    elif kind is None:
        yield Objection("unknown-format", Severity.WARNING, Message("checks.unknown_format", name=name))
    elif extension not in kind.extensions:
        is_vague = kind in (TEXT, ZIP, COMPOUND)  # many formats are one of these inside
        if extension in MARKED_EXTENSIONS or not is_vague or "." not in name:
            actual = (kind.extensions or ("OLE",))[0].upper()
            yield Objection(
                "wrong-extension", Severity.WARNING, Message("checks.wrong_extension", name=name, kind=actual)
            )
        else:
            yield Objection("unknown-format", Severity.WARNING, Message("checks.unknown_format", name=name))
