"""Finds a card's files in its directory, and never outside the batch."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePath

from neopack_core.model.codes import ComponentType
from neopack_core.model.records import Component, Metadata
from neopack_core.plumbing.files import real_path
from neopack_core.plumbing.findings import Finding, Place, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold, is_clutter
from neopack_core.steps.sources.batch.card import Part
from neopack_core.steps.sources.batch.vocabulary import BODY_TYPES
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.locate import NO_FORMAT, describe
from neopack_core.steps.sources.values import BadValue, free_text

_SECTIONS = ("attach_info", "attach_info_sub", "req_attach_info", "opin_attach_info", "order_attach_info")
_LEAVES_ITS_DIRECTORY = re.compile(r"(^|[/\\])\.\.([/\\]|$)|^[/\\]|^[A-Za-z]:")


def is_inside(path: Path, batch: Path) -> bool:
    """Also once links are followed."""
    return real_path(path).is_relative_to(real_path(batch))


class Attachments:
    """``faults`` collects what is missing, of another size, or there without being named.

    ``types`` has the doc_type_cd of each file that was found.
    """

    def __init__(self, card_file: Path, card_id: str) -> None:
        self._batch, self._place = card_file.parent, Place(card_file, field=Column.ATTACHMENTS.value)
        self._directory = self._batch / card_id
        self._on_disk: dict[str, list[str]] = {}
        self._used: set[str] = set()
        self.faults: list[Finding] = []
        self.types: dict[Path, str] = {}
        if _LEAVES_ITS_DIRECTORY.search(card_id) or not is_inside(self._directory, self._batch):
            self._fault("outside-batch", Message("batch.outside", value=card_id))
        elif self._directory.is_dir():
            for name in sorted(os.listdir(self._directory)):  # noqa: PTH208 - only the names are wanted
                self._on_disk.setdefault(fold(name), []).append(name)

    def of(self, card: Part) -> list[Component]:
        """In the card's order, bodies first."""
        holders = {child: holder for holder in (card, *card.walk()) for child in holder.children}
        components = [
            each for section in card.sections(*_SECTIONS) for each in self._component(section, holders[section])
        ]
        for name in (name for names in self._on_disk.values() for name in names):
            if name not in self._used and not is_clutter(name):
                self._fault("C002", Message("batch.unnamed_file", name=name))
        return sorted(components, key=lambda component: component.type is not ComponentType.BODY)

    def _fault(self, code: str, message: Message) -> None:
        self.faults.append(error(code, self._place.path, message, self._place))

    def _component(self, section: Part, holder: Part) -> Iterator[Component]:
        def value(name: str, *, is_placed: bool = True) -> str:
            read = section.take if is_placed else section.peek
            return read(name) or read(name + "_sub")

        # The name stays in the description too, to say which file the kind and order there belong to.
        file_id, name, stated_size = value("orign_id"), value("file_nm", is_placed=False), value("file_size")
        if not (file_id or name):
            return
        try:
            path = self._find(file_id, name)
            content = describe(path, name or file_id)
            title = free_text(name or path.name)
        except BadValue as fault:
            self._fault(fault.code, fault.message)
            return
        if stated_size.replace(",", "").lstrip("0") != str(content.size_bytes).lstrip("0"):
            self._fault("D001", Message("batch.wrong_size", name=title, stated=stated_size, found=content.size_bytes))
        extra: Metadata = {"EncodingMetadata": {"SourceFileIdentifier": file_id}}
        content = replace(content, format_name=PurePath(title).suffix[1:].lower() or NO_FORMAT, extra=extra)
        self.types[content.path] = value("doc_type_cd", is_placed=False)
        is_body = self.types[content.path].zfill(2) in BODY_TYPES
        # A body that hangs on a person of the route is that person's version.
        version = value("ver") or (holder.peek("contents_ver") if is_body else "") or "1"
        yield Component(title, ComponentType.BODY if is_body else ComponentType.ATTACHMENT, content, version=version)

    def _find(self, file_id: str, name: str) -> Path:
        """By ID first, since the versions of one document share a name."""
        for text in (file_id, name):
            if _LEAVES_ITS_DIRECTORY.search(text):
                raise BadValue("outside-batch", Message("batch.outside", value=text))
        for wanted in (file_id, file_id + PurePath(name).suffix, f"{file_id}_{name}", name):
            if names := self._on_disk.get(fold(wanted)):
                found = wanted if wanted in names else names[0]
                self._used.add(found)
                if not is_inside(self._directory / found, self._batch):
                    raise BadValue("outside-batch", Message("batch.outside", value=found))
                return self._directory / found
        raise BadValue("C002", Message("batch.file_missing", name=name or file_id, folder=self._directory.name))
