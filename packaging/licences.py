"""Copies the licence of everything in the bundle into its licences/ folder."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|\bofl\b", re.IGNORECASE)
_ONLY_FOR_BUILDING = {
    "pip",
    "setuptools",
    "altgraph",
    "pefile",
    "pywin32-ctypes",
    "pyinstaller-hooks-contrib",
    "neopack",
}

# The texts that some packages name without including them.
_STANDARD_TEXTS = Path(__file__).with_name("licence-texts")


def gather(bundle: Path) -> None:
    folder, lines = bundle / "licences", []
    for found in sorted(metadata.distributions(), key=lambda found: found.name.lower()):
        if found.name.lower().replace("_", "-") in _ONLY_FOR_BUILDING:
            continue
        terms = _terms(found)
        if "AGPL" in terms or "Affero" in terms:
            sys.exit(f"{found.name} is under the AGPL, and cannot be bundled.")
        lines.append(f"{found.name} {found.version}: {terms}")
        target = folder / found.name
        target.mkdir(parents=True, exist_ok=True)
        # The package's own description names its authors, and often quotes its licence.
        (target / "METADATA.txt").write_text(found.read_text("METADATA") or found.read_text("PKG-INFO") or "", "utf-8")
        for file in found.files or ():
            if (
                _LICENCE_FILE.search(file.as_posix())
                and file.suffix not in (".py", ".pyc")
                and Path(str(file.locate())).is_file()
            ):
                shutil.copyfile(str(file.locate()), target / "-".join(file.parts[1:] or file.parts))
    python = [Path(sys.base_prefix, "LICENSE.txt"), Path(sysconfig.get_path("stdlib"), "LICENSE.txt")]
    shutil.copyfile(next(path for path in python if path.exists()), folder / "Python.txt")
    shutil.copytree(_STANDARD_TEXTS, folder, dirs_exist_ok=True)
    lines += _system_libraries(bundle, folder / "system")
    (folder / "INDEX.txt").write_text("\n".join([f"Python {sys.version.split()[0]}: PSF-2.0", *lines, ""]), "utf-8")


def _terms(found: metadata.Distribution) -> str:
    about = found.metadata
    classified = [
        text.rpartition(" :: ")[2] for text in about.get_all("Classifier") or () if text.startswith("License")
    ]
    stated = about.get_all("License-Expression") or classified or about.get_all("License") or ["see its folder"]
    return "; ".join(text.splitlines()[0] for text in stated if text)


def _system_libraries(bundle: Path, folder: Path) -> list[str]:
    """On Debian, PyInstaller copies the system's own libraries too. Each package says its terms in its copyright file."""
    if not shutil.which("dpkg-query"):
        return []
    names = [f"*/{path.name}" for path in (bundle / "_internal").glob("*.so*") if not path.is_symlink()]
    owners = subprocess.run(
        ["dpkg-query", "--search", *names], capture_output=True, encoding="utf-8", check=False
    ).stdout
    packages = sorted({line.partition(":")[0] for line in owners.splitlines()})
    folder.mkdir()
    for package in packages:
        if (terms := Path("/usr/share/doc", package, "copyright")).exists():
            shutil.copyfile(terms, folder / f"{package}.txt")
    return [f"{package}: see system/{package}.txt" for package in packages]
