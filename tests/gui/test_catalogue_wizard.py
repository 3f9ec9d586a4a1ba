import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QLineEdit, QMessageBox, QWizard

from neopack_core.plumbing.messages import current_language
from neopack_gui.catalogue.wizard import CatalogueWizard
from support.catalogues import entries, entry, rows_in, save_xlsx
from support.clerk import nameless_controls


@pytest.fixture
def wizard(qtbot):
    window = CatalogueWizard()
    window.show()
    yield window
    window.done(0)
    window.deleteLater()


def open_rows(wizard, clerk, path, rows):
    clerk.drop(wizard.file, save_xlsx(path, rows))
    return clerk.go_to(wizard, wizard.rows)


def type_in(page, clerk, text):
    clerk.qtbot.keyClick(page.grid, Qt.Key.Key_F2)
    editor = next(each for each in page.grid.findChildren(QLineEdit) if each.isVisible())
    clerk.enter(editor, text)
    clerk.qtbot.keyClick(editor, Qt.Key.Key_Return)
    clerk.wait(lambda: not editor_is_open(page) and not page.worker.is_busy)


def editor_is_open(page):
    return any(each.isVisible() for each in page.grid.findChildren(QLineEdit))


def test_a_clerk_mends_the_marked_cells_and_writes_a_medium_that_the_receiver_passes(wizard, clerk, tmp_path):
    rows = [entry(1), entry(2, SJ="20151312"), entry(3, DH=entry(1)["DH"])]
    page = open_rows(wizard, clerk, source := tmp_path / "目录.xlsx", rows)
    here = page.grid.currentIndex()
    assert (here.data(), page.banner.headline.text()) == ("20151312", "“20151312” is not a date.")
    assert here.data(Qt.ItemDataRole.DecorationRole) is not None
    assert here.siblingAtRow(0).data(Qt.ItemDataRole.DecorationRole) is None
    assert not clerk.forward(wizard).isEnabled()
    type_in(page, clerk, "20150312")
    clerk.back(wizard)
    clerk.next(wizard)
    assert "already used" in page.banner.headline.text()
    type_in(page, clerk, entry(3)["DH"])
    assert wizard.currentPage() is page
    assert nameless_controls(wizard) == []
    clerk.go_to(wizard, wizard.medium)
    assert (wizard.medium.archive.text(), nameless_controls(wizard)) == ("秦川市档案馆", [])
    clerk.enter(wizard.medium.out, out := tmp_path / "out")
    clerk.go_to(wizard, wizard.outcome)
    assert [words.text() for words in wizard.outcome.verdicts.words.values()] == ["Passed"] * 4
    (written,) = out.glob("*/catalogue.xlsx")
    assert (rows_in(written), rows_in(source)) == (entries(3), rows)
    clerk.click(wizard.outcome.burn)
    clerk.wait(lambda: wizard.outcome.burn_window.media.rows.values)
    wizard.outcome.burn_window.done(0)

    wizard.restart()
    clerk.click(wizard.file.receive)
    window = wizard.file.check_window
    window.check(next(out.glob("images/*.iso")))
    clerk.wait(window.form.isEnabled)
    assert [words.text() for words in window.verdicts.words.values()] == ["Passed"] * 4
    window.save_form(tmp_path / "receipt")
    clerk.wait(lambda: not window.worker.is_busy)
    assert len(list((tmp_path / "receipt").iterdir())) == 2


def test_many_rows_are_mended_at_once_undone_and_saved_in_another_format(wizard, clerk, tmp_path):
    rows = [entry(1), entry(2, KZBS=""), entry(3, KZBS="", BGQX=" 永久"), entry(4, TM="合计", DH="")]
    page = open_rows(wizard, clerk, tmp_path / "a.xlsx", rows)

    def do(action, first, last):
        cells = QItemSelection(page.model.index(*first), page.model.index(*last))
        page.grid.selectionModel().select(cells, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        action.trigger()
        clerk.wait(lambda: not page.worker.is_busy)

    do(page.fill, (0, 28), (2, 28))
    do(page.trim, (0, 0), (0, 0))
    do(page.remove, (0, 0), (1, 0))
    clerk.click(page.undo)
    clerk.wait(lambda: not page.worker.is_busy)
    page.filter.setCurrentIndex(1)
    assert page.model.rowCount() == 1
    do(page.remove, (0, 0), (0, 0))
    wizard.reject()
    assert wizard.isVisible()
    wizard.findChild(QMessageBox).reject()
    page.save_as(tmp_path / "b.dbf")
    clerk.wait(lambda: not page.worker.is_busy)
    assert rows_in(tmp_path / "b.dbf") == entries(3)
    wizard.reject()
    assert not wizard.isVisible()


def test_a_file_that_is_no_catalogue_is_explained(wizard, clerk, tmp_path):
    clerk.drop(wizard.file, save_xlsx(tmp_path / "a.xlsx", [{"姓名": "甲"}]))
    clerk.wait(lambda: wizard.file.banner.tone)
    assert "not one of the five structures" in wizard.file.banner.headline.text()
    assert not clerk.forward(wizard).isEnabled()


def test_the_wizard_speaks_chinese_and_leaves_the_program_in_its_own_language(wizard, clerk, tmp_path):
    open_rows(wizard, clerk, tmp_path / "a.xlsx", [entry(1, TM="")])
    clerk.back(wizard)
    wizard.file.language.setCurrentIndex(wizard.file.language.findData("zh"))
    clerk.wait(lambda: wizard.button(QWizard.NextButton).text() == "下一步(&N)")
    page = clerk.go_to(wizard, wizard.rows)
    assert page.banner.headline.text() == "题名是必须著录项目，不能为空。"
    assert all(QFontMetrics(page.grid.font()).inFontUcs4(ord(character)) for character in "档录题䶮한")
    wizard.done(0)
    assert current_language() == "en"
    again = CatalogueWizard()
    assert again.windowTitle().startswith("档案目录数据交换")
    again.done(0)
