"""What only Windows needs: the icon and version resources, the portable ZIP and the installer."""

import os
import shutil
import subprocess
from pathlib import Path

from neopack_resources import ROOT

_VERSION_RESOURCE = """VSVersionInfo(
    ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}),
    kids=[
        StringFileInfo([StringTable("041204B0", [
            StringStruct("ProductName", "neopack"),
            StringStruct("FileDescription", "neopack"),
            StringStruct("ProductVersion", "{version}"),
            StringStruct("FileVersion", "{version}"),
            StringStruct("LegalCopyright", "The neopack developers, MIT licence"),
        ])]),
        VarFileInfo([VarStruct("Translation", [0x0412, 1200])]),
    ],
)"""


def prepare(work: Path, version: str) -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    picture = QImage(256, 256, QImage.Format.Format_ARGB32)
    picture.fill(0)
    with QPainter(picture) as painter:
        QSvgRenderer(str(ROOT / "icons" / "neopack.svg")).render(painter)
    picture.save(str(work / "neopack.png"))
    with Image.open(work / "neopack.png") as icon:
        icon.save(work / "neopack.ico", sizes=[(size, size) for size in (16, 24, 32, 48, 256)])
    numbers = (*map(int, version.split(".")[:3]), 0)
    (work / "version.txt").write_text(_VERSION_RESOURCE.format(numbers=numbers, version=version), "utf-8")


def wrap(bundle: Path, work: Path, version: str) -> None:
    stem = bundle.with_name(f"neopack-{version}-windows")
    print(shutil.make_archive(str(stem), "zip", bundle.parent, bundle.name))
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if makensis is None:
        print("NSIS is not installed, so no installer was made.")
        return
    values = {"VERSION": version, "BUNDLE": bundle, "ICON": work / "neopack.ico", "OUT": f"{stem}-setup.exe"}
    script = Path(__file__).with_name("installer.nsi")
    subprocess.run(
        [makensis, "-V2", "-INPUTCHARSET", "UTF8", *(f"-D{k}={v}" for k, v in values.items()), script], check=True
    )
    print(values["OUT"])
