"""Tells the clerk, once for each, what will be signed although nobody stated it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.assumed import assumptions_of
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.edits import folder_key
from neopack_core.steps.sources.interpreting.records import Item

ASSUMED = "assumed"

_ONLY_IN_PACKAGES = (Column.TASK, Column.SCHEME, Column.REPOSITORY, Column.ENCLOSURE_QUANTITIES)


def assumptions(picked: Sequence[Item]) -> Iterator[Finding]:
    """One warning for each column and value. The task's name is one assumption, though each folder has its own."""
    for assumption in assumptions_of(picked):
        column, first, count = assumption.column, assumption.items[0], len(assumption.items)
        if column is Column.TASK:
            message = Message("checks.assumed_task", value=first.assumed[column], count=count)
        else:
            message = Message("checks.assumed", column=column, value=assumption.value, count=count)
        place = first.entry.at(column)
        yield warning(ASSUMED, place.path, message, replace(place, row=None) if count > 1 else place)


def is_about_packages(finding: Finding) -> bool:
    """Whether a warning is of a value that only a package holds, and so nothing to a report."""
    if finding.code == ASSUMED:
        return finding.place is not None and finding.place.field in _ONLY_IN_PACKAGES
    return finding.message.key == "checks.unregistered"


def proposals(picked: Sequence[Item]) -> Iterator[Finding]:
    """One reminder for each folder that still has values which neopack proposed."""
    folders: dict[object, list[Item]] = defaultdict(list)
    for item in picked:
        if item.entry.proposed:
            folders[folder_key(item)].append(item)
    for items in folders.values():
        columns = [column for column in Column if any(column in item.entry.proposed for item in items)]
        first, title = items[0], items[0].entry.values.get(Column.FOLDER_TITLE, "")
        message = Message("checks.proposed", title=title, count=len(items), columns=", ".join(columns))
        yield warning("proposed", first.folder_id or first.subject, message, first.entry.at(columns[0]))
