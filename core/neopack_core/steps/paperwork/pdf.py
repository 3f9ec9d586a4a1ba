"""Prints the blocks of a form as an A4 PDF with its fonts embedded."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Spacer,
    Table,
)

from neopack_core import __version__
from neopack_core.plumbing import files
from neopack_core.steps.paperwork import label_page
from neopack_core.steps.paperwork.fonts import LOCK, fonts_for
from neopack_core.steps.paperwork.forms import (
    Block,
    BoxLabel,
    Code,
    Fields,
    Grid,
    Label,
    NewPage,
    Section,
    Signatures,
    Text,
    Title,
)
from neopack_core.steps.paperwork.ink import ACCENT, CENTRE, LEFT, LINE, MUTED, RIGHT, TINT, Ink, draw_code

_MARGIN = 18 * mm
# ReportLab measures the rest of a table anew at each page, so a long one is set in parts.
_ROWS_AT_ONCE = 400
_LEAST_ROOM = 40 * mm
_RULED: list[Any] = [
    ("GRID", (0, 0), (-1, -1), 0.4, LINE),
    ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
    ("TOPPADDING", (0, 0), (-1, -1), 3.5),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 4),
]


def write_pdf(
    path: Path,
    blocks: Sequence[Block],
    *,
    title: str,
    footer: str = "",
    fonts: Sequence[Path] = (),
    is_landscape: bool = False,
) -> None:
    """Each character is set in the first of ``fonts`` that has it: see ``fonts_for``, whose Korean is the default.

    With a ``footer``, the pages are numbered.
    """
    size = landscape(A4) if is_landscape else A4
    width = size[0] - 2 * _MARGIN
    with LOCK, files.atomic_write(path) as stream:
        texts = [footer, *(text for block in blocks for text in _strings(astuple(block)))]
        ink = Ink(texts, [text for block in blocks for text in _bold_strings(block)], fonts or fonts_for("ko"))

        def foot(canvas: Canvas, _: object) -> None:
            if footer:
                ink.line(canvas, footer, (_MARGIN, 11 * mm), width - 15 * mm, 7.5, colour=MUTED, align=LEFT)
                number = str(canvas.getPageNumber())
                ink.line(canvas, number, (_MARGIN + width, 11 * mm), 12 * mm, 7.5, colour=MUTED, align=RIGHT)

        frame = Frame(_MARGIN, _MARGIN, width, size[1] - 2 * _MARGIN, 0, 0, 0, 0)
        document = BaseDocTemplate(
            stream,
            pagesize=size,
            pageTemplates=[PageTemplate(frames=[frame], onPage=foot)],
            title=title.encode("utf-8", "replace").decode("utf-8"),
            author="",
            subject="",
            creator=f"neopack {__version__}",
            initialFontName=ink.regular,
        )
        document.build([part for block in blocks for part in _flow(block, ink, width)])


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple | list):
        for each in value:
            yield from _strings(each)


def _bold_strings(block: Block) -> Sequence[str]:
    match block:
        case Title() | Section():
            return [block.text]
        case Grid():
            return [*(column.heading for column in block.columns), *block.total]
        case Signatures():
            return [party.role for party in block.parties]
        case Label():
            return [block.title, block.agency, block.place, block.warning]
        case BoxLabel():
            return [block.name, block.agency, block.warning]
    return []


class _Drawing(Flowable):
    def __init__(self, width: float, height: float, draw: Callable[[Canvas], None]) -> None:
        super().__init__()
        self.width, self.height, self._draw = width, height, draw

    def draw(self) -> None:
        self._draw(self.canv)


def _flow(block: Block, ink: Ink, width: float) -> list[Flowable]:
    gap = Spacer(1, 3 * mm)
    match block:
        case Title():
            subtitle = [Spacer(1, 2 * mm), ink.paragraph(block.subtitle, 10.5, colour=MUTED, align=CENTRE)]
            return [ink.paragraph(block.text, 20, bold=True, align=CENTRE), *subtitle, Spacer(1, 6 * mm)]
        case Section():
            heading = ink.paragraph(block.text, 11, bold=True, colour=ACCENT)
            return [CondPageBreak(30 * mm), Spacer(1, 2 * mm), heading, Spacer(1, 2 * mm)]
        case Text():
            size, align = 8 if block.is_small else 10, CENTRE if block.is_centred else LEFT
            return [ink.paragraph(block.text, size, align=align), gap]
        case Fields():
            return [_fields(block, ink, width), gap] if block.rows else []
        case Grid():
            return [*_grid(block, ink, width), gap]
        case Signatures():
            statement = ink.paragraph(block.statement, 10.5, align=CENTRE)
            return [KeepTogether([gap, statement, Spacer(1, 5 * mm), _signatures(block, ink, width)]), gap]
        case Code():
            side = block.size_mm * mm
            return [_Drawing(side, side, lambda canvas: draw_code(canvas, block.text, 0, 0, side)), gap]
        case Label():
            return [_Drawing(width, label_page.HEIGHT, lambda canvas: label_page.draw_label(canvas, ink, block, width))]
        case BoxLabel():
            height = label_page.BOX_HEIGHT
            return [_Drawing(width, height, lambda canvas: label_page.draw_box_label(canvas, ink, block, width)), gap]
        case NewPage():
            return [PageBreak()]


class _Table(Table):
    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        """A row is parted only where there is room for some of its lines. Else the headings would stand alone."""
        self.splitInRow = int(availHeight > _LEAST_ROOM)
        return super().split(availWidth, availHeight)


def _table(rows: list[list[Any]], widths: list[float], style: list[Any], ink: Ink, **options: Any) -> Table:
    """Naming our font for the cells keeps Helvetica, which is not embedded, out of the file."""
    style = [("FONTNAME", (0, 0), (-1, -1), ink.regular), *style]
    return _Table(rows, widths, style=style, **options)


def _fields(block: Fields, ink: Ink, width: float) -> Table:
    name = 0.17 * width
    style, rows = [*_RULED, ("BACKGROUND", (0, 0), (0, -1), TINT)], []
    for index, row in enumerate(block.rows):
        rows.append([ink.paragraph(text, 9.5 if i % 2 else 9) for i, text in enumerate((*row, "", "")[:4])])
        style.append(("BACKGROUND", (2, index), (2, index), TINT) if row[2:] else ("SPAN", (1, index), (3, index)))
    return _table(rows, [name, width / 2 - name] * 2, style, ink)


def _grid(block: Grid, ink: Ink, width: float) -> Iterator[Table]:
    columns = block.columns
    widths = [width * column.share / sum(column.share for column in columns) for column in columns]

    def cells(row: Sequence[str], *, bold: bool = False) -> list[Flowable]:
        return [
            ink.paragraph(text, 7.2 if column.is_small else 8.5, bold=bold, align=RIGHT if column.is_number else LEFT)
            for column, text in zip(columns, row, strict=True)
        ]

    for start in range(0, max(1, len(block.rows)), _ROWS_AT_ONCE):
        rows: list[list[Flowable]] = [[ink.paragraph(c.heading, 8.5, bold=True, align=CENTRE) for c in columns]]
        rows += map(cells, block.rows[start : start + _ROWS_AT_ONCE])
        if block.total and start + _ROWS_AT_ONCE >= len(block.rows):
            rows.append(cells(block.total, bold=True))
        padding = [(side, (0, 0), (-1, -1), 4) for side in ("LEFTPADDING", "RIGHTPADDING")]
        yield _table(rows, widths, [*_RULED, *padding, ("BACKGROUND", (0, 0), (-1, 0), TINT)], ink, repeatRows=1)


def _signatures(block: Signatures, ink: Ink, width: float) -> Table:
    between = 6 * mm
    each = (width - between * (len(block.parties) - 1)) / len(block.parties)
    cells: list[Any] = []
    for party in block.parties:
        rows: list[list[Any]] = [[ink.paragraph(party.role, 10, bold=True, align=CENTRE), ""]]
        rows += ([ink.paragraph(name, colour=MUTED), ink.paragraph(value)] for name, value in party.rows)
        rows.append([ink.paragraph(party.sign_here, 8.5, colour=MUTED, align=RIGHT), ""])
        style = [*_RULED, ("BACKGROUND", (0, 0), (-1, 0), TINT), ("SPAN", (0, 0), (1, 0)), ("SPAN", (0, -1), (1, -1))]
        style += [(side, (0, -1), (-1, -1), 18) for side in ("TOPPADDING", "BOTTOMPADDING")]
        cells += [_table(rows, [0.28 * each, 0.72 * each], style, ink), ""]
    outer = [("VALIGN", (0, 0), (-1, -1), "TOP"), *((s, (0, 0), (-1, -1), 0) for s in ("LEFTPADDING", "RIGHTPADDING"))]
    return _table([cells[:-1]], [each, between] * (len(block.parties) - 1) + [each], outer, ink)
