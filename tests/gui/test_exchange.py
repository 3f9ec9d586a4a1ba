import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QMessageBox, QWizard

from neopack_core.model import remembered
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import set_language, tr
from neopack_core.steps.sources.columns import Column
from neopack_gui.correspondence.message_view import MessageView
from support import archivist
from support.clerk import nameless_controls
from support.office import FOLDER_ID, neopack, record_id
from support.replies import Archive, folder_id, list_name, spelled, states, stop_clock


class Desk:
    """The home window of a clerk whose settings are remembered."""

    def __init__(self, home, clerk):
        self.home, self.clerk = home, clerk

    def open(self, tile):
        self.clerk.click(self.home.tiles[tile])
        self.clerk.wait(lambda: self.home.opened)
        return self.home.opened

    def close(self):
        self.home.opened.done(0)
        self.clerk.wait(lambda: not self.home.opened)

    def follow(self, window, button):
        """The window that a button leads to."""
        self.clerk.click(button)
        self.clerk.wait(lambda: window.handover.opened)
        return window.handover.opened

    def report(self, name):
        window = self.open("reports")
        return self.follow(window, window.buttons[name])

    def write(self, wizard):
        self.clerk.go_to(wizard, wizard.preview)
        self.clerk.next(wizard)
        self.clerk.wait(lambda: wizard.currentPage() is wizard.summary)
        return wizard.state.written.paths

    def history(self, replies=None):
        window = self.open("history")
        if replies:
            self.clerk.drop(window, replies)
        self.settle(window)
        return window

    def settle(self, window):
        self.clerk.wait(lambda: not (window.worker.is_busy or window.reader.is_busy or window.entries.worker.is_busy))

    def search(self, window, words, count):
        window.tabs.setCurrentWidget(window.entries)
        self.clerk.enter(window.entries.search, words)
        self.clerk.wait(lambda: window.entries.table.model().rowCount() == count)
        self.settle(window)
        return window.entries.pane.toPlainText()

    def type_into(self, grid, row, name, text):
        """Through the cell's own editor, which for a code is a drop-down list."""
        index = grid.cells.index(row, [field.name for field in grid.cells.fields].index(name))
        grid.setCurrentIndex(index)
        self.clerk.qtbot.keyClick(grid, Qt.Key.Key_Return)
        editor = grid.indexWidget(index)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
            editor.activated.emit(editor.currentIndex())
        else:
            self.clerk.enter(editor, text)
            self.clerk.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.clerk.wait(lambda: index.data() == text)

    def agree(self, window):
        box = next(box for box in window.findChildren(QMessageBox) if box.isVisible())
        self.clerk.click(next(b for b in box.buttons() if box.buttonRole(b) is QMessageBox.ButtonRole.AcceptRole))


@pytest.fixture
def desk(office, open_home, clerk):
    remembered.remember_settings(load_settings(office.settings))
    remembered.remember_preferences(remembered.Preferences(output_parent=str(office.out), copies=False, images=False))
    return Desk(open_home(), clerk)


