"""Step 2: the database to export, an archive that exists already, or neither for now."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QLineEdit, QRadioButton, QSpinBox, QWidget

from neopack_core.formats.siard.archive import describe
from neopack_core.formats.siard.model import Database
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.drivers import DRIVERS, Driver, check_drivers
from neopack_core.jobs.datasets.export.snapshot import Survey, survey
from neopack_core.jobs.datasets.management.table import facts_of
from neopack_core.plumbing.messages import tr
from neopack_gui.datasets.state import DatasetState, Page
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, card, column, label, row
from neopack_gui.widgets.steps import Step


class SourcePage(Step):
    """Next first connects, and goes on once that has worked."""

    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.source_step"), tr("dataset.source_title"), tr("dataset.source_hint"))
        self._state, self._is_settled = state, False
        self.live, self.existing = QRadioButton(tr("dataset.from_database")), QRadioButton(tr("dataset.from_siard"))
        self.later = QRadioButton(tr("dataset.table_only"))
        self.live.setChecked(True)
        self.product, self.port = QComboBox(), QSpinBox(minimum=1, maximum=65535)
        drivers = check_drivers()
        for each in (each for each in drivers if each.is_ready):
            is_tested = DRIVERS[each.name].is_tested
            self.product.addItem(each.title if is_tested else tr("dataset.untested", name=each.title), each.name)
        self.lacking = label("\n".join(str(each.message) for each in drivers if not each.is_ready), "muted", wrap=True)
        self.port.setAccessibleName(tr("dataset.port"))
        self.port.setFixedWidth(96)
        self.host, self.database, self.user, self.password, self.file = (QLineEdit() for _ in range(5))
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.password.setPlaceholderText(tr("dataset.password_note"))
        self.password.setAccessibleName(tr("dataset.password"))
        self._form = Form()
        self._captions: dict[QWidget, QWidget] = {
            self.product: self._form.add(tr("siard.fact_product"), self.product),
            self.host: self._form.add(tr("dataset.host"), self.host, label(tr("dataset.port")), self.port),
            self.database: self._form.add(tr("dataset.database"), self.database),
            self.user: self._form.add(tr("dataset.user"), self.user, label(tr("dataset.password")), self.password),
            self.file: self._form.add(tr("dataset.file"), self.file, button(tr("window.browse"), self._browse)),
        }
        self._card = card(column(self._form))
        self.product.currentIndexChanged.connect(self._set_port)
        for signal in (self.live.toggled, self.existing.toggled, self.product.currentIndexChanged):
            signal.connect(self._show_fields)
        choices = row(self.live, self.existing, self.later, None, spacing=18)
        self.arrange(choices, self._card, self.lacking, self.banner, self.activity, None)
        self._set_port()
        self._show_fields()

    def _driver(self) -> Driver:
        return DRIVERS[self.product.currentData()]

    def _set_port(self) -> None:
        self.port.setValue(self._driver().port or 1)

    def _show_fields(self) -> None:
        self.worker.abandon()
        self.banner.clear()
        is_live = self.live.isChecked()
        is_server = is_live and not self._driver().is_file
        shown: dict[QWidget, bool] = {self.product: is_live, self.file: not is_server}
        for field, caption in self._captions.items():
            self._form.setRowVisible(caption, shown.get(field, is_server))
        self.lacking.setVisible(is_live and bool(self.lacking.text()))
        self._card.setVisible(is_live or self.existing.isChecked())

    def _browse(self) -> None:
        kinds = tr("dataset.siard_files") if self.existing.isChecked() else ""
        if path := dialogs.choose_file(self, tr("dataset.file"), kinds):
            self.file.setText(str(path))

    def nextId(self) -> int:
        return Page.SCOPE if self.live.isChecked() else Page.FORM

    def validatePage(self) -> bool:
        state = self._state
        if self._is_settled:
            return True
        if self.later.isChecked():
            state.address = state.siard = None
            return True
        self.banner.clear()
        driver, path = self._driver(), dialogs.typed_path(self.file.text())
        needed = self.file if self.existing.isChecked() or driver.is_file else self.host
        if not needed.text().strip():
            self.banner.say(Tone.ERROR, tr("dataset.fill_in", name=needed.accessibleName()))
            needed.setFocus()
        elif path and self.existing.isChecked():
            self.worker.start(lambda _: describe(path), lambda found: self._go_on(lambda: self._opened(path, found)))
        else:
            host, name, user = (field.text().strip() for field in (self.host, self.database, self.user))
            address = (
                Address.of_file(path)
                if path and driver.is_file
                else Address.of_server(driver, host, self.port.value(), name, user, self.password.text())
            )
            self.worker.start(lambda _: survey(address), lambda found: self._go_on(lambda: self._met(address, found)))
        return False

    def _opened(self, path: Path, database: Database) -> None:
        state, tables = self._state, [(table.schema, table.name) for table in database.tables()]
        state.address, state.siard, state.checked = None, path, None
        state.learn(facts_of(database.product, database.name, tables, is_whole=None))

    def _met(self, address: Address, found: Survey) -> None:
        state = self._state
        if (address, found) != (state.address, state.survey):
            state.address, state.survey, state.tables = address, found, list(found.usual)
            state.path_columns, state.siard = [], None

    def _go_on(self, settle: Callable[[], None]) -> None:
        settle()
        self._is_settled = True
        self.wizard().next()
        self._is_settled = False
