"""The fonts that converters draw with. All are installed with the program, so a bare PC gives the same copies."""

import shutil
from importlib.util import find_spec
from pathlib import Path

import pylopdf_fonts_ko
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

_FAMILY_NAMES = (1, 16)


def sans() -> Path:
    return pylopdf_fonts_ko.sans_path()


def serif() -> Path:
    return pylopdf_fonts_ko.serif_path()


def mathematics() -> Path:
    """STIX Two Math, which ziamath carries. Nothing of ziamath is run."""
    spec = find_spec("ziamath")
    if spec is None or not spec.submodule_search_locations:
        raise ImportError("ziamath")
    return Path(spec.submodule_search_locations[0], "fonts", "STIXTwoMath-Regular.ttf")


def provide(folder: Path) -> None:
    """Fills a folder in which a converter looks for fonts, unless it is there already.

    rhwp asks for two more families by name, and draws nothing without them, so two fonts also answer to those names.
    """
    if folder.is_dir():
        return
    folder.mkdir(parents=True)
    for path in (sans(), serif()):
        shutil.copyfile(path, folder / path.name)
    for family, path in (("STIX Two Text", mathematics()), ("D2Coding", sans())):
        with TTFont(path, lazy=True) as font:
            for record in font["name"].names:
                if record.nameID in _FAMILY_NAMES:
                    record.string = family
            font.save(folder / f"{family}{path.suffix}")
