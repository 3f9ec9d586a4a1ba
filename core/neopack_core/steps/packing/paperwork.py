"""The papers that only a transfer has: its list of folders and records, and the report of the run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from neopack_core import __version__
from neopack_core.formats.documents.outcomes import summarize
from neopack_core.formats.tables.writing import Cell, Heading, Worksheet, write_xlsx, xlsx_bytes
from neopack_core.model.codes import Carrier
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Folder, Record
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message, current_language, size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.assumptions import ASSUMED
from neopack_core.steps.checks.meanings import code_meaning
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.packing.annexes import heading
from neopack_core.steps.packing.plan import Plan
from neopack_core.steps.packing.report import FileCount, Report
from neopack_core.steps.paperwork import papers
from neopack_core.steps.paperwork.forms import Block, Column, Fields, Grid, Section, Text
from neopack_core.steps.screening.numbers import mask

FULL_REPORT = "report.xlsx"

# Nobody reads more than this on paper. The whole of a longer list goes into FULL_REPORT.
_PRINTED_ROWS = 300
_PRINTED_CHARACTERS = 600
_UNSTATED = (ASSUMED, "proposed")

# The archive's form, and so in Korean whatever language the clerk works in.
_FOLDER_COLUMNS = {"분류번호": 40, "제목": 44, "건수": 8, "쪽수": 8, "기록물형태": 16, "비고": 26, "매체": 18}
_RECORD_COLUMNS = {
    "등록번호": 28,
    "제목": 48,
    "쪽수": 8,
    "기록물형태": 14,
    "철 분류번호": 40,
    "공개구분": 10,
    "비고": 26,
    "매체": 10,
}


def transfer_list(path: Path, plan: Plan, progress: Progress) -> bytes:
    """In the register's order. A folder that spans media has one row, which names them all."""
    media: dict[FolderId, list[str]] = defaultdict(list)
    medium_of: dict[RecordId, str] = {}
    packed: dict[FolderId, Folder] = {}
    for medium in plan.media:
        for directory in medium.directories:
            progress.check()
            packed[directory.folder.id] = directory.folder
            media[directory.folder.id].append(medium.name)
            for record in filter(None, (package.record for package in directory.packages)):
                medium_of[record.id] = medium.name
    folders = [packed[folder.id] for folder in plan.review.folders if folder.id in packed]
    folder_rows = (_folder_row(folder, media[folder.id]) for folder in folders)

    def record_rows() -> Iterator[list[Cell]]:
        for folder in progress.over(Message("transfer.papers"), folders):
            for record in folder.records:
                progress.check()
                yield _record_row(record, folder, medium_of[record.id])

    return xlsx_bytes(
        path,
        Worksheet("기록물철", [Heading(*column) for column in _FOLDER_COLUMNS.items()], folder_rows),
        Worksheet("기록물건", [Heading(*column) for column in _RECORD_COLUMNS.items()], record_rows()),
    )


def _folder_row(folder: Folder, media: Sequence[str]) -> list[Cell]:
    records = folder.records
    pages = [record.pages for record in records if record.pages is not None]
    on_paper = sum(record.carrier is Carrier.PAPER for record in records)
    remarks = (
        f"비전자 {on_paper}건" if on_paper else "",
        f"쪽수 미상 {len(records) - len(pages)}건" if 0 < len(pages) < len(records) else "",
        f"매체 {len(media)}개에 나누어 수록" if len(media) > 1 else "",
    )
    kinds = ", ".join(dict.fromkeys(record.type.value for record in records))
    remark, total = ", ".join(filter(None, remarks)), sum(pages) if pages else None
    return [folder.id.number, folder.title, len(records), total, kinds, remark, ", ".join(media)]


def _record_row(record: Record, folder: Folder, medium: str) -> list[Cell]:
    remarks = (
        "" if record.carrier is Carrier.ELECTRONIC else record.carrier.value,
        f"비공개사유 {'·'.join(map(str, record.reasons))}호" if record.reasons else "",
    )
    described = [record.id.in_list, record.title, record.pages, record.type.value, folder.id.number]
    return [*described, record.disclosure.value, ", ".join(filter(None, remarks)), medium]


