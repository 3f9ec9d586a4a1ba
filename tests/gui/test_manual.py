import re
import tomllib

from PySide6.QtCore import Qt

from neopack_gui import manual
from neopack_resources import ROOT
from support.needs import PROJECT

TEXT = (manual.DIRECTORY / "README.md").read_text(encoding="utf-8")


def test_f1_opens_the_chapter_for_the_page_in_front(office, open_wizard, clerk, qtbot):
    wizard = open_wizard(office.add())
    page = clerk.go_to(wizard, wizard.findings)
    wizard.activateWindow()
    page.again.setFocus()
    clerk.wait(page.again.hasFocus)
    qtbot.keyClick(page.again, Qt.Key.Key_F1)
    shown = wizard.findChild(manual.ManualWindow)
    assert shown.isVisible()
    assert shown.page.toPlainText().startswith("점검하고 고치기")


def test_every_chapter_is_drawn_with_its_pictures_and_without_its_markup(open_home):
    shown = manual.show_manual(open_home())
    for number in range(shown.contents.count()):
        shown.contents.setCurrentRow(number)
        assert not re.search(r"\*\*|<!--|!\[", shown.page.toPlainText())
    pictures = set(re.findall(r"\]\((.+?)\)", TEXT))
    assert pictures == {path.name for path in manual.DIRECTORY.glob("*.png")}
    assert not any(shown.page.loadResource(0, name).isNull() for name in pictures)


def test_the_manual_names_only_buttons_and_windows_that_exist():
    catalogues = [tomllib.loads(path.read_text(encoding="utf-8")) for path in (ROOT / "messages").glob("*.toml")]
    words = (entry["ko"] for catalogue in catalogues for entry in catalogue.values() if isinstance(entry["ko"], str))
    labels = {re.sub(r"\(&.\)|…", "", text) for text in words}
    assert set(re.findall(r"\*\*(.+?)\*\*", TEXT)) - labels == set()
    source = "".join(path.read_text(encoding="utf-8") for path in (PROJECT / "gui").rglob("*.py"))
    subjects = {subject for chapter in manual.chapters() for subject in chapter.subjects}
    assert subjects - set(re.findall(r"^class (\w+)", source, re.MULTILINE)) == set()