def test_a_whole_year(office, desk, clerk, tmp_path, monkeypatch):
    year, pass_days = clock.now().year, stop_clock(monkeypatch, clock.now())
    office.add(제목="청사 보수 계획").add(제목="보수 결과 보고").add(folder=2, 철제목="하천 정비")
    office.add(folder=3, 철제목="토지 소송")
    archive = Archive(tmp_path / "회신", f"{year}00", encoding="cp949", ending="\0\r\n")

    def a_moment_passes():
        desk.close()
        pass_days(1 / 1440)

    # The request, in which a deferral without its reason is caught.
    wizard = desk.report("request")
    clerk.drop(clerk.go_to(wizard, wizard.sources), office.register)
    grid = clerk.go_to(wizard, wizard.form).grid
    desk.type_into(grid, 2, "decision", "연기")
    preview = clerk.go_to(wizard, wizard.preview)
    assert (preview.findings.table.current().code, clerk.forward(wizard).isEnabled()) == ("A207", False)
    clerk.qtbot.keyClick(preview.findings.table, Qt.Key.Key_Return)
    assert wizard.currentPage() is wizard.form
    assert (grid.currentIndex().row(), grid.cells.fields[grid.currentIndex().column()].name) == (2, "reason")
    desk.type_into(grid, 2, "reason", "소송 진행 중")
    request = desk.write(wizard)[0].read_text("utf-8")
    assert [row.split("\0")[8:10] for row in request.splitlines()] == [["1", ""], ["1", ""], ["4", "소송 진행 중"]]
    a_moment_passes()

    # The archive defers one folder, and the others are packed and copied.
    archive.review(approved=[1, 2], deferred=[3])
    told = desk.search(desk.history(archive.disc), "토지", 2)
    assert "서고 부족" in told and "2028" in told
    a_moment_passes()
    wizard = desk.open("transfer")
    clerk.drop(clerk.go_to(wizard, wizard.sources), office.register)
    clerk.go_to(wizard, wizard.findings)
    assert [f.subject for f in wizard.state.review.findings if f.code == "deferred"] == [folder_id(3)]
    clerk.back(wizard)
    clerk.click(wizard.pick.approved)
    clerk.go_to(wizard, wizard.summary)
    first = wizard.state.out
    assert (wizard.summary.packed.text(), states()[FOLDER_ID], states()[folder_id(3)]) == ("3", "packed", "deferred")
    a_moment_passes()

    # A receipt and an error notice, which one click turns into the corrected transfer.
    archive.receipt(list_name(first), 2, 3)
    archive.errors(list_name(first), (record_id(2), "D001"))
    history = desk.history(archive.disc)
    assert history.replies.findings.table.current().subject == record_id(2)
    told = desk.search(history, "결과 보고", 1)
    assert f"{year}_1" in told and "D001" in told
    pass_days(1 / 1440)
    wizard = desk.follow(history, history.resend)
    clerk.wait(lambda: wizard.currentPage() is wizard.pick)
    assert [item.title for item in wizard.state.picking.picked()] == ["청사 보수 계획", "보수 결과 보고"]
    assert "내용 확인 불가" in wizard.pick.pane.toPlainText()
    page = clerk.go_to(wizard, wizard.findings)
    assert page.findings.table.current().code == "D001"
    clerk.click(page.edit)
    clerk.enter(page.mending.editor.fields[Column.BODY], office.file("files/다시 받은 본문.txt", b"legible again"))
    clerk.click(page.mending.editor.save)
    clerk.go_to(wizard, wizard.summary)
    second = wizard.state.out
    archivist.receive(second, year=year)
    assert second != first and list_name(second) > list_name(first)
    (folder,) = neopack("show", second).json["folders"]
    assert (folder["id"], folder["records"][1]["files"][0]["name"]) == (FOLDER_ID, "다시 받은 본문.txt")
    clerk.click(wizard.button(QWizard.FinishButton))
    desk.settle(history)
    assert not history.resend.isVisible()
    a_moment_passes()

    # One folder is accepted, and the returned one starts again from a request.
    archive.verdict(accepted=[1], returned=[2])
    history = desk.history(archive.disc)
    assert [states()[name] for name in (FOLDER_ID, record_id(1), record_id(2))] == ["accepted"] * 3
    pass_days(1 / 1440)
    wizard = desk.follow(history, history.resend)
    assert [row.split("\0")[4] for row in desk.write(wizard)[0].read_text("utf-8").splitlines()] == ["000002"]
    clerk.click(wizard.button(QWizard.FinishButton))
    history.entries.state.setCurrentText(tr("history.still_open"))
    desk.search(history, "", 4)
    assert not history.resend.isVisible()
    assert [states()[folder_id(n)] for n in (1, 2, 3)] == ["accepted", "requested", "deferred"]


def test_a_resend_whose_register_has_moved_stops_to_ask_for_it(office, desk, clerk, tmp_path):
    Archive(tmp_path / "회신").errors(list_name(office.add().add(folder=2).packed().out), (record_id(2), "D001"))
    office.register.rename(office.register.with_name("moved.csv"))
    history = desk.history(tmp_path / "회신")
    wizard = desk.follow(history, history.resend)
    clerk.wait(lambda: "register.csv" in wizard.sources.banner.headline.text())
    assert wizard.currentPage() is wizard.sources
    assert not clerk.forward(wizard).isEnabled()


