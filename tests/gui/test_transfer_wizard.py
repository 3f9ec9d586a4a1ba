import threading
import zipfile

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QRawFont
from PySide6.QtWidgets import QApplication, QWizard

from neopack_core.formats.neo import payload
from neopack_core.jobs.browse.details import details_of
from neopack_core.plumbing import clock
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import set_language
from neopack_core.plumbing.progress import Progress
from neopack_gui.theme import Tone
from support import archivist
from support.clerk import nameless_controls
from support.office import neopack, record_id


def test_a_new_clerk_gets_from_the_first_page_to_verified_output(sample_office, open_home, clerk, monkeypatch):
    office, home = sample_office, open_home()
    clerk.click(home.tiles["transfer"])
    clerk.wait(lambda: home.opened)
    wizard = home.opened
    clerk.next(wizard)
    assert wizard.currentPage() is wizard.agency
    assert "Agency code" in wizard.agency.banner.headline.text()
    for field, text in zip(
        wizard.agency.fields.values(), ("1234567", "가람시청", "총무과", "주무관", "김기록"), strict=True
    ):
        clerk.enter(field, text)
    clerk.next(wizard)

    assert not clerk.forward(wizard).isEnabled()
    clerk.drop(wizard.sources, office.register)
    assert not clerk.forward(wizard).isEnabled(), "Next must wait for the whole source"
    assert "10 of 10" in clerk.go_to(wizard, wizard.pick).totals.text()

    clerk.go_to(wizard, wizard.keys)
    clerk.enter(wizard.keys.agency.path, office.directory / "keys" / "agency.p12")
    clerk.enter(wizard.keys.system.path, office.directory / "keys" / "system.p12")
    media = clerk.go_to(wizard, wizard.media)
    assert "Expires on" in wizard.keys.agency.status.detail.text()
    media.chooser.medium.setCurrentIndex(media.chooser.medium.count() - 1)
    clerk.enter(media.chooser.size_field, "600KB")
    clerk.enter(media.out, office.out)
    clerk.wait(media.isComplete)
    planned = [medium.size_bytes for medium in wizard.state.plan.media]
    assert media.media.topLevelItemCount() == len(planned) > 1

    done = clerk.go_to(wizard, wizard.summary)
    assert [figure.text() for figure in (done.picked, done.packed, done.left_out)] == ["10", "10", "0"]
    assert "All 13 packages" in done.banner.headline.text()
    archivist.receive(office.out, year=clock.now().year)
    assert [archivist.size_of(split) for split in office.splits] == planned
    assert neopack("verify", office.out).status == 0
    opened = []
    monkeypatch.setattr("neopack_gui.widgets.dialogs.reveal", opened.append)
    clerk.click(done.open_folder)
    assert opened == [office.splits[0].parent]

    clerk.click(wizard.button(QWizard.FinishButton))
    clerk.click(home.tiles["transfer"])
    clerk.wait(lambda: home.opened)
    assert home.opened.agency.fields["sender.name"].text() == "김기록"


@pytest.mark.parametrize("language", ["ko", "en"])
def test_every_page_of_the_practice_run_fits_a_small_screen_and_can_be_read_aloud(open_home, clerk, language):
    set_language(language)
    home = open_home()
    assert nameless_controls(home) == []
    clerk.click(home.tiles["practice"])
    clerk.wait(lambda: home.opened)
    wizard = home.opened
    for page in wizard.steps():
        if page is not wizard.build and page.is_needed():
            clerk.go_to(wizard, page)
            QApplication.processEvents()
            assert nameless_controls(wizard) == []
            # 1366×768 at 150%, less the task bar and the title bar
            assert wizard.minimumWidth() <= 900 and wizard.minimumHeight() <= 445, (page.name, wizard.minimumSize())
    assert len(wizard.state.report.splits) >= 2
    assert not (data_directory() / "settings.toml").exists()


