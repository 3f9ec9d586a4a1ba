"""Opens the viewer over a page of the wizard."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from neopack_gui.viewer.window import ViewerWindow


def view_over(page: QWidget) -> ViewerWindow:
    """Modal, so that the records cannot change under it."""
    viewer = ViewerWindow(page.window())
    viewer.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    viewer.open()
    return viewer
