import zipfile

import pytest
from PySide6.QtWidgets import QMessageBox

from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from support.clerk import nameless_controls
from support.doctor import bare_pc, quick_steps  # noqa: F401
from support.media import Tray


@pytest.mark.usefixtures("bare_pc", "quick_steps")
def test_the_pc_is_tested_from_the_home_window_and_a_trial_is_burned_only_with_consent(
    open_home, clerk, monkeypatch, tmp_path
):
    def idle():
        clerk.wait(lambda: not window.worker.is_busy)

    tray = Tray()
    monkeypatch.setattr("neopack_gui.doctor_window.system_burner", lambda: tray)
    clerk.click((home := open_home()).doctor)
    window = home.opened
    idle()
    window.resize(900, 445)
    assert (window.banner.tone, window.lines.currentIndex().row()) == (Tone.WARNING, 0)
    assert (window.width(), window.height(), nameless_controls(window)) == (900, 445, [])
    for choice, discs in (("Cancel", 0), ("Burn", 1)):
        clerk.click(window.trial)
        idle()
        [box] = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
        clerk.click(next(button for button in box.buttons() if button.text() == choice))
        idle()
        assert len(tray.discs) == discs
    assert (window.banner.tone, "read back the same" in window.banner.headline.text()) == (Tone.GOOD, True)
    monkeypatch.setattr(dialogs, "choose_new_file", lambda *_: tmp_path / "support.zip")
    clerk.click(window.support)
    idle()
    with zipfile.ZipFile(tmp_path / "support.zip") as archive:
        assert b"good\ttrial" in archive.read("self-test.txt")
