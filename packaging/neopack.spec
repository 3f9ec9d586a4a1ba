# PyInstaller's description of the bundle: one folder with the command and the window. Run it through build.py.

import os
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.depend import bindepend
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

HERE, WORK = Path(SPECPATH), Path(os.environ["NEOPACK_BUILD"])

# Commands and converters are imported by name, and so are SQLAlchemy's dialects and their drivers.
BY_NAME = ("neopack_core", "neopack_gui", "fontTools.ttLib", "office2pdf", "uharfbuzz")
BY_NAME += ("sqlalchemy.dialects", "psycopg", "pymysql", "oracledb", "pycubrid", "sqlalchemy_cubrid")
WITH_DATA = ("neopack_resources", "pylopdf_fonts_ko", "pylopdf_fonts_zh_cn", "ziafont", "ziamath", "pikepdf", "rhwp")
# What no analysis can see: imports by name, and those of compiled modules.
UNSEEN = ["ziafont", "ziamath", "psycopg_binary._psycopg", "psycopg_binary.pq", "pyodbc", "getpass", "secrets"]
UNSEEN += ["cryptography.hazmat.primitives.kdf.pbkdf2"]
UNUSED = ("tkinter", "pytest", "mypy", "setuptools", "distutils", "pip", "aiohttp", "pydoc_data", "readline")
UNUSED += ("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtOpenGL", "PIL._avif", "lxml.objectify")
UNUSED += ("oracledb.plugins", "sqlalchemy_cubrid.alembic_impl")
# Qt's hooks bring every translation and plugin, also those for touch panels and for screens without a desktop.
UNUSED_PARTS = ("Qt6Quick", "Qt6Qml", "Qt6Pdf", "Qt6VirtualKeyboard", "opengl32sw", "libqgtk3", "qtuiotouch", "qvnc")
UNUSED_PARTS += ("Qt6EglF", "qeglfs", "qlinuxfb", "qvkkhr", "qminimal", "qevdev", "Qt6Network", "qdirect2d")
UNUSED_PARTS += ("NotoSerifSC",)


def is_wanted(module):
    return not module.startswith(UNUSED)


def is_used(entry):
    name = Path(entry[0])
    if name.suffix == ".qm":
        return name.stem in ("qtbase_ko", "qtbase_zh_CN")
    return not any(part in name.name for part in UNUSED_PARTS)


def needed(binaries):
    """Without the unused parts, and on Linux without the system libraries that only they had brought in."""
    kept = list(filter(is_used, binaries))
    if sys.platform != "linux":
        return kept
    loose = {entry[0]: entry for entry in kept if entry[0].startswith("lib") and "/" not in entry[0]}
    wanted = [entry for entry in kept if entry[0] not in loose or "libpython" in entry[0]]
    for entry in wanted:  # which grows
        if entry[2] != "SYMLINK":
            wanted += (loose.pop(name) for name, _ in bindepend.get_imports(entry[1]) if name in loose)
    return list(dict.fromkeys(wanted))


analysis = Analysis(
    [str(HERE / "entry.py")],
    hiddenimports=[module for package in BY_NAME for module in collect_submodules(package, is_wanted)] + UNSEEN,
    datas=[found for package in WITH_DATA for found in collect_data_files(package)]
    # For the version numbers in a support file.
    + [(str(d._path / "METADATA"), d._path.name) for d in metadata.distributions() if (d._path / "METADATA").exists()],
    excludes=list(UNUSED),
)
archive = PYZ(analysis.pure)
windows = {"icon": str(WORK / "neopack.ico"), "version": str(WORK / "version.txt")} if sys.platform == "win32" else {}
# Each program holds all the Python code. Only Windows needs two, and elsewhere slim.py links the window's name.
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False, **windows)
    for name, console in (("neopack", True), ("neopack-gui", False))
    if console or sys.platform == "win32"
]
COLLECT(*programs, needed(analysis.binaries), filter(is_used, analysis.datas), name="neopack", upx=False)
