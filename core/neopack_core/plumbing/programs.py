"""The one place where another program is started, so that it loads its own libraries and not the bundle's.

PyInstaller points the library search at the bundle: on Linux through LD_LIBRARY_PATH, on Windows through
SetDllDirectory, and its hooks add the bundle to PATH and to Qt's variables. A child inherits all of these. neopack's
own workers need them, and so are not started from here.
"""

import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from neopack_core.plumbing.progress import Progress

Command = Sequence[str | Path]

_LOOK_EVERY_SECONDS = 0.2
_starting = threading.Lock()


def start(command: Command, *, env: Mapping[str, str] | None = None, **options: Any) -> "subprocess.Popen[Any]":
    """As ``subprocess.Popen``, with no input and no console window. ``env`` is added to the environment."""
    options.setdefault("stdin", subprocess.DEVNULL)
    options["creationflags"] = options.get("creationflags", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with _system_libraries():
        return subprocess.Popen(command, env=environment() | dict(env or {}), **options)


def run(
    command: Command, *, timeout: float | None = None, progress: Progress | None = None, **options: Any
) -> "subprocess.CompletedProcess[Any]":
    """``start``, then waits. A cancel ends the program, and so does ``timeout``, with ``subprocess.TimeoutExpired``."""
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    with start(command, **options) as process:
        try:
            while time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    said, complained = process.communicate(timeout=_LOOK_EVERY_SECONDS)
                    return subprocess.CompletedProcess(process.args, process.returncode, said, complained)
                if progress:
                    progress.check()
            raise subprocess.TimeoutExpired(process.args, timeout or 0)
        except BaseException:
            process.kill()
            raise


def program_directory() -> Path | None:
    """The folder that holds neopack's own programs, if this is the bundle."""
    return Path(sys.executable).parent if _bundle() else None


def open_with_system(path: Path) -> None:
    """Opens a folder or a document as a double click would."""
    if sys.platform == "win32":
        with _system_libraries():
            os.startfile(plain_path(path))
    else:
        opener = start(["open" if sys.platform == "darwin" else "xdg-open", path.absolute()], start_new_session=True)
        threading.Thread(target=opener.wait, daemon=True).start()


def plain_path(path: Path) -> str:
    """Without the prefix of ``files.long_path``, which many of Windows' programs do not understand."""
    return str(path).replace("\\\\?\\UNC\\", "\\\\").removeprefix("\\\\?\\")


def environment() -> dict[str, str]:
    """This process's, without what the bundle added to it."""
    variables = dict(os.environ)
    if (bundle := _bundle()) is None:
        return variables
    if (original := variables.pop("LD_LIBRARY_PATH_ORIG", None)) is not None:
        variables["LD_LIBRARY_PATH"] = original
    for name, value in list(variables.items()):
        parts = value.split(os.pathsep)
        kept = [part for part in parts if not Path(part).is_relative_to(bundle)]
        if name.startswith("_PYI_") or not kept:
            del variables[name]
        elif kept != parts:
            variables[name] = os.pathsep.join(kept)
    return variables


def _bundle() -> str | None:
    return getattr(sys, "_MEIPASS", None)


@contextmanager
def _system_libraries() -> Iterator[None]:
    """Windows hands the DLL directory on when a process is created, so it is cleared for just that moment."""
    if sys.platform == "win32" and (bundle := _bundle()):
        import ctypes

        # Other threads may import meanwhile. A directory that is added in this way is not inherited.
        with _starting, os.add_dll_directory(bundle):
            ctypes.windll.kernel32.SetDllDirectoryW(None)
            try:
                yield
            finally:
                ctypes.windll.kernel32.SetDllDirectoryW(bundle)
    else:
        yield
