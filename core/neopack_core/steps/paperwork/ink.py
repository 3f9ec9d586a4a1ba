"""The fonts, colours and small drawings that all the printed pages share."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from xml.sax.saxutils import escape

import segno
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph

from neopack_core.steps.paperwork import fonts

INK, MUTED, LINE = HexColor("#1b2433"), HexColor("#55627a"), HexColor("#9aa5b8")
ACCENT, TINT, ALARM = HexColor("#17429a"), HexColor("#edf2fc"), HexColor("#bb2626")

LEFT, CENTRE, RIGHT = 0, 1, 2

_ALWAYS = "0123456789ABCDEF[U+]/ …"


class Ink:
    """Fonts for the given texts. Only ``bold_texts`` can be set in bold."""

    def __init__(self, texts: Sequence[str], bold_texts: Sequence[str], files: Sequence[Path]) -> None:
        self._files = files
        self.regular = fonts.register({*_ALWAYS, *_composed("".join(texts))}, files, is_bold=False)
        self.bold = fonts.register({*_ALWAYS, *_composed("".join(bold_texts))}, files, is_bold=True)

    def clean(self, text: str) -> str:
        return fonts.printable(_composed(text), self._files)

    def paragraph(
        self, text: str, size: float = 9.5, *, bold: bool = False, colour: Color = INK, align: int = LEFT
    ) -> Paragraph:
        style = ParagraphStyle(
            "", fontName=self.bold if bold else self.regular, fontSize=size, leading=size * 1.4, textColor=colour
        )
        style.alignment = align  # type: ignore[assignment]
        return Paragraph(escape(self.clean(text)).replace("\n", "<br/>"), style)

    def line(
        self,
        canvas: Canvas,
        text: str,
        at: tuple[float, float],
        width: float,
        size: float,
        *,
        bold: bool = False,
        colour: Color = INK,
        align: int = CENTRE,
    ) -> None:
        """One line, set smaller until it fits, and shortened only when it could no longer be read."""
        text, font = " ".join(self.clean(text).split()), self.bold if bold else self.regular
        size = max(min(size, 5.5), min(size, size * width / max(1, stringWidth(text, font, size))))
        text = text[:400]
        while stringWidth(text, font, size) > width + 0.01:
            text = text[:-2] + "…"
        canvas.setFont(font, size)
        canvas.setFillColor(colour)
        canvas.drawString(at[0] - stringWidth(text, font, size) * align / 2, at[1], text)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4)  # a label has its code twice, and encoding it is the slowest part of the page
def _modules(text: str) -> Sequence[Sequence[int]]:
    return segno.make_qr(text, error="m", encoding="utf-8", eci=not text.isascii(), mode="byte").matrix


def draw_code(canvas: Canvas, text: str, x: float, y: float, size: float) -> None:
    """A QR code in UTF-8, with its quiet zone, whose lower left corner is at ``x``, ``y``."""
    matrix = _modules(text)
    step = size / (len(matrix) + 4)
    canvas.setFillColor(white)
    canvas.rect(x, y, size, size, stroke=0, fill=1)
    path = canvas.beginPath()
    for row, modules in enumerate(matrix):
        start = None
        for column, is_dark in enumerate((*modules, 0)):
            if is_dark and start is None:
                start = column
            elif not is_dark and start is not None:
                path.rect(start, len(matrix) - 1 - row, column - start, 1)
                start = None
    canvas.saveState()
    canvas.transform(step, 0, 0, step, x + 2 * step, y + 2 * step)
    canvas.setFillColor(black)
    canvas.drawPath(path, stroke=0, fill=1)
    canvas.restoreState()
