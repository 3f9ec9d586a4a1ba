"""The table on paper. It is the Korean standard's form, so it is in Korean whatever the program's language."""

from pathlib import Path

from neopack_core.jobs.datasets.management import items, sheet
from neopack_core.jobs.datasets.management.table import Answer, ManagementTable
from neopack_core.plumbing.messages import Message
from neopack_core.steps.paperwork.forms import Block, Column, Fields, Grid, Section, Text, Title

_LANGUAGE = "ko"


def _content(answer: Answer) -> str:
    attached = (Message("management.attached", name=path.name).text(_LANGUAGE) for path in answer.files)
    return "\n".join(filter(None, (answer.text, *attached)))


def print_table(table: ManagementTable, path: Path) -> None:
    from neopack_core.steps.paperwork.pdf import write_pdf

    system = table.text(items.SYSTEM_NAME)
    blocks: list[Block] = [Title(sheet.TITLE, system)]
    if table.system_class:
        blocks.append(Fields([(items.CLASS_NAME, table.system_class.label.text(_LANGUAGE))]))
    columns = [Column(heading, share) for heading, share in zip(sheet.HEADINGS[1:4], (24, 69, 7), strict=True)]
    for heading, section in table.numbered():
        rows = [(name, _content(answer), need) for name, answer, need in sheet.lines_of(section)]
        if any(content or need == "M" for _, content, need in rows):
            blocks += [Section(heading), Grid(columns, rows)]
    blocks.append(Text(Message("management.legend").text(_LANGUAGE), is_small=True))
    write_pdf(path, blocks, title=sheet.TITLE, footer=f"{sheet.TITLE}  ·  {system}"[:120])
