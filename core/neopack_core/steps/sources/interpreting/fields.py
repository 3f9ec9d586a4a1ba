"""Reads an entry's values one by one. It collects the faults instead of stopping at the first, and what was assumed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from neopack_core.plumbing.findings import Finding, Severity
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import REQUIRED, Column
from neopack_core.steps.sources.entry import Entry

T = TypeVar("T")

_REQUIRED = frozenset(REQUIRED)
_NAMES = (Column.DEPARTMENT, Column.FOLDER_TITLE, Column.TITLE, Column.DRAFTER)


@dataclass(frozen=True, slots=True)
class Fault:
    code: str
    message: Message
    column: Column
    severity: Severity = Severity.ERROR


class Fields:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.faults: list[Fault] = []
        self.assumed: dict[Column, str] = {}

    def text(self, column: Column) -> str:
        text = self.entry.values.get(column, "")
        return "" if text and column not in _REQUIRED and values.is_placeholder(text) else text

    def read(self, column: Column, parse: Callable[[str], T], absent: T | None = None) -> T | None:
        """``absent`` must follow from what is stated. A value that does not is for ``read_or_assume``."""
        if not (text := self.text(column)):
            if column in _REQUIRED:
                self.fail("B204", Message("values.required", column=column), column)
            return absent
        if column in _NAMES and values.is_placeholder(text):
            self.fail("B204", Message("values.placeholder", column=column, value=text), column)
            return None
        return self.attempt(column, parse, text)

    def read_or_assume(self, column: Column, parse: Callable[[str], T], usual: T) -> T | None:
        """For what a package must have, and nothing else tells."""
        if text := self.text(column):
            return self.attempt(column, parse, text)
        self.assumed[column] = str(usual)
        return usual

    def words(self, column: Column) -> str:
        return self.read(column, values.free_text) or ""

    def attempt(self, column: Column, parse: Callable[[str], T], text: str) -> T | None:
        try:
            return parse(text)
        except values.BadValue as fault:
            self.fail(fault.code, fault.message, column)
            return None

    def fail(self, code: str, message: Message, column: Column) -> None:
        self.faults.append(Fault(code, message, column))

    def warn(self, code: str, message: Message, column: Column) -> None:
        self.faults.append(Fault(code, message, column, Severity.WARNING))

    def findings(self, subject: object) -> Iterator[Finding]:
        for fault in self.faults:
            yield Finding(fault.code, fault.severity, str(subject), fault.message, self.entry.at(fault.column))
