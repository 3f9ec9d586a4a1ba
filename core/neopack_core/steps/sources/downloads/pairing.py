"""Lets the clerk pair what the document numbers could not: rows without files, and files without rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from neopack_core.model.codes import ComponentType
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.downloads.attach import Stray
from neopack_core.steps.sources.edits import Change, Step, can_be_edited
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.locate import spelled


@dataclass(frozen=True, slots=True)
class Want:
    item: Item
    lack: Message | None


def wants(picked: Sequence[Item], strays: Sequence[Stray]) -> list[Want]:
    """The records that lack a file, and those that a stray might be for."""
    doubted = {key for stray in strays for key in stray.keys}
    found = (Want(item, lack_of(item)) for item in picked if can_be_edited(item))
    return [want for want in found if want.lack or want.item.entry.key in doubted]


def lack_of(item: Item) -> Message | None:
    if not item.components and not item.entry.values.get(Column.CARRIER, "").startswith(("비전자", "종이", "N")):
        return Message("downloads.lacks_all")
    for finding in item.findings:
        if finding.code in ("C002", "viewer-only") and finding.is_error and finding.place:
            is_body = finding.place.field == Column.BODY
            return Message("downloads.lacks_body" if is_body else "downloads.lacks_attachment")
    return None


def pairing_step(item: Item, strays: Sequence[Stray]) -> Step:
    """Adds the files to those that the record has. One whose name gives no role is the body if there is none yet."""
    texts = {column: item.entry.values.get(column, "") for column in (Column.BODY, Column.ATTACHMENTS)}
    has_body = any(each.type is ComponentType.BODY and each.original.format_name != "ozd" for each in item.components)
    changed: dict[Column, str] = {}
    for stray in sorted(strays, key=lambda stray: stray.role is not ComponentType.BODY):
        is_body = stray.role is ComponentType.BODY or (stray.role is None and not has_body)
        column, has_body = Column.BODY if is_body else Column.ATTACHMENTS, has_body or is_body
        changed[column] = texts[column] = "|".join(filter(None, (texts[column], spelled(stray.download.path))))
    return (Change((item.entry.key,), changed),) if changed else ()
