"""Builds dist/neopack/ from pinned versions, and tests it. On Windows, also the portable ZIP and the installer.

python packaging/build.py           in an environment of its own, made under build/
python packaging/build.py --here    in this environment, which must have neopack and requirements.txt installed
"""

import os
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent
WORK, DIST = PROJECT / "build" / sys.platform, Path(os.environ.get("NEOPACK_DIST") or PROJECT / "dist")
BUNDLE = DIST / "neopack"
MOST_BYTES = 400_000_000


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def in_pinned_environment() -> None:
    """Whatever else is installed here would be found by PyInstaller, and end up in the bundle."""
    environment = WORK / "venv"
    python = environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    venv.create(environment, clear=True, with_pip=True, symlinks=sys.platform != "win32")
    pip = (python, "-m", "pip", "--disable-pip-version-check")
    run(*pip, "install", "--quiet", "--no-compile", "--no-deps", "--requirement", HERE / "requirements.txt", PROJECT)
    run(*pip, "check")  # fails if the pins no longer cover what pyproject.toml asks for
    run(python, __file__, "--here")


def build() -> None:
    import licences
    import slim
    import smoke_test
    import windows

    version = metadata.version("neopack")
    WORK.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        windows.prepare(WORK, version)
    os.environ["NEOPACK_BUILD"] = str(WORK)
    places = ("--distpath", DIST, "--workpath", WORK / "pyinstaller")
    run(
        sys.executable,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--clean",
        "--log-level",
        "WARN",
        *places,
        HERE / "neopack.spec",
    )
    if sys.platform != "win32":
        slim.slim(BUNDLE)
    shutil.copyfile(PROJECT / "LICENSE", BUNDLE / "LICENSE.txt")
    licences.gather(BUNDLE)
    size = sum(path.stat().st_size for path in BUNDLE.rglob("*") if path.is_file() and not path.is_symlink())
    print(f"{BUNDLE}: {size / 10**6:.0f} MB", flush=True)
    if size > MOST_BYTES:
        sys.exit(f"The bundle must stay within {MOST_BYTES // 10**6} MB.")
    smoke_test.run(BUNDLE)
    if sys.platform == "win32":
        windows.wrap(BUNDLE, WORK, version)


if __name__ == "__main__":
    if sys.argv[1:] == ["--here"]:
        build()
    elif sys.argv[1:]:
        sys.exit(__doc__)
    else:
        in_pinned_environment()
