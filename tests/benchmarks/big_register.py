"""Checks a register of 100,000 rows, each with a file. Fails at 20 times python-calamine's load, or at 500 MB."""

import statistics
import sys

import xlsxwriter
from measure import measure, neopack, scratch_office

from support.office import USUAL

ROWS = 100_000
LOAD = "import sys, python_calamine as c; c.CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()"

with scratch_office() as office:
    path = office.directory / "register.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for number in range(1, ROWS + 1):
            row = USUAL | {
                "철일련번호": number // 20 + 1,
                "철제목": f"청사 관리 {number // 20}",
                "등록번호": f"총무과-{number}",
                "제목": f"{number}번째 청사 시설 보수 계획 보고",
                "생산일시": f"2015. {number % 12 + 1}. {number % 28 + 1}. {number % 24}:{number % 59:02}",
                "결재자": "강결재",
                "생산유형": "생산",
                "본문": office.file(f"files/{number // 20}/문서{number}.txt", b"record %d" % number),
            }
            if number == 1:
                sheet.write_row(0, 0, row)
            sheet.write_row(number, 0, row.values())
    runs = [
        (measure(sys.executable, "-c", LOAD, path), neopack("check", path, "--settings", office.settings))
        for _ in range(3)
    ]
load, check = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
megabytes = max(run[1][1] for run in runs)
print(f"python-calamine {load:.2f} s, neopack check {check:.1f} s: {check / load:.1f} times, {megabytes:.0f} MB")
sys.exit(check / load >= 20 or megabytes >= 500)
