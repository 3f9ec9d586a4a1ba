"""Opens a saved management table from a page of the wizard."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from neopack_core.jobs.datasets.management import items, store
from neopack_core.jobs.datasets.management.table import ManagementTable, filled
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_gui.datasets.state import DatasetState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.steps import Step

_MOST_REMARKS = 3


def open_table(page: Step, state: DatasetState, show: Callable[[], None], path: Path | None = None) -> None:
    """Asks for the file if none is given, and asks again before it replaces answers that are in no file."""

    def take(table: ManagementTable, findings: list[Finding]) -> None:
        table = replace(table, system_class=table.system_class or state.table.system_class)
        state.table = state.saved = filled(table, state.facts, {})
        show()
        remarks = [finding.text() for finding in findings[:_MOST_REMARKS]]
        if len(findings) > _MOST_REMARKS:
            remarks.append(tr("dataset.more_remarks", count=len(findings) - _MOST_REMARKS))
        opened = tr("dataset.table_opened", system=table.text(items.SYSTEM_NAME) or "-")
        page.banner.say(Tone.WARNING if findings else Tone.INFO, opened, "\n".join(remarks))

    def ask(loaded: tuple[ManagementTable, list[Finding]]) -> None:
        if state.has_answers and state.table != state.saved:
            dialogs.confirm(page, tr("dataset.replace_question"), tr("dataset.replace"), lambda: take(*loaded))
        else:
            take(*loaded)

    if chosen := path or dialogs.choose_file(page, tr("dataset.open_table"), tr("dataset.table_files")):
        page.worker.start(lambda _: store.load_table(chosen), ask)
