"""Draws one medium's page, a round disc label above the insert for its case. Also the label of a box."""

from reportlab.lib.colors import white
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from neopack_core.steps.paperwork.forms import BoxLabel, Label
from neopack_core.steps.paperwork.ink import ACCENT, ALARM, LEFT, LINE, MUTED, RIGHT, TINT, Ink, draw_code

HEIGHT, BOX_HEIGHT = 254 * mm, 80 * mm

_DISC_RADIUS, _HOLE_RADIUS, _INSERT = 58.5 * mm, 20.5 * mm, 120 * mm


def draw_label(canvas: Canvas, ink: Ink, label: Label, width: float) -> None:
    _disc(canvas, ink, label, width / 2, HEIGHT - _DISC_RADIUS)
    _insert(canvas, ink, label, (width - _INSERT) / 2, 8 * mm)
    ink.line(canvas, label.hint, (width / 2, 2 * mm), width, 7.5, colour=MUTED)


def _cutting_line(canvas: Canvas) -> None:
    canvas.setStrokeColor(LINE)
    canvas.setLineWidth(0.5)
    canvas.setDash(2, 2)


def _disc(canvas: Canvas, ink: Ink, label: Label, x: float, y: float) -> None:
    canvas.saveState()
    _cutting_line(canvas)
    for radius in (_DISC_RADIUS, _HOLE_RADIUS):
        canvas.circle(x, y, radius)
    canvas.restoreState()
    ink.line(canvas, label.warning, (x, y + 48 * mm), 44 * mm, 8, bold=True, colour=ALARM)
    ink.line(canvas, label.title, (x, y + 39 * mm), 68 * mm, 12, colour=ACCENT, bold=True)
    ink.line(canvas, label.agency, (x, y + 28 * mm), 86 * mm, 17, bold=True)
    ink.line(canvas, label.place, (x - 39 * mm, y), 30 * mm, 26, bold=True, colour=ACCENT)
    ink.line(canvas, label.name, (x - 39 * mm, y - 7 * mm), 30 * mm, 11)
    draw_code(canvas, label.code, x + 22.5 * mm, y - 15.5 * mm, 31 * mm)
    for index, (text, room) in enumerate(zip(label.lines, (92, 84, 74, 62), strict=True)):
        size = 10.5 if index < 2 else 7
        ink.line(canvas, text, (x, y - (28, 34.5, 41, 45)[index] * mm), room * mm, size)


def _insert(canvas: Canvas, ink: Ink, label: Label, x: float, y: float) -> None:
    left, right, top = x + 7 * mm, x + _INSERT - 7 * mm, y + _INSERT
    canvas.saveState()
    canvas.setFillColor(TINT)
    canvas.rect(x, top - 28 * mm, _INSERT, 28 * mm, stroke=0, fill=1)
    _cutting_line(canvas)
    canvas.setFillColor(white)
    canvas.rect(x, y, _INSERT, _INSERT)
    canvas.restoreState()
    ink.line(canvas, label.title, (left, top - 11 * mm), 74 * mm, 11, bold=True, colour=ACCENT, align=LEFT)
    ink.line(canvas, label.agency, (left, top - 21 * mm), 74 * mm, 17, bold=True, align=LEFT)
    ink.line(canvas, label.place, (right, top - 19 * mm), 29 * mm, 26, bold=True, colour=ACCENT, align=RIGHT)
    draw_code(canvas, label.code, right - 38 * mm, top - 70 * mm, 40 * mm)
    level = top - 31 * mm
    for name, value in label.fields:
        is_long = len(value) >= 64 and " " not in value  # a hash, which gets the whole width below the code
        level = min(level, top - 71 * mm) - 10 * mm if is_long else level - 7.4 * mm
        edge = right if level < top - 76 * mm else right - 40 * mm
        if is_long:
            ink.line(canvas, name, (left, level + 6 * mm), right - left, 7.5, colour=MUTED, align=LEFT)
            ink.line(canvas, value, (left, level + 2 * mm), right - left, 8.5, align=LEFT)
        else:
            ink.line(canvas, name, (left, level + 2.4 * mm), 17 * mm, 8, colour=MUTED, align=LEFT)
            ink.line(canvas, value, (left + 18 * mm, level + 2.4 * mm), edge - left - 18 * mm, 9.5, align=LEFT)
        canvas.setStrokeColor(LINE)
        canvas.setLineWidth(0.3)
        canvas.line(left, level, edge, level)
    ink.line(canvas, label.warning, (x + _INSERT / 2, y + 5 * mm), right - left, 9, bold=True, colour=ALARM)


def draw_box_label(canvas: Canvas, ink: Ink, label: BoxLabel, width: float) -> None:
    side = 62 * mm
    canvas.saveState()
    canvas.setFillColor(TINT)
    canvas.rect(0, 0, side, BOX_HEIGHT, stroke=0, fill=1)
    _cutting_line(canvas)
    canvas.rect(0, 0, width, BOX_HEIGHT)
    canvas.restoreState()
    middle, room = side / 2, side - 8 * mm
    ink.line(canvas, label.period, (middle, 68 * mm), room, 11, colour=MUTED)
    ink.line(canvas, label.caption, (middle, 54 * mm), room, 13)
    ink.line(canvas, label.name, (middle, 32 * mm), room, 54, bold=True, colour=ACCENT)
    ink.line(canvas, label.place, (middle, 18 * mm), room, 11)
    ink.line(canvas, label.warning, (middle, 7 * mm), room, 9, bold=True, colour=ALARM)
    left, right = side + 7 * mm, width - 7 * mm
    ink.line(canvas, label.agency, (left, 66 * mm), right - left, 19, bold=True, align=LEFT)
    canvas.setStrokeColor(LINE)
    canvas.setLineWidth(0.3)
    for index, (name, value) in enumerate(label.fields):
        level = (50 - 11 * index) * mm
        ink.line(canvas, name, (left, level + 3.5 * mm), 20 * mm, 9, colour=MUTED, align=LEFT)
        ink.line(canvas, value, (left + 22 * mm, level + 3.5 * mm), right - left - 22 * mm, 12, align=LEFT)
        canvas.line(left, level, right, level)
