"""Converts 50,000 and 500,000 rows from XLSX to DBF. Fails at 1 GB, or if a row of the larger takes 1.5 times as long."""

import struct
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from measure import neopack

from support.catalogues import entry


def make(path, count):
    """With shared strings, as Excel saves, which a reader must hold."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(entry(1)))
        for index in range(count):
            fonds, number = divmod(index, 5000)
            own = {"QZH": f"{fonds:04}", "DH": f"{fonds:04}-WS·2015-Y-{number + 1:04}", "JH": str(number + 1)}
            sheet.write_row(index + 1, 0, list(entry(index + 1, **own).values()))


results = {}
for rows in (50_000, 500_000):
    with tempfile.TemporaryDirectory() as name:
        source, out = Path(name, "catalogue.xlsx"), Path(name, "catalogue.dbf")
        make(source, rows)
        results[rows] = seconds, megabytes = neopack("catalogue", "convert", source, "--out", out)
        with out.open("rb") as stream:
            assert struct.unpack("<4xL", stream.read(8)) == (rows,)
    print(f"{rows:8,} rows{seconds:7.1f} s{megabytes:6.0f} MB")
ratio = results[500_000][0] / results[50_000][0]
print(f"Ten times the rows took {ratio:.1f} times as long.")
sys.exit(ratio > 15 or results[500_000][1] >= 1000)
