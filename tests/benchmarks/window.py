"""The longest stall of the event loop at each step with 100,000 records, and how soon Cancel takes effect."""

import os
import sys
import time

from measure import add_documents, scratch_office

STALL_SECONDS, CANCEL_SECONDS = 0.1, 1.0
# Shown but not judged: the library holds the interpreter while it validates a key, however few the records.
KEYS = "opening the keys"


class Watch:
    """Runs the real event loop, in which a timer notes the gaps between its ticks."""

    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        self.stalls, self._step, self._last = {}, "", 0.0
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)
        self._timer.start()

    def _tick(self):
        now = time.perf_counter()
        self.stalls[self._step] = max(self.stalls[self._step], now - self._last)
        self._last = now
        if now > self._earliest and self._until():
            self._loop.quit()

    def during(self, step, action, until=lambda: True, at_least=0.05):
        from PySide6.QtCore import QEventLoop, QTimer

        self.stalls.setdefault(step, 0.0)
        self._step, self._until, self._loop = step, until, QEventLoop()
        self._last = started = time.perf_counter()
        self._earliest = started + at_least
        QTimer.singleShot(0, action)
        self._loop.exec()
        return time.perf_counter() - started


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from neopack_core.model.remembered import Preferences
    from neopack_core.model.settings import load_settings
    from neopack_gui.application import start_application
    from neopack_gui.transfer.state import TransferState
    from neopack_gui.transfer.wizard import TransferWizard

    with scratch_office() as office:
        add_documents(office, int(sys.argv[1]) if sys.argv[1:] else 100_000, 5_000)
        office.rows.clear()
        _application = start_application()
        choices = Preferences(year=2026, copies=False, images=False, output_parent=str(office.out))
        wizard = TransferWizard(TransferState(load_settings(office.settings), choices, sources=[office.register]))
        wizard.show()
        watch, pick, build = Watch(), wizard.pick, wizard.build
        watch.during("opening", lambda: None, at_least=0.5)

        def go_on(step):
            watch.during(step, wizard.next, lambda: wizard.currentPage().isComplete())

        go_on("loading")
        go_on("loading")
        bar = pick.tree.verticalScrollBar()
        for number in range(20):
            watch.during("scrolling", lambda n=number: pick.tree.expand(pick.records.index(n * 200, 0)))
            watch.during("scrolling", lambda: bar.setValue(bar.maximum()))
        assert pick.records.rowCount() == len(wizard.state.picking.shelves)
        for words in ("점검", "보고 99", "없는 말", ""):
            watch.during("searching", lambda words=words: pick.search.setText(words), pick.isComplete, at_least=0.6)
        for button in (pick.pick_none, pick.pick_all):
            watch.during("ticking all", button.click, lambda: not pick.worker.is_busy, at_least=0.3)
        if wizard.assumed.is_needed():
            go_on("checking")
        for step in ("checking", KEYS, "planning"):
            go_on(step)
        watch.during("building", wizard.next, at_least=20)
        assert build.worker.is_busy, "too few records to cancel"
        cancel = watch.during("building", build.stop.click, lambda: not build.worker.is_busy)
        watch.during("building", build.resume.click, lambda: not build.worker.is_busy)
        assert wizard.currentPage() is wizard.summary, build.banner.headline.text()
        wizard.done(0)
    del watch.stalls["opening"]
    print("window:", ", ".join(f"{step} {stall * 1000:.0f} ms" for step, stall in watch.stalls.items()))
    print(f"  Cancel took effect in {cancel:.2f} s")
    return max(stall for step, stall in watch.stalls.items() if step != KEYS) > STALL_SECONDS or cancel > CANCEL_SECONDS


if __name__ == "__main__":
    sys.exit(main())
