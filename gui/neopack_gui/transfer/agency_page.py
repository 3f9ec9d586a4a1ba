"""Step 1: who sends, for which year and round."""

import unicodedata
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QSpinBox

from neopack_core.model.settings import Agency, Sender
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks.sender import ROUNDS, YEARS, settings_faults
from neopack_gui.theme import restyle
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.basics import Form, card, column, label, row
from neopack_gui.widgets.steps import Step


class AgencyPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.agency_step"), tr("wizard.agency_title"), tr("wizard.agency_hint"))
        self._state = state
        agency, sender = state.settings.agency, state.settings.sender
        self.fields: dict[str, QLineEdit] = {}
        agency_form, sender_form, round_form = Form(), Form(), Form()
        for form, key, name, value, example in (
            (agency_form, "agency.code", tr("settings.agency_code"), agency.code, tr("wizard.code_example")),
            (agency_form, "agency.name", tr("settings.agency_name"), agency.name, tr("wizard.agency_example")),
            (
                sender_form,
                "sender.department",
                tr("wizard.department"),
                sender.department,
                tr("wizard.department_example"),
            ),
            (sender_form, "sender.position", tr("wizard.position"), sender.position, tr("wizard.position_example")),
            (sender_form, "sender.name", tr("wizard.name"), sender.name, ""),
        ):
            self.fields[key] = QLineEdit(value, placeholderText=example)
            form.add(name, self.fields[key])
        self.year = QSpinBox(minimum=YEARS[0], maximum=YEARS[-1], value=state.preferences.year)
        self.round = QSpinBox(minimum=ROUNDS[0], maximum=ROUNDS[-1], value=state.preferences.round)
        for name, box, note in (
            (tr("wizard.year"), self.year, tr("wizard.year_note")),
            (tr("wizard.round"), self.round, tr("wizard.round_note")),
        ):
            box.setFixedWidth(100)
            round_form.add(name, box, (label(note, "muted", wrap=True), 1))
        who = row(
            (card(column(label(tr("wizard.agency"), "heading"), agency_form, None)), 1),
            (card(column(label(tr("wizard.sender"), "heading"), sender_form)), 1),
            spacing=12,
        )
        when = card(column(label(tr("wizard.this_transfer"), "heading"), round_form))
        self.arrange(self.banner, column(who, when, spacing=12), None)

    def validatePage(self) -> bool:
        state, typed = self._state, {key: field.text().strip() for key, field in self.fields.items()}
        settings = replace(
            state.settings,
            agency=Agency(unicodedata.normalize("NFKC", typed["agency.code"]).upper(), typed["agency.name"]),
            sender=Sender(typed["sender.department"], typed["sender.position"], typed["sender.name"]),
        )
        faults = [fault for fault in settings_faults(settings) if fault.subject in self.fields]
        for key, field in self.fields.items():
            restyle(field, "faulty", any(fault.subject == key for fault in faults))
        if faults:
            self.banner.show_finding(faults[0])
            self.fields[faults[0].subject].setFocus()
            return False
        self.banner.clear()
        state.settings = settings
        state.preferences = replace(state.preferences, year=self.year.value(), round=self.round.value())
        state.remember()
        return True