def test_korean_needs_no_font_of_the_system(application):
    assert "Noto Sans KR" in application.font().families()
    assert QRawFont.fromFont(application.font()).supportsCharacter(ord("똠"))


def test_the_language_is_switched_and_remembered(open_home, clerk):
    home = open_home()
    home.language.setCurrentIndex(home.language.findData("ko"))
    clerk.wait(lambda: home.tiles["transfer"].accessibleName() == "기록물 이관")
    assert '"language": "ko"' in (data_directory() / "preferences.json").read_text(encoding="utf-8")


def test_search_filters_and_ticks_survive_back_and_next(office, open_wizard, clerk, qtbot):
    wizard = open_wizard(office.add().add(제목="하천 <b>정비").add(folder=2, 보존기간="30년"))
    page = clerk.go_to(wizard, wizard.pick)
    clerk.enter(page.search, "정비")
    qtbot.keyClick(page.search, Qt.Key_Return)
    assert wizard.currentPage() is page
    assert page.records.rowCount() == page.records.rowCount(page.records.index(0, 0)) == 1
    page.tree.setCurrentIndex(page.records.index(0, 0, page.records.index(0, 0)))
    assert page.pane.toPlainText().startswith("하천 <b>정비\n" + record_id(2))
    qtbot.keyClick(page.tree, Qt.Key_Space)
    assert "2 of 3" in page.totals.text()

    page.search.clear()
    qtbot.keyClick(page.retention, Qt.Key_Down)
    clerk.click(page.pick_none)
    clerk.back(wizard)
    clerk.go_to(wizard, wizard.findings)
    assert wizard.state.review.picked == (record_id(1),)


def test_errors_hold_the_wizard_until_they_are_mended_or_left_out(office, open_wizard, clerk):
    wizard = open_wizard(office.add().add(본문="없는 파일.txt"))
    page = clerk.go_to(wizard, wizard.findings)
    assert not page.isComplete()
    assert "없는 파일.txt" in page.findings.explanation.headline.text()
    assert "What to do" in page.findings.explanation.detail.text()
    assert "row 3, 본문" in page.findings.explanation.detail.text()
    clerk.click(page.skip)
    assert page.isComplete()
    office.file("없는 파일.txt", b"found")
    clerk.click(page.again)
    clerk.wait(page.isComplete)
    assert wizard.state.review.ready == 2


def test_a_package_too_big_for_the_medium_is_explained(office, open_wizard, clerk):
    wizard = open_wizard(office.add().add(size=90_000, 제목="큰 도면"))
    page = clerk.go_to(wizard, wizard.media)
    page.chooser.medium.setCurrentIndex(page.chooser.medium.count() - 1)
    clerk.enter(page.chooser.size_field, "100KB")
    clerk.wait(lambda: page.banner.tone is Tone.ERROR)
    assert "큰 도면" in page.banner.headline.text()
    assert not page.isComplete()
    clerk.click(page.skip)
    done = clerk.go_to(wizard, wizard.summary)
    assert [figure.text() for figure in (done.picked, done.packed, done.left_out)] == ["2", "1", "1"]


def test_cancel_stops_the_build_and_continue_finishes_it(office, open_wizard, clerk, monkeypatch):
    wizard = open_wizard(office.add().add())
    reached, release, real = threading.Event(), threading.Event(), payload.encode_file

    def slowly(content):
        reached.set()
        release.wait()
        return real(content)

    monkeypatch.setattr(payload, "encode_file", slowly)
    clerk.go_to(wizard, wizard.media)
    try:
        clerk.next(wizard)
        clerk.wait(reached.is_set)
        clerk.click(wizard.button(QWizard.CancelButton))
    finally:
        release.set()
    clerk.wait(wizard.build.resume.isVisible)
    assert neopack("verify", wizard.state.out).status == 1
    assert list(office.out.rglob("*.neopack-part")) == []
    clerk.click(wizard.build.resume)
    clerk.wait(lambda: wizard.currentPage() is wizard.summary)
    assert neopack("verify", wizard.state.out).status == 0


