import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWizard

from neopack_core.plumbing.findings import error
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import Column
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.wizard import TransferWizard
from support.batch import Batch
from support.clerk import nameless_controls
from support.office import FOLDER_ID, neopack, record_id


def double_click(qtbot, table):
    spot = table.visualRect(table.currentIndex().siblingAtColumn(2)).center()
    qtbot.mouseClick(table.viewport(), Qt.LeftButton, pos=spot)
    qtbot.mouseDClick(table.viewport(), Qt.LeftButton, pos=spot)


def errors(wizard, clerk):
    clerk.wait(lambda: wizard.state.review and not wizard.findings.worker.is_busy)
    return [finding.code for finding in wizard.state.review.findings if finding.is_error]


@pytest.fixture
def save_as(monkeypatch, tmp_path):
    monkeypatch.setattr("neopack_gui.widgets.dialogs.choose_new_file", lambda *_: tmp_path / "saved.xlsx")
    return tmp_path / "saved.xlsx"


def test_a_finding_leads_to_its_field_and_the_edit_survives_a_restart(
    office, open_wizard, open_home, clerk, qtbot, save_as
):
    wizard = open_wizard(office.add().add(생산일시="모름"))
    before = office.register.read_bytes()
    page = clerk.go_to(wizard, wizard.findings)
    double_click(qtbot, page.findings.table)
    editor = page.mending.editor
    assert editor.focusWidget() is editor.fields[Column.CREATED]
    assert nameless_controls(editor) == []
    qtbot.keyClicks(editor.focusWidget(), "2015.5.5")
    clerk.click(editor.save)
    assert errors(wizard, clerk) == []
    page.export_register.trigger()
    clerk.wait(lambda: not page.worker.is_busy)
    assert neopack("show", save_as).json["folders"][0]["records"][1]["created"] == "2015-05-05T00:00:00"

    clerk.back(wizard)
    clerk.next(wizard)
    assert errors(wizard, clerk) == []
    clerk.click(wizard.button(QWizard.CancelButton))

    home = open_home()
    clerk.click(home.tiles["resume"])
    jobs = home.opened
    clerk.wait(jobs.table.current)
    clerk.click(jobs.go_on)
    clerk.wait(lambda: isinstance(home.opened, TransferWizard))
    wizard = home.opened
    page = clerk.go_to(wizard, wizard.findings)
    assert errors(wizard, clerk) == []
    clerk.click(page.mending.undo)
    assert errors(wizard, clerk) == ["A202"]
    assert office.register.read_bytes() == before


def test_one_answer_settles_every_bare_30(office, open_wizard, clerk):
    wizard = open_wizard(office.add(보존기간="30").add(보존기간="30").add(folder=2, 보존기간="30"))
    page = clerk.go_to(wizard, wizard.findings)
    assert errors(wizard, clerk) == ["A203", "A203"]
    clerk.click(page.edit)
    editor = page.mending.editor
    editor.scope.setCurrentIndex(1)
    clerk.enter(editor.fields[Column.RETENTION], "30년")
    clerk.click(editor.save)
    assert errors(wizard, clerk) == []
    assert [(folder.retention, len(folder.records)) for folder in wizard.state.review.folders] == [
        ("30년", 2),
        ("30년", 1),
    ]


def test_a_plain_folder_is_completed_in_one_edit(office, open_wizard, clerk):
    for name in ("가.txt", "나.txt"):
        office.file(f"철/{name}", b"text")
    wizard = open_wizard(office, office.directory / "철")
    page = clerk.go_to(wizard, wizard.pick)
    assert "(proposed)" in page.pane.toPlainText()
    clerk.click(page.edit)
    editor = page.mending.editor
    assert editor.fields[Column.TITLE].placeholderText() == "(several values)"
    values = {
        "처리과코드": "1234568",
        "처리과명": "총무과",
        "단위과제ID": "A1",
        "보존기간": "영구",
        "기안자": "이",
        "공개구분": "공개",
    }
    for name, value in values.items():
        clerk.enter(editor.fields[Column(name)], value)
    clerk.click(editor.save)
    clerk.go_to(wizard, wizard.summary)
    assert [record["title"] for record in neopack("show", office.out).json["folders"][0]["records"]] == ["가", "나"]


def test_unknown_headings_are_asked_about_once(office, open_wizard, open_home, clerk):
    office.add().register.write_text(office.register.read_text("utf-8").replace(",제목,", ",문서 이름,"), "utf-8")
    wizard = open_wizard(office)
    page = clerk.go_to(wizard, wizard.sources)
    box = page.dialog.choices["문서 이름"]
    box.setCurrentIndex(box.findData("제목"))
    clerk.click(page.dialog.save)
    clerk.go_to(wizard, wizard.findings)
    assert errors(wizard, clerk) == []

    home = open_home()
    home.transfer([office.register])
    clerk.wait(lambda: home.opened)
    assert clerk.go_to(home.opened, home.opened.sources).dialog is None
    assert home.opened.state.inventory.items[0].title == "문서 1"


def test_a_blank_register_is_saved(office, open_wizard, clerk, save_as):
    wizard = open_wizard(office.add())
    clerk.click(clerk.go_to(wizard, wizard.sources).blank)
    clerk.wait(save_as.exists)
    assert openpyxl.load_workbook(save_as).active["B1"].value == "처리과코드"


def test_a_batch_is_answered_from_the_wizard(office, open_wizard, clerk, monkeypatch, tmp_path):
    monkeypatch.setattr("neopack_gui.widgets.dialogs.choose_folder", lambda *_: tmp_path / "answers")
    wizard = open_wizard(office, Batch(office.directory / "batch").write().directory)
    page = clerk.go_to(wizard, wizard.sources)
    clerk.click(page.answer)
    clerk.wait(page.dialog.write.isEnabled)
    clerk.click(page.dialog.acceptance)
    clerk.click(page.dialog.write)
    clerk.wait(lambda: not page.dialog.worker.is_busy)
    assert sorted(path.name[8:-19] for path in (tmp_path / "answers").rglob("*.xml")) == ["FAULT", "TRANS_ACCEPT"]


def test_a_resend_picks_its_folders_and_shows_the_remarks(office, open_wizard, clerk, qtbot):
    open_wizard(office.add().add(folder=2))
    remark = error("D001", record_id(1), Message("checks.damaged_file", name="가.hwp"))
    wizard = TransferWizard(TransferState.resend([office.register], [FOLDER_ID], [remark]))
    qtbot.addWidget(wizard)
    wizard.show()
    assert "가.hwp" in clerk.go_to(wizard, wizard.pick).pane.toPlainText()
    assert clerk.go_to(wizard, wizard.findings).findings.table.current().code == "D001"
    assert wizard.state.review.picked == (record_id(1),)
