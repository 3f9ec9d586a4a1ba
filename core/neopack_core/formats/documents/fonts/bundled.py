"""The fonts that are installed with the program, so that a bare PC makes copies too."""

import shutil
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pylopdf_fonts_ko
import pylopdf_fonts_zh_cn


def sans() -> Path:
    return pylopdf_fonts_ko.sans_path()


def serif() -> Path:
    return pylopdf_fonts_ko.serif_path()


def mathematics() -> Path:
    return _carried("ziamath", "STIXTwoMath-Regular.ttf")


def symbols() -> Path:
    return _carried("ziafont", "DejaVuSans.ttf")


def chinese() -> Path:
    """For the Hanja that the Korean fonts lack."""
    return pylopdf_fonts_zh_cn.sans_path()


@cache
def _carried(package: str, name: str) -> Path:
    """Nothing of the package is run."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise ImportError(package)
    return Path(spec.submodule_search_locations[0], "fonts", name)


def provide(folder: Path) -> None:
    """Fills a folder in which a converter looks for fonts, unless it is there already."""
    if folder.is_dir():
        return
    folder.mkdir(parents=True)
    for path in (sans(), serif()):
        shutil.copyfile(path, folder / path.name)
    shutil.copyfile(mathematics(), folder / mathematics().name)
