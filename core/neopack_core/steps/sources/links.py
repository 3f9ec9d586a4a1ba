"""Follows a cell's link to the file that it means."""

from pathlib import Path

from neopack_core.formats.tables.marks import cell_name, is_error_text
from neopack_core.formats.tables.reading import Sheet
from neopack_core.plumbing.findings import Finding, Place, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.locate import Locator, split_paths
from neopack_core.steps.sources.values import BadValue


class Links:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._locator = sheet, Locator()

    def followed(self, number: int, column: int, text: str) -> tuple[str, list[Finding]]:
        """The paths that a cell means: its link's, unless its own text names files.

        A link stays behind when a cell is copied and typed over, so the text that the clerk sees goes first.
        """
        link = self._sheet.marks.links.get((number - 1, column))
        if link is None or not any(split_paths(text)) or is_error_text(text):
            return text, []
        typed, linked = self._files(text), self._files(link)
        if not any(typed):
            # One link cannot stand for several names: taking it would drop the others.
            return (link if len(linked) >= len(typed) else text), []
        if set(filter(None, linked)) <= set(typed):
            return text, []
        message = Message("tables.link_differs", cell=cell_name(number, column), text=text, link=link)
        return text, [
            warning("link-differs", self._sheet.path, message, Place(self._sheet.path, number, sheet=self._sheet.name))
        ]

    def _files(self, text: str) -> list[Path | None]:
        found: list[Path | None] = []
        for typed in filter(None, split_paths(text)):
            try:
                found.append(self._locator.locate(self._sheet.path.absolute().parent, typed).content.path)
            except BadValue:
                found.append(None)
        return found
