"""The disclosure review, what is due, and the destruction of copies."""

from pathlib import Path

import openpyxl
import pytest
from PySide6.QtPrintSupport import QPrinter

from neopack_core.model import remembered
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import set_language
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.paperwork.pages import page_count
from neopack_core.steps.sources.inventory import take_inventory
from neopack_gui.correspondence.disclosure_dialog import DisclosureDialog
from neopack_gui.correspondence.history_window import HistoryWindow
from support.clerk import nameless_controls
from support.office import FOLDER_ID, neopack
from support.replies import Archive, folder_id, stop_clock


def require_fit(window, clerk):
    window.resize(900, 445)
    clerk.qtbot.wait(1)
    assert (window.width(), window.height(), nameless_controls(window)) == (900, 445, [])


@pytest.mark.parametrize("language", ["ko", "en"])
def test_disclosure_is_reviewed_in_bulk_and_handed_over_as_one_step(office, clerk, qtbot, tmp_path, language):
    def settle():
        clerk.wait(lambda: not dialog.worker.is_busy)
        return [(case.terms[0], case.is_due) for case in dialog.cases]

    set_language(language)
    closed = {"공개구분": "비공개", "비공개사유": "6"}
    office.add(본문=office.file("files/명단.txt", "수상자 명단".encode()), **closed).add().add(**closed)
    settings, steps = load_settings(office.add(folder=2, **closed).settings), []
    inventory = take_inventory([office.register], settings.register, Progress())
    dialog = DisclosureDialog(None, inventory.items, settings, steps.append)
    qtbot.addWidget(dialog)
    dialog.show()
    clerk.wait(lambda: dialog.preview.text.toPlainText() == "수상자 명단")
    require_fit(dialog, clerk)

    clerk.click(dialog.change)
    dialog.changing.disclosure.setCurrentText("공개")
    clerk.click(dialog.changing.ok)
    assert dialog.changing.isVisible() and "재분류사유" in dialog.changing.banner.headline.text()
    clerk.enter(dialog.changing.reason, "이미 공표됨")
    clerk.click(dialog.changing.ok)
    assert settle() == [("공개", False), ("비공개", True), ("비공개", True)]
    clerk.click(dialog.select_due)
    clerk.click(dialog.keep)
    assert settle() == [("공개", False), ("비공개", False), ("비공개", False)]
    clerk.click(dialog.undo)

    dialog.folder.setCurrentIndex(2)
    dialog.save(tmp_path / "검토.xlsx")
    settle()
    book = openpyxl.load_workbook(tmp_path / "검토.xlsx")
    book.active["G2"] = "유지"
    book.save(tmp_path / "검토.xlsx")
    dialog.load(tmp_path / "검토.xlsx")
    assert (settle(), steps) == ([("공개", False), ("비공개", True), ("비공개", False)], [])
    dialog.reject()
    assert len(steps) == 1
    reviews = [item.record.reclassification for item in inventory.mended(steps, settings.register, Progress()).items]
    assert [each and (each.person, each.disclosure) for each in reviews] == [
        ("김기록", "비공개"),
        None,
        None,
        ("김기록", None),
    ]


@pytest.fixture
def open_history(office, clerk, qtbot):
    def open_():
        remembered.remember_settings(load_settings(office.settings))
        qtbot.addWidget(window := HistoryWindow())
        window.show()
        clerk.wait(lambda: not window.reader.is_busy)
        return window

    return open_


@pytest.mark.parametrize("language", ["ko", "en"])
def test_the_history_opens_on_what_awaits_destruction(office, clerk, open_history, tmp_path, language):
    def settle():
        clerk.wait(lambda: not (dialog.worker.is_busy or history.reader.is_busy))

    office.add().add(folder=2).packed("--year", clock.now().year, pdfa=language == "ko")
    archive = Archive(tmp_path / "회신", f"{clock.now().year}00")
    archive.verdict([1, 2])
    archive.read()
    set_language(language)
    history = open_history()
    assert history.tabs.currentWidget() is history.due
    clerk.click(history.due.act)
    dialog = history.disposal
    settle()
    require_fit(dialog, clerk)
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    dialog.print_on(printer)
    settle()
    assert page_count(tmp_path / "printed.pdf") == 1

    dialog.tabs.setCurrentWidget(dialog.folders)
    clerk.click(dialog.narrow)
    settle()
    assert ([folder.id for folder in dialog.disposal.folders], dialog.confirm.isEnabled()) == ([FOLDER_ID], False)
    clerk.enter(dialog.person, "박확인")
    clerk.click(dialog.confirm)
    settle()
    assert "청사 관리" in dialog.banner.headline.text()
    clerk.click(dialog.empty_cache)
    settle()
    for file in dialog.disposal.may_go:
        assert file.kind != "cached"
        Path(file.path).unlink()
    clerk.click(dialog.confirm)
    settle()
    dialog.reject()
    settle()
    assert [folder.id for folder in history.due.table.current().folders] == [folder_id(2)]
    clerk.wait(lambda: "박확인" in history.entries.pane.toPlainText())


def test_a_deferral_that_ends_leads_to_a_new_request(office, clerk, open_history, tmp_path, monkeypatch):
    pass_days = stop_clock(monkeypatch, clock.now().replace(2026, 3, 2))
    office.add().add(folder=2)
    neopack("report", "request", office.register, "--settings", office.settings, "--out", office.out, "--no-pdfa")
    archive = Archive(tmp_path / "회신")
    archive.review(approved=[1], deferred=[2])
    archive.read()
    pass_days(731)
    history = open_history()
    clerk.click(history.due.act)
    clerk.wait(lambda: history.handover.opened)
    wizard = history.handover.opened
    draft = clerk.go_to(wizard, wizard.preview).draft
    assert [(row["serial"], row["transfer_year"]) for _, row in draft.rows("TRANSREQ")] == [("000002", "2028")]
    wizard.done(0)


def test_the_wizard_stops_at_a_folder_that_differs_from_its_request(office, clerk, open_wizard, tmp_path):
    office.add().add(folder=2)
    neopack(
        "report", "request", office.register, "--settings", office.settings, "--out", tmp_path / "요청", "--no-pdfa"
    )
    office.rows[0]["보존기간"] = "준영구"
    office.save()
    wizard = open_wizard(office)
    page = clerk.go_to(wizard, wizard.findings)
    assert (page.findings.table.current().code, clerk.forward(wizard).isEnabled()) == ("C004", False)
    assert page.edit.isEnabled()
    clerk.click(page.skip)
    assert clerk.forward(wizard).isEnabled()
    assert [str(folder.id) for folder in wizard.state.review.folders] == [folder_id(2)]


def test_the_wizard_leads_from_the_warning_to_the_review(office, clerk, open_wizard):
    def is_warned():
        clerk.wait(lambda: wizard.state.review and not page.worker.is_busy)
        return any(finding.code == "disclosure-unreviewed" for finding in wizard.state.review.findings)

    wizard = open_wizard(office.add(공개구분="비공개", 비공개사유="6"))
    page = clerk.go_to(wizard, wizard.findings)
    assert is_warned()
    row = [cause.findings[0].code for cause in page.causes.rows.values].index("disclosure-unreviewed")
    page.causes.setCurrentIndex(page.causes.rows.index(row, 0))
    clerk.click(page.remedy)
    clerk.click(page.review.keep)
    clerk.wait(lambda: not page.review.cases[0].is_due)
    page.review.accept()
    assert not is_warned()
    assert wizard.state.review.folders[0].records[0].reclassification.person == "김기록"