def test_a_file_that_changed_leads_back_to_the_findings(office, open_wizard, clerk):
    wizard = open_wizard(office.add().add())
    clerk.go_to(wizard, wizard.media)
    office.file("files/문서1.txt", b"changed")
    clerk.next(wizard)
    clerk.wait(wizard.build.change.isVisible)
    assert wizard.build.findings.table.current().code == "file-changed"
    clerk.click(wizard.build.change)
    assert wizard.currentPage() is wizard.findings
    assert clerk.go_to(wizard, wizard.summary).packed.text() == "2"


def test_folders_beyond_the_first_are_reached_by_scrolling_and_ticked_with_the_rest(
    office, open_wizard, clerk, monkeypatch
):
    monkeypatch.setattr("neopack_gui.transfer.record_tree._FOLDERS_AT_ONCE", 30)
    for number in range(1, 101):
        office.add(folder=number)
    wizard = open_wizard(office)
    page = clerk.go_to(wizard, wizard.pick)
    assert page.records.rowCount() < 100
    clerk.click(page.pick_none)
    assert wizard.state.picking.records == 0
    clerk.wait(lambda: page.tree.scrollToBottom() or page.records.rowCount() == 100)


def test_records_are_previewed_before_and_after_building_and_go_on_to_the_burner(office, open_wizard, clerk):
    wizard = open_wizard(office.add(제목="미리 볼 문서"))
    for page, copies in ((wizard.pick, 0), (wizard.media, 1), (wizard.summary, 1)):
        clerk.click(clerk.go_to(wizard, page).view)
        viewer = page.viewer
        clerk.wait(lambda viewer=viewer: viewer.shelf.roots)
        (hit,) = viewer.shelf.search("미리 볼", Progress())
        (pair,) = details_of(viewer.shelf, hit, wizard.state.settings, Progress()).pairs
        assert (pair.copy is not None) == copies
        viewer.reject()
    assert [image.name for image in wizard.state.out.glob("images/*")] == [f"{clock.now().year}_1.iso"]
    clerk.click(wizard.summary.burn)
    clerk.wait(lambda: wizard.handover.opened.media.rows.values)
    wizard.handover.opened.reject()
    assert wizard.isVisible()


def test_a_document_without_a_copy_is_named_before_anything_is_written(office, open_wizard, clerk):
    wizard = open_wizard(office.add(본문=office.file("도면.dwg", b"AC1027" + bytes(50))))
    page = clerk.go_to(wizard, wizard.media)
    assert "도면.dwg" in page.notes.table.current().component.name
    assert page.tabs.count() == 2
    clerk.click(page.copies)
    clerk.wait(lambda: page.isComplete() and page.tabs.count() == 1)


@pytest.mark.parametrize("language", ["ko", "en"])
def test_every_tile_opens_its_window_in_the_chosen_language(open_home, clerk, language):
    set_language(language)
    home = open_home()
    for name in home.tiles.keys() - {"practice"}:
        clerk.click(home.tiles[name])
        clerk.wait(lambda: home.opened)
        assert home.opened.windowTitle() == f"{home.tiles[name].accessibleName()} - neopack"
        assert nameless_controls(home.opened) == []
        home.opened.done(0)


def test_a_dropped_package_opens_in_the_viewer_and_the_support_file_is_saved(office, open_home, clerk, monkeypatch):
    home = open_home()
    monkeypatch.setattr("neopack_gui.widgets.dialogs.choose_new_file", lambda *_: office.directory / "support.zip")
    home.support.trigger()
    clerk.wait(lambda: home.banner.tone is Tone.GOOD)
    assert "versions.txt" in zipfile.ZipFile(office.directory / "support.zip").namelist()
    clerk.drop(home, office.add().packed().packages("DET")[0])
    clerk.wait(lambda: home.opened and home.opened.page.details)
    assert home.opened.page.heading.text() == "문서 1"