def write_report(out: Path, report: Report) -> None:
    from neopack_core.steps.paperwork.pdf import write_pdf

    omitted = [
        (record.id, record.title, " ".join(_with_code(finding) for finding in record.reasons))
        for record in (*report.left_out, *report.failed)
    ]
    explained = {id(finding) for record in (*report.left_out, *report.failed) for finding in record.reasons}
    assumed = [(f.message.problem(),) for f in report.findings if f.code in _UNSTATED]
    rest = [f for f in report.findings if id(f) not in explained and f.code not in _UNSTATED]
    errors, warnings = (
        [(f.subject, _code(f), f.text()) for f in rest if f.is_error is grave] for grave in (True, False)
    )
    search, files = report.plan.review.screening.search, report.count_files()
    unsearched = [(file.subject, file.name) for file in search.unsearched] if search else []
    of_finding = (Column(tr("paper.about"), 33), Column(tr("paper.code"), 14), Column(tr("paper.finding"), 53))
    lists: Sequence[tuple[str, Sequence[Column], Sequence[Sequence[str]]]] = (
        (tr("paper.omitted"), (Column(tr("paper.id"), 27), Column(tr("paper.title"), 25), Column(tr("paper.why"), 48)), omitted),
        (tr("common.error"), of_finding, errors),
        (tr("annex.assumed"), (Column(tr("paper.finding"), 100),), assumed),
        (tr("common.warning"), of_finding, warnings),
        (tr("annex.files_left_out"), (Column(tr("annex.file"), 100),), [(name,) for name in files.left_out]),
        (tr("annex.unsearched"), (Column(tr("paper.id"), 33), Column(tr("annex.file"), 67)), unsearched),
    )  # fmt: skip
    blocks = list(_summary(report, files))
    for name, columns, rows in lists:
        if rows:
            printed = [[_shortened(mask(text)) for text in row] for row in rows[:_PRINTED_ROWS]]
            blocks += [Section(f"{name} ({len(rows):,})"), Grid(columns, printed)]
        if len(rows) > _PRINTED_ROWS:
            blocks.append(Text(tr("paper.more", count=len(rows) - _PRINTED_ROWS, name=FULL_REPORT)))
    full = out / HANDOVER / FULL_REPORT
    if any(len(rows) > _PRINTED_ROWS for _, _, rows in lists):
        sheets = (
            Worksheet(
                name[:31],
                [Heading(c.heading, int(c.share * 1.5)) for c in columns],
                ([mask(t)[:32_000] for t in r] for r in rows),
            )
            for name, columns, rows in lists
        )
        write_xlsx(full, *sheets)
    else:
        full.unlink(missing_ok=True)
    write_pdf(out / HANDOVER / papers.REPORT, blocks, title=tr("paper.report"), footer=f"neopack {__version__}")


def _code(finding: Finding) -> str:
    """The archive knows its own codes. Ours are English words, which tell a Korean reader nothing."""
    return code_meaning(finding.code) or (finding.code if current_language() == "en" else "")


def _with_code(finding: Finding) -> str:
    return f"[{code}] {finding.text()}" if (code := _code(finding)) else finding.text()


def _shortened(text: str) -> str:
    return text if len(text) <= _PRINTED_CHARACTERS else text[:_PRINTED_CHARACTERS] + "…"


def _summary(report: Report, files: FileCount) -> Iterator[Block]:
    plan = report.plan
    yield from heading(plan, tr("paper.report"))
    copies = list(summarize(plan.review.copies).lines())
    sources = [str(source.absolute()) for source in plan.review.sources]
    yield Fields(
        [
            (tr("paper.result"), str(report.verdict)),
            (tr("paper.made_at"), f"{clock.now():%Y-%m-%d %H:%M:%S} (UTC+9)"),
            (tr("paper.sources"), "\n".join(sources[:10] + ["…"] * (len(sources) > 10))),
            (tr("paper.output"), str(report.out)),
            *([(tr("copies.title"), "\n".join(map(str, copies)))] if copies else []),
            (tr("annex.virus_check"), str(plan.scan.statement)),
            (tr("annex.personal"), str(plan.review.screening.search_statement)),
        ]
    )
    yield Section(tr("paper.count"))
    counts = (report.picked, report.packed, len(report.left_out), len(report.failed))
    names = (tr("wizard.picked"), tr("wizard.packed"), tr("wizard.left_out"), tr("paper.failed"))
    yield Grid([Column(name, is_number=True) for name in names], [[f"{count:,}" for count in counts]])
    if files.found:
        yield Text(str(files.statement))
    if report.splits:
        yield Section(tr("paper.media"))
        names = (tr("paper.medium"), tr("wizard.folders"), tr("wizard.records"), tr("paper.size"))
        rows = [(m.name, f"{len(m.directories):,}", f"{m.records:,}", size_text(m.size_bytes)) for m in plan.media]
        yield Grid([Column(name, is_number=index > 0) for index, name in enumerate(names)], rows)
