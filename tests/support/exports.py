"""Invented exports of the two office systems, with their downloads."""

import csv

from support.office import neopack

EDUFINE = {
    "문서번호": "", "결재유형": "생산", "제목": "", "기안(접수)자": "이기안", "결재권자": "박결재", "등록일자": "2015-03-02",
    "수신(발신)자": "내부결재", "처리상태": "종료", "게시여부": "N", "연계유형": "일반", "전자비전자구분": "전자",
    "공개구분": "공개", "공개제한근거": "", "첨부파일여부": "N", "쪽수": "1", "목록공개여부": "공개", "과제명": "학사운영",
    "과제카드명": "학사 일정", "보존기한": "30년", "최초발송일자": "",
}  # fmt: skip
ONNARA = {
    "문서번호": "", "보고일자": "2015-03-02", "문서구분": "생산", "제목": "", "수(발)신자": "내부결재", "보고자": "이기안",
    "검토자": "", "상태": "종료", "붙임": "0", "종류": "일반", "분리": "", "생산등록번호": "", "공개구분": "공개",
    "목록공개여부": "공개", "문서비공개사유": "", "외부(민원인)주소": "", "등록구분": "생산", "배부부서": "",
}  # fmt: skip


def write_table(path, rows, encoding="utf-8-sig"):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding=encoding, newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


class Export:
    """A school's list in an office's directory. ``table`` completes every folder unless a test changes it."""

    def __init__(self, office, name="문서등록대장.csv"):
        self.office, self.rows = office, []
        self.path, self.downloads = office.directory / name, office.directory / "받은 파일"
        self.downloads.mkdir(exist_ok=True)
        self.table = [{"처리과코드": "B100777", "단위과제ID": "ZZ100010"}]
        self.folders = office.directory / "철.csv"

    def add(self, number, title, *, body=True, more=(), **columns):
        self.rows.append(EDUFINE | {"문서번호": f"가람중학교-{number}", "제목": title} | columns | dict(more))
        if body:
            self.file(f"[가람중학교-{number}] (본문) {title}.txt")
        return self

    def add_onnara(self, number, title, *, department="총무과", more=(), **columns):
        own = {"문서번호": str(number), "제목": title, "생산등록번호": f"{department}-{number}"}
        self.rows.append(ONNARA | own | columns | dict(more))
        return self

    def file(self, name, content=None):
        path = self.downloads / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content or f"{name}의 내용".encode())
        return path

    def save(self):
        write_table(self.folders, self.table)
        return write_table(self.path, self.rows, "cp949")

    def run(self, command, *options):
        guide = ("--folders", self.folders, "--files", self.downloads, "--settings", self.office.settings)
        return neopack(command, self.save(), *options, *guide)

    def pack(self, *options):
        return self.run("pack", *options, "--out", self.office.out, "--year", 2026, "--no-pdfa")

    def files(self):
        """The names of each record's files, by its year and number, and the names of those left without a row."""
        shown = self.run("show")
        records = (record for folder in shown.json["folders"] for record in folder["records"])
        held = {record["id"][-11:]: [file["name"] for file in record["files"]] for record in records}
        strays = [f["subject"] for f in shown.json["findings"] if f["code"] == "unmatched-file"]
        return held, sorted(name.replace("\\", "/").rpartition("/")[2] for name in strays)


def a_year_of(office, records, cards):
    """An export whose every third record has an attachment, and its folder table as rows of cells."""
    export = Export(office)
    for number in range(1, records + 1):
        title, card, has_attachment = f"제{number}차 운영 계획", f"과제 {number % cards}", number % 3 == 0
        day = f"2015-{number % 12 + 1:02}-{number % 28 + 1:02}"
        export.add(number, title, 과제카드명=card, 등록일자=day, 첨부파일여부="NY"[has_attachment])
        if has_attachment:
            export.file(f"[가람중학교-{number}] (첨부) 세부 내역.txt")
    export.save()
    table = [[f"과제 {card}", "B100777", f"ZZ1{card:05}"] for card in reversed(range(cards))]
    return export, [["과제카드명", "처리과코드", "단위과제ID"], *table]
