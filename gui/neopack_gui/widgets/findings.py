"""Findings as a list, with what is wrong, where, and what to do spelled out for the selected one."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from PySide6.QtWidgets import QWidget

from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks.meanings import code_meaning
from neopack_gui.theme import tone_icon
from neopack_gui.widgets.banner import Banner, tone_of
from neopack_gui.widgets.basics import column
from neopack_gui.widgets.table import ColumnOf, Table


class FindingList(QWidget):
    """Hidden while there are none."""

    def __init__(self, *, shows_kinds: bool = True) -> None:
        super().__init__()
        self.table: Table[Finding] = Table(
            tr("window.findings"),
            ColumnOf(tr("window.kind"), kind_of, 190, icon=lambda finding: tone_icon(tone_of(finding))),
            ColumnOf(tr("window.where"), _where, 205),
            ColumnOf(tr("window.what"), lambda finding: finding.message.problem()),
        )
        self.table.setColumnHidden(0, not shows_kinds)
        self.explanation = Banner()
        self.table.current_changed.connect(self._explain)
        self.setLayout(column((self.table, 1), self.explanation))
        self.hide()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self.table.show_values(sorted(findings, key=lambda finding: not finding.is_error))
        self.setVisible(bool(findings))

    def _explain(self) -> None:
        if (finding := self.table.current()) is None:
            self.explanation.clear()
            return
        remedy = finding.message.remedy()
        about = dict.fromkeys(filter(None, (str(finding.place or ""), _subject(finding), code_meaning(finding.code))))
        lines = [tr("window.to_do", remedy=remedy) if remedy else "", "  ·  ".join(about)]
        self.explanation.say(tone_of(finding), finding.message.problem(), "\n".join(filter(None, lines)))


def kind_of(finding: Finding) -> str:
    severity = tr("common.error" if finding.is_error else "common.warning")
    return f"{severity} {code_meaning(finding.code)}".strip()


def _subject(finding: Finding) -> str:
    is_the_place = finding.place and finding.subject == str(finding.place.path)
    is_ours = finding.code == "not-checked" or re.fullmatch(r"[a-z_.]+", finding.subject)
    return "" if is_the_place or is_ours else PurePath(finding.subject).name


def _where(finding: Finding) -> str:
    return str(finding.place or _subject(finding))
