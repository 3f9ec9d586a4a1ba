import time

import pytest
from PySide6.QtWidgets import QMessageBox

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.burning import isoburn
from neopack_core.steps.media.image_reader import open_image
from neopack_gui.burning.window import BurnWindow
from neopack_gui.theme import Tone
from support.media import Loaded, Tray, images, in_ledger, three_media


@pytest.fixture
def out(office):
    return three_media(office, "--iso").out


def test_a_disc_from_elsewhere_is_checked_and_windows_burner_is_offered_when_ours_fails(out, qtbot, clerk, monkeypatch):
    def opened(drive):
        qtbot.addWidget(window := BurnWindow(out, drive))
        window.show()
        clerk.wait(lambda: not window.worker.is_busy)
        return window

    def fail(address, image, progress):
        raise Refusal("drive", address, Message("burn.imapi_failed", drive=address, detail="0x80004005"))

    def burn_by_windows(image, letter, progress):
        Tray.write(tray, letter, image, progress)
        tray.blank, tray.root, tray.reload = None, lambda _: open_image(image), lambda _: None

    monkeypatch.setattr(isoburn, "program", lambda: None)
    window = opened(Loaded(images(out)[0]))
    assert (window.start.isEnabled(), "Check a burned disc" in window.banner.detail.text()) == (False, True)
    clerk.click(window.check)
    clerk.wait(lambda: not window.worker.is_busy)
    assert (window.banner.tone, window.media.current().volume.name) == (Tone.GOOD, "2026_2")

    monkeypatch.setattr(isoburn, "program", lambda: out)
    monkeypatch.setattr(isoburn, "run", burn_by_windows)
    (tray := Tray()).write = fail
    window = opened(tray)
    clerk.click(window.start)
    clerk.wait(lambda: window.findChildren(QMessageBox) and not window.worker.is_busy)
    assert tray.ejected == 0
    clerk.click(next(b for b in window.findChild(QMessageBox).buttons() if b.text() == "Burn with Windows"))
    clerk.wait(lambda: not window.worker.is_busy)
    assert (window.banner.tone, [len(medium.copies) for medium in in_ledger()[1]]) == (Tone.GOOD, [1, 1, 0])
    assert window.banner.detail.text().endswith("2026_3, and press “Burn with Windows”.")
    window.resize(900, 445)
    assert (window.width(), window.height()) == (900, 445)


def test_without_a_burner_windows_own_is_named_and_a_stop_leaves_it_burning(out, qtbot, clerk, monkeypatch):
    def burn_until_stopped(image, letter, progress):
        while True:
            progress.check()
            time.sleep(0.01)

    monkeypatch.setattr(isoburn, "program", lambda: out)
    monkeypatch.setattr(isoburn, "run", burn_until_stopped)
    qtbot.addWidget(window := BurnWindow(out, Loaded(None)))
    window.show()
    clerk.wait(lambda: not window.worker.is_busy)
    assert window.windows.text() in window.banner.detail.text()
    clerk.click(window.windows)
    clerk.click(window.stop)
    clerk.wait(lambda: not window.worker.is_busy)
    assert "let it finish" in window.banner.detail.text()
