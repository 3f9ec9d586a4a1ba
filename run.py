"""Sets neopack up in .venv, then runs it or its tests. Needs only Python 3.11 or later.

python run.py demo [DIR]    the whole job on practice records, into DIR (practice)
python run.py gui [...]     the window
python run.py test [...]    the tests
python run.py quick [...]   lint, types and the quick tests, or those in the directories named
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("NEOPACK_VENV") or ROOT / ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
# From a row to a checked package. The other directories convert, draw windows or make many media.
QUICK = ["plumbing", "model", "formats/archive_messages", "ledger", "steps/sources", "steps/checks", "steps/origins"]


def set_up(extra: str) -> None:
    """Installs again only when pyproject.toml has changed."""
    project, stamp = (ROOT / "pyproject.toml").read_bytes(), ENVIRONMENT / f"installed{extra}"
    if stamp.exists() and stamp.read_bytes() == project:
        return
    print(f"Installing neopack into {ENVIRONMENT} ...", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extra}"], cwd=ROOT):
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_bytes(project)


def quick(paths: list[str]) -> int:
    """Every step runs, so that one pass shows every fault. A test that needs a server or another program skips."""
    environment = os.environ | {"NEOPACK_QUICK": "1"}
    tests = ["pytest", "--quiet", "-rfE", *PARALLEL, *(paths or [f"tests/{name}" for name in QUICK])]
    steps = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"], tests)
    statuses = [subprocess.call([PYTHON.with_name(name), *rest], cwd=ROOT, env=environment) for name, *rest in steps]
    return int(any(statuses))


def main(words: list[str]) -> int:
    command, rest = (words[0], words[1:]) if words else ("", [])
    if command == "demo":
        set_up("")
        return subprocess.call([PYTHON, "-m", "neopack_core", "demo", *(rest or ["practice"])])
    if command == "gui":
        set_up("")
        return subprocess.call([PYTHON, "-m", "neopack_gui", *rest])
    if command == "test":
        set_up("[test]")
        return subprocess.call([PYTHON, "-m", "pytest", *(rest or PARALLEL)], cwd=ROOT)
    if command == "quick":
        set_up("[dev]")
        return quick(rest)
    print(__doc__)
    return 2


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python would meet first
        sys.exit("neopack needs Python 3.11 or later.")
    sys.exit(main(sys.argv[1:]))
