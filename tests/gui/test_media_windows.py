import shutil
import threading
from dataclasses import replace

import pypdfium2
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QMessageBox
from zxingcpp import QRCode, read_barcodes

from neopack_core.plumbing.progress import Progress
from neopack_gui.burning.printing import print_pdf
from neopack_gui.burning.window import BurnWindow
from neopack_gui.theme import Tone
from neopack_gui.verify_window import VerifyWindow
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from support.clerk import nameless_controls
from support.media import BLANK, Tray, extracted, flip, images, in_ledger, three_media
from support.office import Office, neopack, text_of_size


@pytest.fixture(scope="module")
def imaged_once(tmp_path_factory, key_directory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        return three_media(Office(tmp_path_factory.mktemp("imaged") / "office", key_directory), "--iso").out


@pytest.fixture
def out(imaged_once, tmp_path):
    return shutil.copytree(imaged_once, tmp_path / "out")


@pytest.fixture
def shown(qtbot, clerk):
    def show(window):
        qtbot.addWidget(window)
        window.show()
        clerk.wait(lambda: not window.worker.is_busy)
        return window

    return show


@pytest.fixture
def press(clerk):
    """Waits for the work that the button starts."""

    def press_(window, button):
        clerk.click(button)
        clerk.wait(lambda: not window.worker.is_busy)

    return press_


def states(window):
    model = window.media.model()
    return [model.index(row, model.columnCount() - 1).data() for row in range(model.rowCount())]


def answer(window, clerk, text):
    clerk.wait(lambda: [box for box in window.findChildren(QMessageBox) if box.isVisible()])
    [box] = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
    clerk.click(next(button for button in box.buttons() if button.text() == text))
    clerk.wait(lambda: not window.worker.is_busy)


def fits_a_small_screen(window):
    window.resize(900, 445)
    return (window.width(), window.height(), nameless_controls(window)) == (900, 445, [])


def test_a_failed_disc_is_redone_after_a_restart_and_every_disc_reaches_the_ledger(office, shown, press):
    out, tray = three_media(office).out, Tray(faulty=[2])
    window = shown(BurnWindow(out, tray))
    press(window, window.start)
    assert "Put in a blank disc for 2026_2" in window.banner.detail.text()
    press(window, window.start)
    assert (window.banner.tone, fits_a_small_screen(window)) == (Tone.ERROR, True)
    window.reject()

    window = shown(BurnWindow(out, tray))
    assert states(window) == ["Discs verified: 1", "The last disc failed", "Not burned or copied yet"]
    press(window, window.start)
    press(window, window.start)
    assert "Every disc is done" in window.banner.detail.text()
    press(window, window.twice)
    press(window, window.start)
    assert [name[-1] for name, _ in tray.discs] == list("12231")
    assert [(len(medium.copies), len(medium.image_sha256)) for medium in in_ledger()[1]] == [(2, 64), (1, 64), (1, 64)]
    assert "second copy of 2026_2" in shown(BurnWindow(out, tray)).banner.headline.text()


def test_a_rewritable_disc_is_burned_only_if_the_clerk_insists(out, shown, press, clerk):
    window = shown(BurnWindow(out, tray := Tray(replace(BLANK, is_rewritable=True))))
    for choice, discs in (("Cancel", 0), ("Burn it anyway", 1)):
        press(window, window.start)
        answer(window, clerk, choice)
        assert len(tray.discs) == discs


def test_escape_during_a_burn_asks_first_and_the_stopped_disc_counts_as_failed(out, shown, clerk, qtbot):
    tray, is_burning = Tray(), threading.Event()

    def write(address, image, progress):
        is_burning.set()
        while not threading.Event().wait(0.01):
            progress.check()

    tray.write = write
    window = shown(BurnWindow(out, tray))
    clerk.click(window.start)
    clerk.wait(is_burning.is_set)
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    answer(window, clerk, window.stop.text())
    assert (window.isVisible(), states(window)[0]) == (True, "The last disc failed")


def test_without_a_drive_the_images_and_a_stick_are_offered(out, shown, press, clerk, monkeypatch, tmp_path):
    tray, revealed = Tray(), []
    tray.drives = list
    monkeypatch.setattr(dialogs, "reveal", revealed.append)
    shutil.rmtree(out / "images")
    window = shown(BurnWindow(out, tray))
    assert (window.banner.tone, window.start.isEnabled()) == (Tone.WARNING, False)
    press(window, window.images)
    assert ([path.name for path in revealed], len(images(out))) == (["images"], 3)
    (stick := tmp_path / "stick").mkdir()
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: stick)
    window.copy.menu().actions()[1].trigger()
    clerk.wait(lambda: not window.worker.is_busy)
    assert (states(window), neopack("verify", stick).status) == (["Copies verified: 1"] * 3, 0)


