"""Windows' own image burner, for when neopack's use of IMAPI2 fails."""

import os
import sys
import time
from pathlib import Path

from neopack_core.plumbing import programs
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_LONGEST_PATH = 259


def program() -> Path | None:
    path = Path(os.environ.get("SYSTEMROOT", "C:\\Windows"), "System32", "isoburn.exe")
    return path if sys.platform == "win32" and path.is_file() else None


def require() -> Path:
    if (path := program()) is None:
        raise Refusal("no-burner", "isoburn.exe", Message("burn.no_isoburn"))
    return path


def run(image: Path, letter: str, progress: Progress) -> None:
    """Returns when the clerk has closed its window. Its exit status is not documented, so only the disc can tell.

    A cancel stops the waiting and leaves it running, since to end it would spoil the disc.
    """
    name = programs.plain_path(image)
    if len(name) > _LONGEST_PATH:
        raise Refusal("name-too-long", image, Message("burn.isoburn_path", path=name))
    progress.start(Message("burn.windows_burning", name=image.stem))
    process = programs.start([require(), "/Q", letter, name])
    while process.poll() is None:
        progress.check()
        time.sleep(0.2)