def test_a_status_report_is_typed_in_objected_to_and_written_again(desk, clerk, tmp_path):
    wizard, today = desk.report("status"), clock.now()
    form = clerk.go_to(wizard, wizard.form)
    assert not clerk.forward(wizard).isEnabled()
    form.tabs.setCurrentIndex(5)
    QGuiApplication.clipboard().setText("업무관리시스템\t연동\r\n자료관\t\r\n")
    clerk.qtbot.keyClick(form.grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    desk.type_into(form.grid, 1, "linked", "미연동")
    wizard.reject()
    assert wizard.isVisible(), "what was typed is not dropped without asking"
    wizard.findChild(QMessageBox).reject()
    rows = [f"{today.year}|1234567|{name}|{today:%Y%m%d}|{n}" for n, name in enumerate(("업무관리시스템", "자료관"), 1)]
    assert desk.write(wizard)[5].read_bytes() == spelled(*rows)
    desk.follow(wizard, wizard.summary.burn)
    assert len(list(wizard.state.written.sending.out.rglob("*.iso"))) == 1
    desk.close()

    Archive(tmp_path / "회신").send("SUP_ACCEPT", [f"{today.year}|1234567|07|2|폐지된 시스템|"], topic="support")
    history = desk.history(tmp_path / "회신")
    clerk.qtbot.keyClick(history.replies.table, Qt.Key.Key_Return)
    view = history.viewer.findChild(MessageView)
    clerk.wait(lambda: view.shown)
    assert ("전송파일데이터구분", "07 시스템 연동현황") in view.rows.detail.model().values
    history.viewer.reject()
    wizard = desk.follow(history, history.resend)
    form = clerk.go_to(wizard, wizard.form)
    assert "자료관" in form.findings.table.current().text()
    assert (form.tabs.currentIndex(), form.grid.currentIndex().row()) == (5, 1)
    clerk.click(form.remove)
    assert desk.write(wizard)[5].read_bytes() == spelled(rows[0])


def test_a_retention_report_comes_from_a_dropped_sheet_and_a_faulty_sheet_changes_nothing(office, desk, clerk):
    text = "기능분류코드,신청구분,단위과제생산년도,처리과코드,기록관보존기간코드\nBISaa0014,신규,2026,1310511,10년"
    wizard = desk.report("retention")
    form = clerk.go_to(wizard, wizard.form)
    clerk.drop(form, office.add().register)
    clerk.wait(form.findings.isVisible)
    assert not form.is_ready()
    clerk.drop(form, office.directory / office.file("과제.csv", text.encode("cp949")))
    assert b"\0BISaa0014\0" in desk.write(wizard)[0].read_bytes()


def test_the_ledger_is_backed_up_changed_and_restored(office, desk, clerk, tmp_path):
    office.add().packed()
    history = desk.history()
    history.back_up(tmp_path / "사본.sqlite")
    desk.settle(history)
    history.tabs.setCurrentWidget(history.entries)
    clerk.click(history.entries.withdraw)
    desk.agree(history)
    desk.settle(history)
    assert set(states().values()) == {"withdrawn"}
    history.restore(office.register)
    desk.settle(history)
    assert office.register.name in history.banner.headline.text()
    history.restore(tmp_path / "사본.sqlite")
    desk.settle(history)
    assert history.entries.table.current().state == "packed"
    history.tabs.setCurrentWidget(history.sendings)
    clerk.click(history.sendings.forget)
    desk.agree(history)
    desk.settle(history)
    assert states() == {}


@pytest.mark.parametrize("language", ["ko", "en"])
def test_every_page_fits_a_small_screen_and_can_be_read_aloud(office, desk, clerk, tmp_path, language):
    def require_fit(window):
        window.resize(900, 445)
        clerk.qtbot.wait(1)
        assert (window.width(), window.height(), nameless_controls(window)) == (900, 445, [])

    set_language(language)
    wizard = desk.report("production")
    wizard.state.sources = [office.add().register]
    for page in (wizard.agency, wizard.sources, wizard.pick, wizard.findings, wizard.form, wizard.preview):
        clerk.go_to(wizard, page)
        require_fit(wizard)
    desk.write(wizard)
    require_fit(wizard)
    clerk.click(wizard.button(QWizard.FinishButton))
    require_fit(desk.home.opened)
    desk.close()
    archive = Archive(tmp_path / "회신")
    archive.errors(list_name(office.packed().out), (record_id(1), "D001"))
    archive.send("PROD_ACCEPT", [f"{clock.now().year}|1234567|03|1|제목 오류|"], topic="product")
    set_language(language)
    history = desk.history(archive.disc)
    for index in range(history.tabs.count()):
        history.tabs.setCurrentIndex(index)
        require_fit(history)
