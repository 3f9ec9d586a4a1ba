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

_HANCOM = "http://www.hancom.co.kr/hwpml/2011"
_HWPX = {
    "mimetype": "application/hwp+zip",
    "Contents/content.hpf": """<opf:package xmlns:opf="http://www.idpf.org/2007/opf/"><opf:manifest>
        <opf:item id="header" href="Contents/header.xml" media-type="application/xml"/>
        <opf:item id="section0" href="Contents/section0.xml" media-type="application/xml"/>
        </opf:manifest><opf:spine><opf:itemref idref="section0"/></opf:spine></opf:package>""",
    "Contents/header.xml": f"""<hh:head xmlns:hh="{_HANCOM}/head" secCnt="1"><hh:refList><hh:fontfaces itemCnt="1">
        <hh:fontface lang="HANGUL" fontCnt="1"><hh:font id="0" face="함초롬바탕" type="TTF"/></hh:fontface></hh:fontfaces>
        <hh:charProperties itemCnt="1"><hh:charPr id="0" height="1400" textColor="#000000">
        <hh:fontRef hangul="0"/><hh:ratio hangul="100"/><hh:relSz hangul="100"/></hh:charPr></hh:charProperties>
        <hh:paraProperties itemCnt="1"><hh:paraPr id="0"/></hh:paraProperties></hh:refList></hh:head>""",
    "Contents/section0.xml": f"""<hs:sec xmlns:hs="{_HANCOM}/section" xmlns:hp="{_HANCOM}/paragraph">
        <hp:p paraPrIDRef="0"><hp:run charPrIDRef="0"><hp:secPr><hp:pagePr width="59528" height="84188">
        <hp:margin left="8504" right="8504" top="5668" bottom="4252" header="4252" footer="4252" gutter="0"/>
        </hp:pagePr></hp:secPr><hp:t>한글 문서가 보존포맷으로 바뀌는지 확인합니다</hp:t></hp:run></hp:p></hs:sec>""",
}
_DEFAULTS = (
    "처리과코드=9999001",
    "처리과명=총무과",
    "단위과제ID=AA000310",
    "보존기간=영구",
    "기안자=김하늘",
    "공개구분=공개",
)


def _require(condition: object, what: str) -> None:
    if not condition:
        sys.exit(f"Smoke test failed: {what}")
    print(f"Smoke test: {what}", flush=True)


class _Computer:
    def __init__(self, bundle: Path, top: Path) -> None:
        self.programs = Path(shutil.copytree(bundle, top / "기록 관리" / "neopack", symlinks=True))
        self.documents = top / "내 문서"
        self.documents.mkdir()
        kept = ("SYSTEMROOT", "TEMP", "TMP", "USERPROFILE", "HOME", "LANG", "COMSPEC")
        self._environment = {name: os.environ[name] for name in kept if name in os.environ}
        self._environment |= {"PATH": str(self.documents), "NEOPACK_HOME": str(top / "설정"), "NEOPACK_LANG": "ko"}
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
            sys.exit(f"Smoke test failed: {words[0]} ended with {done.returncode}\n{done.stdout!r}\n{done.stderr!r}")
        return json.loads(done.stdout)

    def pack(self, *words: object) -> Any:
        defaults = [word for value in _DEFAULTS for word in ("--default", value)]
        return self.neopack("pack", *words, "--settings", "연습/settings.toml", *defaults)


def run(bundle: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        computer = _Computer(bundle, Path(name))
        _transfer(computer)
        _many_files(computer)
        _database(computer)
        _catalogue(computer)
        for words in (["--demo"], ["out"]):
            done = computer.start("neopack-gui", *words, "--snapshot", "window.png")
            picture = computer.documents / "window.png"
            if done.returncode:
                print(done.stderr[-2000:].decode("utf-8", "replace"))
            _require(done.returncode == 0 and picture.stat().st_size > 10_000, f"neopack-gui {words[0]} opens")
            picture.unlink()


def _transfer(computer: _Computer) -> None:
    _require(computer.neopack("demo", "연습")["verified"], "the demo verifies")
    (computer.documents / "한글 문서").mkdir()
    with zipfile.ZipFile(computer.documents / "한글 문서" / "계획.hwpx", "w") as document:
        for part, text in _HWPX.items():
            document.writestr(part, text)
    computer.pack("한글 문서", "--out", "out", "--iso")
    package = next(computer.documents.glob("out/**/DET*.neo")).read_text(encoding="utf-8")
    _require(
        "문서보존포맷변환 성공" in package and package.count("<Encoding ") == 2, "an HWPX document gets its PDF/A copy"
    )
    image = next(computer.documents.glob("out/images/*.iso"))
    _require(computer.neopack("verify", image, "--trust", "연습/keys/root.cer"), "its image verifies under the root")
    _require(any(computer.documents.glob("out/handover/*.pdf")), "the paperwork is printed")


def _many_files(computer: _Computer) -> None:
    (computer.documents / "메모").mkdir()
    for number in range(520):
        (computer.documents / "메모" / f"메모 {number}.txt").write_text(f"{number}번째 메모", encoding="utf-8")
    _require(computer.pack("메모", "--out", "many", "--no-pdfa")["verified"], "520 records are packed")
    log = (computer.documents.parent / "설정" / "logs" / "neopack.log").read_text(encoding="utf-8")
    _require("was lost" not in log, "worker processes start")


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
