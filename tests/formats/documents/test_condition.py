import io
import os
import random
import zlib

import pikepdf
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from neopack_core.formats.documents.condition import examine
from support import hwpx
from support.documents import drawn_pdf, odt, saved, zipped
from support.office import neopack


def without_pages():
    pikepdf.new().save(stream := io.BytesIO())
    return stream.getvalue()


def with_a_lost_sector():
    noise = Image.frombytes("L", (99, 99), random.Random(1).randbytes(99 * 99))
    with pikepdf.open(io.BytesIO(drawn_pdf(lambda canvas: canvas.drawImage(ImageReader(noise), 0, 0)))) as pdf:
        pdf.save(stream := io.BytesIO(), recompress_flate=True)
    return stream.getvalue()[:4096] + bytes(512) + stream.getvalue()[4608:]


def hwp3():
    settings = bytes(124) + b"\1" + bytes(3)
    body = zlib.compress(os.urandom(900), wbits=-zlib.MAX_WBITS)
    return b"HWP Document File V3.00 \x1a\1\2\3\4\5" + settings + bytes(1008) + body


UNREADABLE = {
    "hollow.pdf": (b"%PDF-1.4\n" + bytes(900) + b"\nstartxref\n9\n%%EOF\n", "D001"),
    "no pages.pdf": (without_pages(), "D001"),
    "lost sector.pdf": (with_a_lost_sector(), "D001"),
    "cut.hwp": (hwp3()[:-99], "D001"),
    "white.pdf": (drawn_pdf(lambda canvas: canvas.showPage()), "D002"),
    "zeros.hwp": (bytes(9000), "D002"),
    "blank.txt": (" \r\n\u3000\t".encode("utf-8-sig"), "D002"),
    "wide.txt": (" \r\n".encode("utf-16"), "D002"),
    "blank.odt": (odt(" "), "D002"),
    "blank.hwpx": (hwpx.document(hwpx.paragraph()), "D002"),
    "empty.zip": (zipped({}), "D002"),
}


def test_a_file_that_does_not_open_or_shows_nothing_is_stopped_by_check_and_by_verify(office):
    for name, (content, _) in UNREADABLE.items():
        office.add(본문=office.file(name, content))
    codes = [code for _, code in UNREADABLE.values()]
    assert [finding["code"] for finding in office.check().json["findings"] if finding["code"] in codes] == codes
    for row in office.rows:
        row["상태기재"] = "인수할 때부터 그러함"
    office.save()
    findings = neopack("verify", office.packed().out).json["findings"]
    assert [finding["code"] for finding in findings if finding["code"] in codes] == codes


@pytest.mark.parametrize(
    "content",
    [
        hwp3(),
        bytes(40_000) + b"CD001",
        b" " * 5000 + b"a",
        drawn_pdf(lambda canvas: canvas.line(0, 0, 9, 9)).replace(b"startxref\n", b"startxref\n1"),
        drawn_pdf(lambda canvas: canvas.drawImage(ImageReader(Image.new("L", (2000, 2000))), 0, 0)),
        odt(body='<text:p><draw:frame><draw:image xlink:href="a"/></draw:frame></text:p>'),
        odt(master="<style:header><text:p>머리말</text:p></style:header>"),
        saved(Image.new("L", (9, 9)), "BMP"),
    ],
    ids=range(8),
)
def test_a_file_that_only_looks_empty_or_odd_is_sound(content):
    condition = examine(io.BytesIO(content))
    assert (condition.is_damaged, condition.is_blank) == (False, False)
