"""The law's limit on a deferral, and the list that goes with one (시행령 제40조③, 시행규칙 제20조②)."""

from collections.abc import Iterator
from pathlib import Path

from neopack_core.formats.archive_messages.fields import folder_named
from neopack_core.formats.archive_messages.transfer_talk import DEFER
from neopack_core.formats.tables.writing import Heading, Worksheet, write_xlsx
from neopack_core.jobs.correspondence.drafts import Draft
from neopack_core.ledger.model import key_of
from neopack_core.model.records import Folder
from neopack_core.plumbing.findings import Finding, Place, warning
from neopack_core.plumbing.messages import Message

FORM_REQUIRED_FROM = 2027

# The archive's form, and so in Korean whatever language the clerk works in.
_FORM = "기록물 이관 기간 연장ㆍ일정 연기 목록"
_COLUMNS = {
    "일련번호": 9,
    "처리과 기관코드": 16,
    "기록물철 분류번호": 42,
    "문서등록번호": 14,
    "기록물철(건) 제목": 40,
    "생산연도": 10,
    "이관희망시기": 14,
    "사유": 44,
}


def limit_faults(folder: Folder, until: int, due: int, first_due: int | None, at: Place | None) -> Iterator[Finding]:
    """``due`` is this request's year, and ``first_due`` that of the first in which the archive deferred the folder.

    They only warn: other clauses allow more, and the archive decides.
    """
    if first_due is not None and first_due < due and until > first_due + 1:
        message = Message("reports.deferred_again", title=folder.title, year=until, first=first_due)
        yield warning("long-deferral", folder.id, message, at)
    elif until > due + 1:
        message = Message("reports.deferred_too_long", title=folder.title, year=until, most=due + 1)
        yield warning("long-deferral", folder.id, message, at)


def write_deferral_list(draft: Draft, directory: Path, stamp: str) -> Path | None:
    """별지 제1호의2, for a request that defers something. 문서등록번호 is only for single records, and stays empty."""
    deferred = [
        (line.title, row)
        for line, (_, row) in zip(draft.lines["TRANSREQ"], draft.rows("TRANSREQ"), strict=True)
        if row["decision"] == DEFER
    ]
    if not deferred or draft.order.year < FORM_REQUIRED_FROM:
        return None
    rows = (
        (number, r["department"], key_of(folder_named(r)), "", title, r["year"], r["transfer_year"], r["reason"])
        for number, (title, r) in enumerate(deferred, 1)
    )
    headings = [Heading(text, width, wraps=True) for text, width in _COLUMNS.items()]
    title = f"[별지 제1호의2서식] {_FORM}  (기관명: {draft.order.settings.agency.name})"
    directory.mkdir(parents=True, exist_ok=True)
    write_xlsx(path := directory / f"이관연기목록_{stamp}.xlsx", Worksheet("연기 목록", headings, rows, title))
    return path
