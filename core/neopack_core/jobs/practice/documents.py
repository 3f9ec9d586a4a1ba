"""Draws the practice records' files: letters as PDF, tables as XLSX, plans as PNG."""

import io
import random
import zlib
from collections.abc import Sequence
from datetime import datetime

import pylopdf_fonts_ko
import xlsxwriter
from PIL import Image, ImageDraw, ImageFont

_PAGE = (1240, 1754)  # A4 at 150 dots an inch


def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(pylopdf_fonts_ko.sans_path().read_bytes()), size)


def letter(agency: str, number: str, title: str, day: datetime, lines: Sequence[str], signers: str) -> bytes:
    """An official letter, as a scanner would deliver it."""
    page = Image.new("L", _PAGE, 255)
    draw, body = ImageDraw.Draw(page), _font(27)
    draw.text((620, 170), " ".join(agency), font=_font(56), anchor="mm")
    draw.text((130, 280), "수신  내부결재", font=body)
    draw.text((130, 335), f"제목  {title}", font=body)
    draw.line((130, 390, 1110, 390), width=2)
    for index, line in enumerate(lines, 1):
        draw.text((130, 380 + 62 * index), f"{index}. {line}" + ("  끝." if index == len(lines) else ""), font=body)
    draw.text((620, 1100), "연습용으로 지어낸 문서입니다", font=_font(44), anchor="mm", fill=190)
    draw.line((130, 1500, 1110, 1500), width=8, fill=170)
    draw.text((130, 1530), signers, font=body)
    draw.text((130, 1585), f"시행  {number} ({day.year}. {day.month}. {day.day}.)", font=body)
    return _page_as_pdf(page)


def _page_as_pdf(page: Image.Image) -> bytes:
    """Pillow's own PDF writer would blur the letters with JPEG."""
    picture, drawing = zlib.compress(page.tobytes()), b"595 0 0 842 0 0 cm /P Do"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</XObject<</P 4 0 R>>>>/Contents 5 0 R>>",
        b"<</Type/XObject/Subtype/Image/Width %d/Height %d/ColorSpace/DeviceGray/BitsPerComponent 8" % page.size
        + b"/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream" % (len(picture), picture),
        b"<</Length %d>>\nstream\n%s\nendstream" % (len(drawing), drawing),
    ]
    pdf, table = b"%PDF-1.4\n", b"xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(pdf)
        pdf += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    return pdf + table + b"trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(pdf)


def budget(title: str, chance: random.Random) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("내역")
        sheet.set_column(0, 1, 22, workbook.add_format({"num_format": "#,##0"}))
        sheet.write_row(0, 0, [title])
        sheet.write_row(1, 0, ["항목", "금액(천원)"])
        for row, name in enumerate(("시설비", "감리비", "사무관리비", "여비", "예비비"), 2):
            sheet.write_row(row, 0, [name, chance.randrange(10, 900) * 100])
    return buffer.getvalue()


def site_plan(title: str, chance: random.Random) -> bytes:
    """A river through some lots, with the grain of a scan, which makes the file as big as a real one."""
    size = (900, 600)
    plan = Image.merge(
        "RGB", [Image.frombytes("L", size, chance.randbytes(900 * 600)).point(lambda v: 248 + v % 4)] * 3
    )
    draw = ImageDraw.Draw(plan)
    for _ in range(40):
        x, y = chance.randrange(820), chance.randrange(80, 540)
        draw.rectangle((x, y, x + chance.randrange(30, 80), y + chance.randrange(20, 50)), outline=(120, 110, 100))
    draw.line([(x, 330 + chance.randrange(-50, 50)) for x in range(0, 901, 150)], (90, 150, 210), 26, "curve")
    draw.text((24, 18), title, font=_font(28), fill=(30, 30, 30))
    buffer = io.BytesIO()
    plan.save(buffer, "PNG")
    return buffer.getvalue()
