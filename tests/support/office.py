"""A made-up agency on disk, and the command line as a program would use it."""

import contextlib
import csv
import io
import json
import random
import shutil
from dataclasses import dataclass

from neopack_core.cli import main

SETTINGS = """
[agency]
code = "1234567"
name = "가람시청"

[sender]
department = "가람시청 총무과"
position = "기록연구사"
name = "김기록"

[signing]
agency_key = "keys/agency.p12"
system_key = "keys/system.p12"
"""

USUAL = {
    "시스템구분": "02",
    "처리과코드": "1234568",
    "처리과명": "총무과",
    "단위과제ID": "AA000120",
    "생산년도": "2015",
    "철일련번호": "000001",
    "철제목": "청사 관리",
    "종료년도": "2015",
    "보존기간": "영구",
    "생산일시": "2015-01-12 09:30",
    "기안자": "이기안",
    "공개구분": "공개",
    "단위과제명": "청사 운영",
    "생산유형": "생산",
    "접근범위": "전체열람",
    "기록유형": "일반문서",
}
FOLDER_ID = "02-1234568-AA000120-2015-000001"


def record_id(serial):
    return f"02-1234568-2015-{serial:06}"


@dataclass
class Result:
    status: int
    json: dict

    def findings(self, severity):
        return [finding for finding in self.json["findings"] if finding["severity"] == severity]

    @property
    def errors(self):
        return sorted({finding["code"] for finding in self.findings("error")})

    @property
    def warnings(self):
        """But for those that practice keys and the lack of code lists always bring."""
        return sorted({finding["code"] for finding in self.findings("warning")} - {"practice-key", "not-checked"})

    @property
    def text(self):
        return "\n".join(finding["message"] for finding in self.json["findings"])


def neopack(*words):
    printed = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(printed):
        status = main([*map(str, words), "--json"])
    return Result(status, json.loads(printed.buffer.getvalue()))


def text_of_size(size, seed=0):
    """Content that does not repeat, and passes as a text file."""
    return random.Random(seed).randbytes(size // 2 + 1).hex().encode()[:size]


class Office:
    def __init__(self, directory, key_directory):
        self.directory = directory
        self.register, self.settings = directory / "register.csv", directory / "settings.toml"
        self.out = directory.parent / "이관 결과"
        self.rows = []
        shutil.copytree(key_directory, directory / "keys")
        self.settings.write_text(SETTINGS, encoding="utf-8")

    def configure(self, toml):
        """Adds lines to the settings, which end in the [signing] table."""
        self.settings.write_text(self.settings.read_text(encoding="utf-8") + toml + "\n", encoding="utf-8")

    def file(self, name, content):
        path = self.directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return name

    def add(self, size=100, folder=1, **columns):
        """One more record, with a text file of that size unless 본문 is given."""
        serial = len(self.rows) + 1
        row = USUAL | {"철일련번호": f"{folder:06}", "등록번호": f"{serial:06}", "제목": f"문서 {serial}"} | columns
        if "본문" not in row:
            row["본문"] = self.file(f"files/문서{serial}.txt", text_of_size(size, serial))
        self.rows.append(row)
        self.save()
        return self

    def save(self):
        with self.register.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in self.rows for key in row)))
            writer.writeheader()
            writer.writerows(self.rows)

    def check(self, *options):
        return neopack("check", self.register, "--settings", self.settings, *options)

    def pack(self, *options, pdfa=False):
        options = options if pdfa else (*options, "--no-pdfa")
        return neopack("pack", self.register, "--settings", self.settings, "--out", self.out, "--year", 2026, *options)

    def packed(self, *options, **named):
        result = self.pack(*options, **named)
        assert result.status == 0, result.text
        return self

    def packages(self, prefix=""):
        return sorted(self.out.rglob(f"{prefix}*.neo"))

    @property
    def splits(self):
        return sorted(self.out.glob("*/send/transfer/*/*/*"), key=lambda path: int(path.name.split("_")[1]))
