"""Kinds of file that have a page of their own. To add one, add a line to ``FILE_PAGES``."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources.abc import Traversable
from typing import Any

from neopack_core.formats.archive_messages.viewing import is_message_file
from neopack_core.formats.siard.recognise import is_siard
from neopack_gui.correspondence.message_view import MessageView
from neopack_gui.datasets.siard_view import SiardView


@dataclass(frozen=True, slots=True)
class FilePage:
    """``takes`` is asked in the background. ``make`` gives a widget with ``open_path(file)``."""

    takes: Callable[[Traversable], bool]
    make: Callable[[], Any]


FILE_PAGES = (
    FilePage(is_message_file, MessageView),
    FilePage(is_siard, SiardView),
)


def page_for(file: Traversable) -> FilePage | None:
    return next((page for page in FILE_PAGES if page.takes(file)), None)
