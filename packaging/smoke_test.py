"""Runs a bundle as a clerk's PC would: from a path with Hangul and spaces, with no Python to be found."""

import json
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any


def _require(condition: object, what: str) -> None:
    if not condition:
        sys.exit(f"Smoke test failed: {what}")
    print(f"Smoke test: {what}", flush=True)


class _Computer:
    def __init__(self, bundle: Path, top: Path) -> None:
        self.programs = Path(shutil.copytree(bundle, top / "기록 관리" / "neopack", symlinks=True))
        self.documents = top / "내 문서"
        self.documents.mkdir()
        kept = ("SYSTEMROOT", "TEMP", "TMP", "LANG", "COMSPEC")
        self._environment = {name: os.environ[name] for name in kept if name in os.environ}
        self._environment |= {"PATH": str(self.documents), "NEOPACK_HOME": str(top / "설정"), "NEOPACK_LANG": "ko"}
        self._environment |= dict.fromkeys(("HOME", "USERPROFILE"), str(self.documents))
        if sys.platform != "win32":
            self._environment["QT_QPA_PLATFORM"] = "offscreen"

    def start(self, program: str, *words: object) -> subprocess.CompletedProcess[bytes]:
        command = [str(self.programs / program), *map(str, words)]
        return subprocess.run(
            command, cwd=self.documents, env=self._environment, input=b"", capture_output=True, timeout=600, check=False
        )

    def neopack(self, *words: object, status: int = 0) -> Any:
        done = self.start("neopack", *words, "--json")
        if done.returncode != status:
            said = (done.stdout + done.stderr).decode("utf-8", "replace")
            sys.exit(f"Smoke test failed: {words[0]} ended with {done.returncode}\n{said}")
        return json.loads(done.stdout)


def run(bundle: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        computer = _Computer(bundle, Path(name))
        _transfer(computer)
        _self_test(computer)
        _database(computer)
        _catalogue(computer)
        for words in (["--demo"], ["연습/out"]):
            done = computer.start("neopack-gui", *words, "--snapshot", "window.png")
            picture = computer.documents / "window.png"
            if done.returncode:
                print(done.stderr[-2000:].decode("utf-8", "replace"))
            _require(done.returncode == 0 and picture.stat().st_size > 10_000, f"neopack-gui {words[0]!a} opens")
            picture.unlink()


def _transfer(computer: _Computer) -> None:
    _require(computer.neopack("demo", "연습")["verified"], "the demo verifies")
    image = next(computer.documents.glob("연습/out/images/*.iso"))
    _require(computer.neopack("verify", image, "--trust", "연습/keys/root.cer"), "its image verifies under the root")
    _require(any(computer.documents.glob("연습/out/handover/*.pdf")), "the paperwork is printed")


def _self_test(computer: _Computer) -> None:
    """It must find no error. What it warns of is this machine's business, but for the parts that the bundle brings."""
    checks = computer.neopack("doctor", "--settings", "연습/settings.toml")["checks"]
    good = {(check["topic"], check["name"]) for check in checks if check["result"] == "good"}
    brought = {
        "converters": "hwpx docx xlsx odt pdf txt png jpg tif",
        "databases": "postgresql mysql sqlite oracle cubrid",
        "fonts": "bundled",
        "transfer": "practice",
        "workers": "spawn" if (os.cpu_count() or 1) > 1 else "",
    }
    lacking = [(topic, name) for topic, names in brought.items() for name in names.split() if (topic, name) not in good]
    lacking += [("keys", check["name"]) for check in checks if check["name"] in ("SEED", "ARIA")]
    _require(not lacking, f"the self-test finds lacking: {lacking or 'nothing'}")
    computer.neopack("support", "support.zip")
    with zipfile.ZipFile(computer.documents / "support.zip") as archive:
        _require(b"good\tconverters\thwpx" in archive.read("self-test.txt"), "its result is in the support file")


def _catalogue(computer: _Computer) -> None:
    computer.neopack("template", "대장.xlsx")
    findings = computer.neopack("catalogue", "check", "대장.xlsx", status=1)["findings"]
    _require(findings and "internal" not in {each["code"] for each in findings}, "a register is no catalogue")


def _database(computer: _Computer) -> None:
    with closing(sqlite3.connect(computer.documents / "db.sqlite")) as database:
        database.executescript("CREATE TABLE 민원 (번호 INTEGER PRIMARY KEY); INSERT INTO 민원 VALUES (1);")
    computer.neopack(
        "dataset", "export", "sqlite:///db.sqlite", "--out", "db.siard", "--owner", "누리시청", "--timespan", "2015"
    )
    _require(computer.neopack("show", "db.siard")["tables"][0]["rows"] == 1, "a database becomes SIARD")
    with socket.socket() as deaf:  # a port of our own on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        for product in ("postgresql", "mysql"):
            url = f"{product}://clerk@127.0.0.1:{deaf.getsockname()[1]}/none"
            words = ("dataset", "export", url, "--out", "none.siard", "--owner", "누리시청", "--timespan", "2015")
            (finding,) = computer.neopack(*words, status=2)["findings"]
            _require(finding["code"] == "database-connection", f"the {product} driver is there")


if __name__ == "__main__":
    run(Path(sys.argv[1]))
