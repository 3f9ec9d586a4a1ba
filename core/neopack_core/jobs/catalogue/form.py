"""档案目录数据交换、接收登记表, the form of Annex 2, as PDF and XLSX.

It is always in Chinese, in which it is filed. In another language each name has its translation beside it.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from neopack_core import __version__
from neopack_core.jobs.catalogue.summary import Summary
from neopack_core.jobs.catalogue.verdicts import Check, Results
from neopack_core.plumbing import files
from neopack_core.plumbing.messages import Message, current_language
from neopack_core.steps.paperwork.forms import Block, Column, Fields, Grid, Party, Signatures, Text, Title

_DATE_BLANK = "________年____月____日"


@dataclass(frozen=True, slots=True)
class Registration:
    """The party that has made the checks has its results. The other's are left to be written by hand."""

    archive: str
    summary: Summary
    formats: str
    carrier: str
    carriers: int
    sender: str = ""
    receiver: str = ""
    sender_results: Results | None = None
    receiver_results: Results | None = None


def chinese(message: Message, between: str = "\n") -> str:
    """With its translation, unless the current language is Chinese."""
    return between.join(dict.fromkeys((message.text("zh"), message.text())))


def write_form(stem: Path, form: Registration) -> list[Path]:
    from neopack_core.steps.paperwork.fonts import fonts_for
    from neopack_core.steps.paperwork.pdf import write_pdf

    pdf, xlsx = stem.with_suffix(".pdf"), stem.with_suffix(".xlsx")
    stem.parent.mkdir(parents=True, exist_ok=True)
    title = Message("catalogue_form.title").text("zh")
    write_pdf(pdf, _blocks(form), title=title, footer=f"neopack {__version__}", fonts=fonts_for("zh"))
    _write_xlsx(xlsx, form)
    return [pdf, xlsx]


def _facts(form: Registration) -> list[tuple[str, ...]]:
    def name(key: str) -> str:
        return chinese(Message(f"catalogue_form.name_{key}"))

    return [
        (name("archive"), form.archive),
        (name("rows"), f"{form.summary.rows} 条", name("format"), form.formats),
        (name("carrier"), form.carrier, name("carriers"), str(form.carriers or "")),
        (name("years"), form.summary.years, name("references"), form.summary.references.replace(" ~ ", " ~\n")),
    ]


def _checks(form: Registration) -> list[tuple[str, str, str]]:
    """The headings, then a row for each check."""

    def result(results: Results | None, check: Check) -> str:
        lines = [f"{chinese(results[check].label, '  ')}\n{chinese(check.scope)}"] if results else []
        return "\n".join([*lines, chinese(Message("catalogue_form.virus_scan"))] if check is Check.SAFETY else lines)

    by_hand = chinese(Message("catalogue_form.by_hand"))
    sender, receiver = (chinese(Message(key), " ") for key in ("catalogue_form.sender", "catalogue_form.receiver"))
    return [
        (chinese(Message("catalogue_form.checks")), f"{sender}：\n{form.sender}", f"{receiver}：\n{form.receiver}"),
        (chinese(Message("catalogue_form.appearance")), by_hand, by_hand),
        *(
            (
                chinese(Message(f"catalogue_form.check_{check}")),
                result(form.sender_results, check),
                result(form.receiver_results, check),
            )
            for check in Check
        ),
    ]


def _blocks(form: Registration) -> list[Block]:
    title, (headings, *rows) = Message("catalogue_form.title"), _checks(form)
    signed = [(chinese(Message("catalogue_form.signature")), _DATE_BLANK)]
    seal = f"\n{chinese(Message('catalogue_form.seal'), ' ')}\n{_DATE_BLANK}"
    roles = (Message("catalogue_form.sender"), Message("catalogue_form.receiver"))
    return [
        Title(title.text("zh"), "" if current_language() == "zh" else title.text()),
        Fields(_facts(form)),
        Grid([Column(heading, share) for heading, share in zip(headings, (17, 41.5, 41.5), strict=True)], rows),
        Text(chinese(Message("catalogue_form.note")), is_small=True),
        Signatures([Party(chinese(role, " "), signed, seal) for role in roles]),
    ]


def _write_xlsx(path: Path, form: Registration) -> None:
    """Not ``spreadsheet``, which writes lists: a form needs merged and ruled cells."""
    import xlsxwriter

    with files.atomic_write(path) as stream:
        workbook = xlsxwriter.Workbook(stream, {"in_memory": True})
        sheet = workbook.add_worksheet("登记表")
        plain = {"font_name": "宋体", "font_size": 10, "text_wrap": True, "valign": "vcenter", "num_format": "@"}
        value, name = (workbook.add_format(plain | {"border": 1, "bold": is_name}) for is_name in (False, True))
        line = 0

        def add(*cells: tuple[str, int, Any], least_lines: int = 2) -> None:
            """Each cell is its text, the columns that it spans, and its look."""
            nonlocal line
            column = 0
            for text, span, look in cells:
                if span > 1:
                    sheet.merge_range(line, column, line, column + span - 1, "", look)
                sheet.write_string(line, column, text, look)
                column += span
            # Excel does not fit a row to its merged cells.
            lines = (
                sum(1 + len(part.encode("gb18030")) // (17 * span) for part in text.split("\n"))
                for text, span, _ in cells
            )
            sheet.set_row(line, 6 + 14 * max(least_lines, *lines))
            line += 1

        sheet.set_column(0, 4, 18)
        heading = workbook.add_format(plain | {"font_size": 16, "bold": True, "align": "center"})
        add((chinese(Message("catalogue_form.title")), 5, heading), least_lines=3)
        for first, *rest in _facts(form):
            spans = [(4, value)] if len(rest) == 1 else [(1, value), (1, name), (2, value)]
            add((first, 1, name), *((text, *span) for text, span in zip(rest, spans, strict=True)))
        for first, sender, receiver in _checks(form):
            add((first, 1, name), (sender, 2, value), (receiver, 2, value))
        for key in ("catalogue_form.signature", "catalogue_form.seal"):
            add((chinese(Message(key)), 1, name), *[(f"\n\n{_DATE_BLANK}", 2, value)] * 2, least_lines=4)
        add((chinese(Message("catalogue_form.note")), 5, workbook.add_format(plain)))
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 1)
        sheet.hide_gridlines(2)
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as failure:
            raise failure.args[0] from None
