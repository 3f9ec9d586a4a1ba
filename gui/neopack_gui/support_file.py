"""Saves the support file where the clerk says."""

from PySide6.QtWidgets import QWidget

from neopack_core.plumbing.log import save_support_file
from neopack_core.plumbing.messages import tr
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.worker import Worker


def offer_support_file(parent: QWidget, worker: Worker, banner: Banner) -> None:
    if path := dialogs.choose_new_file(parent, tr("home.support"), "neopack-support.zip", "ZIP (*.zip)"):
        worker.start(
            lambda _: save_support_file(path),
            lambda _: banner.say(Tone.GOOD, tr("mending.saved", path=path), tr("home.support_note")),
        )
