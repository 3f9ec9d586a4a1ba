"""Rewrites requirements.txt with today's versions of everything that the bundle needs."""

import json
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent

# pip judges markers by the machine that it runs on, so what only Windows needs is asked for by name.
_WINDOWS_ONLY = ("colorama", "comtypes", "pefile", "pywin32-ctypes", "tzdata")


def pins() -> list[str]:
    wanted = (str(HERE.parent), "pyinstaller", *_WINDOWS_ONLY)
    command = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--dry-run",
        "--ignore-installed",
        "--report",
        "-",
        *wanted,
    ]
    report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    versions = {entry["metadata"]["name"]: entry["metadata"]["version"] for entry in report["install"]}
    return [
        f"{name}=={versions[name]}" + ('; sys_platform == "win32"' if name in _WINDOWS_ONLY else "")
        for name in sorted(versions, key=str.lower)
        if name != "neopack"
    ]


if __name__ == "__main__":
    heading = "# The bundle's versions, for Python 3.11. Made by pin.py."
    (HERE / "requirements.txt").write_text("\n".join([heading, *pins(), ""]), encoding="utf-8", newline="\n")
