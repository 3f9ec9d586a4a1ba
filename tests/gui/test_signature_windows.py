from dataclasses import fields

import pytest
from PySide6.QtWidgets import QMessageBox

from neopack_core.formats.neo import editing
from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.signing import discovery, store
from neopack_core.model import remembered
from neopack_core.model.settings import Archive, load_settings
from neopack_core.plumbing.home import data_directory
from neopack_gui.signatures.changes_step import ReviseState
from neopack_gui.signatures.keys_step import KeysStep
from neopack_gui.signatures.revise_dialog import ReviseDialog
from neopack_gui.signatures.settings_dialog import SettingsDialog
from neopack_gui.theme import Tone
from neopack_gui.viewer import item_page
from neopack_gui.viewer.window import ViewerWindow
from support import pki
from support.clerk import nameless_controls
from support.producer import reissue, verdict_of


@pytest.fixture(autouse=True)
def stick(tmp_path, monkeypatch):
    """The only place where keys are looked for."""
    monkeypatch.setattr(discovery, "usual_places", lambda: [tmp_path / "stick"])
    return tmp_path / "stick"


@pytest.fixture
def shown(qtbot):
    windows = []

    def show(window):
        qtbot.addWidget(window)
        windows.append(window)
        window.show()
        return window

    yield show
    for window in windows:
        window.close()


@pytest.fixture
def package(office):
    remembered.remember_settings(load_settings(office.settings))
    return office.add().packed().packages("DET")[0]


