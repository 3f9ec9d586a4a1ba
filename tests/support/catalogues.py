"""Catalogues for tests, and files of them made without neopack's writers."""

import struct
from pathlib import Path

import openpyxl

from neopack_core.jobs.catalogue.model import Catalogue, Origin, pack
from neopack_core.jobs.catalogue.reading import read_catalogue
from neopack_core.jobs.catalogue.structures import ITEM_2
from neopack_core.plumbing.progress import Progress

_USUAL = {
    "DAGMC": "秦川市档案馆", "DAGDM": "061001", "QZH": "0012", "ND": "2015", "YS": "3", "JS": "9", "ZRZ": "秦川市水利局",
    "SJ": "20150312", "QSSJ": "20150101", "ZZSJ": "20151231", "RQ": "20150312", "SLSJ": "20150312", "BGQX": "永久",
    "KZBS": "开放", "ZPZH": "0001", "ZTM": "防汛演练", "WZSM": "演练现场",
}  # fmt: skip


def entry(number, structure=ITEM_2, **changes):
    """A faultless row, by field name."""
    own = dict.fromkeys(("DH", "AJDH"), f"0012-WS·2015-Y-{number:04}")
    own |= dict.fromkeys(("TM", "AJTM"), f"关于做好第{number}批防汛物资调运工作的通知")
    own |= {"JH": str(number), "ZH": str(number), "YH": str(7 * number), "WJBH": f"秦水发〔2015〕{number}号"}
    return {field.name: (_USUAL | own | changes).get(field.name, "") for field in structure.fields}


def entries(count, structure=ITEM_2):
    return [entry(number, structure) for number in range(1, count + 1)]


def catalogue_of(rows, structure=ITEM_2):
    return Catalogue(
        structure, [pack(row.values()) for row in rows], range(2, len(rows) + 2), [Origin(0, Path("目录"))]
    )


def read(path, structure=None):
    return read_catalogue(path, structure, Progress())


def rows_in(path):
    reading = read(path)
    assert reading.catalogue is not None, [finding.text() for finding in reading.findings]
    names = [field.name for field in reading.catalogue.structure.fields]
    return [dict(zip(names, row, strict=True)) for row in reading.catalogue]


def save_xlsx(path, rows, headings=None, above=()):
    book = openpyxl.Workbook()
    for cells in (*above, headings or list(rows[0]), *(row.values() for row in rows)):
        book.active.append(list(cells))
    book.save(path)
    return path


def save_dbf(path, rows, encoding="gbk", language=0, width=120):
    """Only character fields. Past 255 bytes their length is spelled as Clipper does."""
    names = list(rows[0])
    data = struct.pack("<4BLHH17xB2x", 3, 120, 1, 1, len(rows), 33 + 32 * len(names), 1 + width * len(names), language)
    data += b"".join(struct.pack("<11sc4xH14x", name.encode(encoding), b"C", width) for name in names) + b"\r"
    for row in rows:
        data += b" " + b"".join(value.encode(encoding)[:width].ljust(width) for value in row.values())
    path.write_bytes(data + b"\x1a")
    return path