def test_a_folder_that_is_no_output_says_so(shown, tmp_path):
    window = shown(BurnWindow(tmp_path, Tray()))
    assert (window.banner.tone, window.start.isEnabled(), window.papers.isEnabled()) == (Tone.ERROR, False, False)


def test_a_label_is_printed_at_its_true_size(out, tmp_path):
    def codes(path, number):
        with pypdfium2.PdfDocument(path) as document:
            found = read_barcodes(document[number].render(scale=2).to_pil(), QRCode)
        return sorted((code.position.top_left.y, code.position.top_left.x, code.text) for code in found)

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setFromTo(2, 2)
    print_pdf(out / "handover" / "labels.pdf", printer, Progress())
    printed, wanted = codes(tmp_path / "printed.pdf", 0), codes(out / "handover" / "labels.pdf", 1)
    assert (len(printed), printed) == (2, [pytest.approx(code, abs=3) for code in wanted])


def test_a_set_is_verified_one_disc_after_another(out, shown, press, clerk, tmp_path, monkeypatch):
    drive, window = tmp_path / "D", shown(VerifyWindow())
    monkeypatch.setattr("os.path.ismount", lambda path: path == drive)
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: drive)

    def check(number, button, *, damaged=False):
        shutil.rmtree(drive, ignore_errors=True)
        extracted(images(out)[number - 1], drive)
        if damaged:
            flip(next(drive.rglob("DET*.neo")))
        press(window, button)
        return window.banner.tone, states(window)

    assert check(1, window.folder) == (Tone.INFO, ["Passed", "Not seen", "Not seen"])
    assert window.focusWidget() is window.next
    assert check(3, window.next) == (Tone.INFO, ["Passed", "Not seen", "Passed"])
    assert check(2, window.next, damaged=True) == (Tone.ERROR, ["Passed", "Failed", "Passed"])
    assert fits_a_small_screen(window)
    assert check(2, window.next) == (Tone.GOOD, ["Passed"] * 3)
    assert not window.next.isVisible()


def test_media_that_are_dropped_together_are_taken_for_the_whole_set(out, shown, clerk):
    window = shown(VerifyWindow())
    clerk.drop(window, *images(out)[:2])
    clerk.wait(lambda: not window.worker.is_busy)
    assert (window.banner.tone, states(window)) == (Tone.ERROR, ["Passed", "Passed", "Not seen"])
    clerk.click(window.restart)
    window.verify(out)
    clerk.wait(lambda: not window.worker.is_busy)
    assert (window.banner.tone, states(window)) == (Tone.GOOD, ["Passed"] * 3)


def test_the_viewer_shows_a_record_inside_an_image(out, qtbot, clerk):
    qtbot.addWidget(viewer := ViewerWindow())
    viewer.show()
    viewer.open_path(images(out)[0])

    def open_record():
        viewer.tree.expandAll()
        index = viewer.model.index(0, 0)
        while index.isValid() and "문서" not in index.data():
            index = viewer.tree.indexBelow(index)
        viewer.tree.setCurrentIndex(index)
        return index.isValid()

    clerk.wait(open_record)
    clerk.wait(lambda: viewer.page.content.original.text.toPlainText())
    serial = int(viewer.page.heading.text()[-1])
    assert viewer.page.content.original.text.toPlainText()[:100] == text_of_size(70_000, serial).decode()[:100]
    viewer.reject()