def cells(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def answer(window, clerk, role):
    clerk.wait(lambda: any(box.isVisible() for box in window.findChildren(QMessageBox)))
    (box,) = (box for box in window.findChildren(QMessageBox) if box.isVisible())
    question = box.text()
    clerk.click(next(button for button in box.buttons() if box.buttonRole(button) == role))
    return question


def test_a_package_is_revised_from_the_viewer_which_then_shows_what_changed(shown, clerk, office, package, tmp_path):
    before, viewer = package.read_bytes(), shown(ViewerWindow())
    viewer.open_path(package)
    page = viewer.page
    clerk.wait(lambda: page.details)
    assert not page.tabs.isTabVisible(item_page.VERSIONS)
    clerk.click(page.revise)
    dialog = viewer.revise_dialog
    changes = dialog.changes
    clerk.wait(changes.isComplete)
    clerk.enter(changes.editors[editing.TITLE], "<b>새 제목")
    changes.editors[editing.DISCLOSURE].setCurrentText("비공개")
    changes.add_files([office.directory / office.file("덧붙임.txt", b"more")])
    clerk.enter(changes.out, out := tmp_path / "new" / package.name)
    clerk.next(dialog)
    clerk.wait(lambda: changes.banner.tone is Tone.ERROR)  # withheld, but without a reason
    clerk.enter(changes.editors[editing.REASONS], "5호")
    clerk.next(dialog)
    clerk.wait(lambda: dialog.focusWidget() is changes.why)
    clerk.enter(changes.why, "재심의")
    dialog.resize(900, 445)
    assert (dialog.width(), dialog.height(), nameless_controls(dialog)) == (900, 445, [])
    clerk.next(dialog)
    clerk.wait(lambda: dialog.currentPage() is dialog.keys)
    clerk.go_to(dialog, dialog.outcome)
    assert (dialog.outcome.banner.tone, verdict_of(out).passed, package.read_bytes()) == (Tone.GOOD, True, before)
    dialog.accept()
    assert viewer.revise_dialog is None

    clerk.wait(lambda: page.heading.text() == "<b>새 제목")
    assert page.tabs.isTabVisible(item_page.VERSIONS)
    page.tabs.setCurrentIndex(item_page.VERSIONS)
    clerk.wait(lambda: cells(page.versions.changes))
    assert len(cells(page.versions.versions)) == 2
    for change in (["Title", "문서 1", "<b>새 제목"], ["Disclosure", "공개", "비공개"], ["File", "–", "덧붙임.txt"]):
        assert change in cells(page.versions.changes)
    viewer.resize(900, 445)
    assert (viewer.width(), viewer.height(), nameless_controls(viewer)) == (900, 445, [])


def test_a_value_that_is_not_touched_is_not_changed(shown, clerk, office, tmp_path):
    remembered.remember_settings(load_settings(office.settings))
    (package,) = office.add().packed().packages("DET")
    authority = pki.Authority()
    reissue(package, [authority.agency], authority.system, respell=lambda text: text.replace("문서 1<", "문서\n1<"))
    dialog = shown(ReviseDialog(package))
    clerk.wait(dialog.changes.isComplete)
    office.packages("DOC")[0].unlink()
    dialog.changes.editors[editing.RETENTION].setCurrentText("준영구")
    clerk.enter(dialog.changes.out, out := tmp_path / "new.neo")
    clerk.next(dialog)
    clerk.wait(lambda: dialog.currentPage() is dialog.keys)
    clerk.go_to(dialog, dialog.outcome)
    assert cells(dialog.outcome.versions.changes) == [["Retention", "영구", "준영구"]]
    assert read_package(out).title == "문서\n1"
    assert "not compared" in cells(dialog.outcome.findings.table)[0][2]


def test_a_folder_that_is_revised_in_the_window_takes_its_records_along(shown, clerk, office, tmp_path):
    remembered.remember_settings(load_settings(office.settings))
    dialog = shown(ReviseDialog(office.add().packed().packages("DOC")[0]))
    clerk.wait(dialog.changes.isComplete)
    dialog.changes.editors[editing.RETENTION].setCurrentText("준영구")
    clerk.enter(dialog.changes.out, tmp_path / "new" / "철.neo")
    clerk.next(dialog)
    clerk.wait(lambda: dialog.currentPage() is dialog.keys)
    clerk.go_to(dialog, dialog.outcome)
    assert [editing.RETENTION.read(read_package(p).metadata) for p in (tmp_path / "new").iterdir()] == ["준영구"] * 2


def test_an_altered_package_cannot_be_taken_past_the_first_step(shown, clerk, package):
    package.write_bytes(package.read_bytes().replace(b"2015-01-12", b"2015-01-13"))
    dialog = shown(ReviseDialog(package))
    clerk.wait(lambda: dialog.changes.banner.tone is Tone.ERROR)
    assert (clerk.forward(dialog).isEnabled(), dialog.changes.body.isVisible()) == (False, False)


def test_the_viewer_words_each_state_apart_and_offers_no_revision_of_a_cut_package(shown, clerk, package):
    authority, viewer = pki.Authority(), shown(ViewerWindow())
    reissue(package, [authority.agency], authority.system)
    lists = (authority.root.crl(), authority.ca.crl(authority.agency))
    store.add_entries(store.read_entries(pki.saved(package.parent, authority.root.der, *lists)))
    viewer.open_path(package)
    clerk.wait(lambda: viewer.page.verdict)
    panel = viewer.page.signatures
    tones = [banner.tone for banner in (panel.content, panel.lock, panel.trust, panel.revocation)]
    assert tones == [Tone.GOOD, Tone.GOOD, Tone.GOOD, Tone.ERROR]
    assert [row[1] for row in cells(panel.table)] == ["가람시장", "가람시 기록관리시스템"]
    package.write_bytes(package.read_bytes()[:-99])
    viewer.open_path(package)
    clerk.wait(lambda: viewer.page.details and not viewer.page.details.is_whole)
    assert not viewer.page.revise.isVisible()


def test_a_key_on_a_stick_is_listed_and_opens_with_its_password_which_is_kept_nowhere(shown, clerk, stick, tmp_path):
    authority, state = pki.Authority(), ReviseState(tmp_path)
    key_file = pki.write_pair(stick / "GPKI" / "Certificate" / "class1", authority.agency, b"s3cret!")
    step = shown(KeysStep(state))
    step.setFixedSize(730, 380)
    step.initializePage()
    clerk.wait(lambda: cells(step.found.table))
    assert [row[:2] for row in cells(step.found.table)] == [["가람시장", "시험 CA"]]
    for key_card, button in ((step.agency, step.found.as_agency), (step.system, step.found.as_system)):
        clerk.click(button)
        clerk.wait(lambda card=key_card: card.status.tone is Tone.INFO)
        for password, tone in (("wrong", Tone.ERROR), ("s3cret!", Tone.GOOD)):
            clerk.enter(key_card.password, password)
            key_card.open()
            clerk.wait(lambda card=key_card, tone=tone: card.status.tone is tone)
    assert (step.banner.tone, step.isComplete()) == (Tone.ERROR, False)  # one key for both signatures
    step.system.use(*pki.saved(tmp_path, authority.system.p12()))
    clerk.wait(step.isComplete)
    clerk.wait(lambda: step.found.rect().contains(step.found.table.geometry()))
    assert step.found.again.height() >= step.found.again.sizeHint().height()
    assert (step.validatePage(), nameless_controls(step)) == (True, [])
    assert remembered.recall_settings().signing.agency_key == key_file
    assert not any(b"s3cret!" in path.read_bytes() for path in data_directory().rglob("*") if path.is_file())


def test_every_archive_setting_is_on_the_page_and_a_bad_one_is_not_saved(shown, clerk):
    dialog = shown(SettingsDialog())
    clerk.wait(dialog.save.isEnabled)
    assert {f"archive.{each.name}" for each in fields(Archive)} <= dialog.editors.keys()
    dialog.resize(900, 445)
    assert (dialog.width(), dialog.height(), nameless_controls(dialog)) == (900, 445, [])
    for name in ("line_end", "signed_bytes"):
        dialog.editors[f"archive.{name}"].setCurrentIndex(1)
    clerk.enter(dialog.editors["archive.root"], "no <name>")
    clerk.click(dialog.save)
    clerk.wait(lambda: dialog.banner.tone is Tone.ERROR)
    assert remembered.recall_settings().archive == Archive()
    clerk.enter(dialog.editors["archive.root"], " NAKEncapsulatedObject ")
    clerk.click(dialog.save)
    clerk.wait(lambda: not dialog.isVisible())
    wanted = Archive(line_end="crlf", signed_bytes="vers", root="NAKEncapsulatedObject")
    assert remembered.recall_settings().archive == wanted


def test_a_root_is_trusted_only_after_its_fingerprint_is_confirmed_and_can_be_removed(shown, clerk, tmp_path):
    authority, dialog = pki.Authority(), shown(SettingsDialog())
    dialog.tabs.setCurrentWidget(page := dialog.trust)
    clerk.wait(lambda: page.banner.tone is Tone.INFO)
    paths = pki.saved(tmp_path, authority.root.der, authority.root.crl())
    clerk.drop(page, *paths)
    assert paths[0].stem[:8].upper() in answer(page, clerk, QMessageBox.ButtonRole.RejectRole)
    assert store.list_entries() == []
    clerk.drop(page, *paths)
    answer(page, clerk, QMessageBox.ButtonRole.AcceptRole)
    clerk.wait(lambda: len(cells(page.table)) == 2)
    clerk.click(page.remove)
    answer(page, clerk, QMessageBox.ButtonRole.AcceptRole)
    clerk.wait(lambda: len(cells(page.table)) == 1)
    assert ([entry.kind for entry in store.list_entries()], page.banner.tone) == (["list"], Tone.WARNING)
