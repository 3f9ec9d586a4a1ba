"""The ``neopack-gui`` command. Imports Qt only once it knows that Qt can start."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from neopack_core.model.remembered import recall_preferences
from neopack_core.plumbing.messages import LANGUAGES, set_language, tr
from neopack_gui.system_libraries import why_qt_cannot_start


def main(argv: Sequence[str] | None = None) -> int:
    set_language(os.environ.get("NEOPACK_LANG") or recall_preferences().language)
    parser = argparse.ArgumentParser(prog="neopack-gui", description=tr("cli.about"))
    parser.add_argument("path", metavar="PATH", type=Path, nargs="?", help=tr("home.path_option"))
    parser.add_argument("--demo", action="store_true", help=tr("home.demo_option"))
    parser.add_argument("--lang", choices=LANGUAGES, help=tr("cli.lang"))
    parser.add_argument("--snapshot", metavar="FILE.png", type=Path, help=tr("home.snapshot_option"))
    arguments = parser.parse_args(argv)
    if arguments.lang:
        set_language(arguments.lang)
    if obstacle := why_qt_cannot_start():
        print(obstacle, file=sys.stderr)
        return 2

    from neopack_gui.application import snapshot_and_quit, start_application
    from neopack_gui.home import HomeWindow

    application = start_application()
    home = HomeWindow()
    home.show()
    if arguments.demo:
        home.practise()
    elif arguments.path:
        home.open_paths([arguments.path])
    if arguments.snapshot:
        snapshot_and_quit(home, arguments.snapshot)
    return application.exec()
