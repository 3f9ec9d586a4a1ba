"""An invented city's records: an export, its downloads and folder table, the same as a register, keys and settings."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from neopack_core.formats.signing.practice import FILE_NAMES, make_practice_keys
from neopack_core.formats.tables.writing import write_csv
from neopack_core.jobs.practice import documents
from neopack_core.model.settings import Agency, Sender, Settings, Signing, save_settings
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.guide import Guide

# Small enough that the practice records fill several media.
CAPACITY = "2.5MB"

_AGENCY = Agency("9999000", "누리시청")
_DOWNLOADS = "받은 파일"
_MARK = "연습용 자료.txt"
_MARK_TEXT = (
    "neopack이 연습용으로 지어낸 자료입니다. 지워도 됩니다.\nInvented by neopack for practice. Safe to delete.\n"
)


@dataclass(frozen=True, slots=True)
class Practice:
    source: Path
    guide: Guide
    settings: Path
    out: Path


@dataclass(frozen=True, slots=True)
class _Folder:
    """Each of ``records`` is a title, then marks: b budget, p site plan, r received, c closed, h partly, d paper part."""

    department_code: str
    department: str
    task_id: str
    title: str
    year: int
    retention: str
    people: tuple[str, str]
    records: tuple[str, ...]


# fmt: off
_FOLDERS = (
    _Folder("9999001", "총무과", "AA000310", "기록관 운영", 2014, "30년", ("김하늘", "박정우"), (
        "2014년 기록물관리 기본계획|b", "기록물 정리 지침 통보|r", "서고 항온항습기 교체 계획|b", "기록물 평가심의회 결과 보고|h")),
    _Folder("9999001", "총무과", "AA000420", "시민의 날 기념행사", 2015, "준영구", ("이수민", "박정우"), (
        "제30회 시민의 날 행사 계획|bp", "시민대상 후보자 공적 심사|c", "기념행사 결과 보고|")),
    _Folder("9999002", "도시계획과", "BB001150", "누리천 생태하천 조성", 2014, "영구", ("최도윤", "정미래"), (
        "누리천 생태하천 기본계획 수립|pd", "주민설명회 개최 결과|", "편입 토지 보상 협의|bc", "실시설계 용역 준공 검사|p")),
    _Folder("9999002", "도시계획과", "BB001200", "도시관리계획 재정비", 2015, "영구", ("한지호", "정미래"), (
        "도시관리계획 재정비 추진 계획|p", "도시계획위원회 심의 결과|h", "재정비 결정 고시 협조 요청|r")),
    _Folder("9999003", "문화관광과", "CC002030", "향토유적 지정", 2015, "영구", ("오세린", "윤태호"), (
        "향토유적 지정 조사 계획|b", "누리읍성 터 지표조사 결과|p", "향토유적 제7호 지정 고시|")),
)
# fmt: on


def make_practice(directory: Path) -> Practice:
    """Practice data that is already there is left as it is, so that the demo can be run again."""
    register, export, table = (directory / name for name in ("register.csv", "문서등록대장.csv", "철 정보 표.csv"))
    settings, downloads = directory / "settings.toml", directory / _DOWNLOADS
    if not (directory / _MARK).exists():
        for path in (register, export, table, settings, downloads, directory / "keys"):
            if path.exists():
                raise Refusal("file-exists", path, Message("transfer.demo_in_use", path=path))
        directory.mkdir(parents=True, exist_ok=True)
        files.write_bytes(directory / _MARK, _MARK_TEXT.encode("utf-8"))
    agency_key, system_key, root = (directory / "keys" / name for name in FILE_NAMES)
    if not root.exists():
        agency_key.unlink(missing_ok=True)
        system_key.unlink(missing_ok=True)
        make_practice_keys(root.parent)
    if not register.exists():
        rows = list(_rows(directory))
        _write(export, [_exported(row) for row in rows])
        _write(table, [_tabled(folder) for folder in _FOLDERS])
        _write(register, rows)
    if not settings.exists():
        sender = Sender("누리시청 총무과", "기록연구사", "김하늘")
        save_settings(Settings(_AGENCY, sender, Signing(agency_key, system_key)), settings)
    if not export.exists():  # the first release's practice has only the register
        return Practice(register, Guide(), settings, directory / "out")
    return Practice(export, Guide(table, (downloads,)), settings, directory / "out")


def _write(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    write_csv(path, [headings, *([str(row.get(heading, "")) for heading in headings] for row in rows)])


def _exported(row: Mapping[str, object]) -> Mapping[str, object]:
    """The same record as K-에듀파인 lists it, where a part on paper has a number of its own."""
    is_received = row[Column.CREATION_TYPE] == "접수"
    return {
        "문서번호": f"{row[Column.SERIAL]}{'1' * (Column.PART in row)}",
        "결재유형": row[Column.CREATION_TYPE],
        "제목": row[Column.TITLE],
        "기안(접수)자": row[Column.DRAFTER],
        "결재권자": row[Column.APPROVER],
        "등록일자": row[Column.CREATED],
        "수신(발신)자": "누리도 자치행정과" if is_received else "내부결재",
        "처리상태": "종료",
        "전자비전자구분": row[Column.CARRIER],
        "공개구분": row[Column.DISCLOSURE],
        "공개제한근거": row[Column.REASONS],
        "첨부파일여부": "Y" if row.get(Column.ATTACHMENTS) else "N",
        "쪽수": row.get(Column.PAGES, ""),
        "과제명": row[Column.FOLDER_TITLE],
        "과제카드명": row[Column.FOLDER_TITLE],
        "보존기한": row[Column.RETENTION],
    }


def _tabled(folder: _Folder) -> Mapping[str, object]:
    return {
        Column.FOLDER_TITLE: folder.title,
        Column.DEPARTMENT: folder.department,
        Column.DEPARTMENT_CODE: folder.department_code,
        Column.TASK_ID: folder.task_id,
    }


def _rows(directory: Path) -> Iterator[dict[str, object]]:
    chance = random.Random(2014)
    for serial, folder in enumerate(_FOLDERS, 1):
        for index, text in enumerate(folder.records):
            title, marks = text.split("|")
            number = 100 * (index + 1) + chance.randrange(90)
            day = datetime(
                folder.year, 2 + 3 * index, chance.randrange(1, 28), chance.randrange(9, 18), chance.randrange(60)
            )
            disclosure, reasons = (
                ("비공개", "6호") if "c" in marks else ("부분공개", "5호") if "h" in marks else ("공개", "")
            )
            row: dict[str, object] = {
                Column.SYSTEM: "전자문서시스템",
                Column.DEPARTMENT_CODE: folder.department_code,
                Column.DEPARTMENT: folder.department,
                Column.TASK_ID: folder.task_id,
                Column.YEAR: folder.year,
                Column.FOLDER_SERIAL: serial,
                Column.FOLDER_TITLE: folder.title,
                Column.END_YEAR: folder.year,
                Column.RETENTION: folder.retention,
                Column.SERIAL: f"{folder.department}-{number}",
                Column.TITLE: title,
                Column.CREATED: f"{day:%Y-%m-%d %H:%M}",
                Column.CREATION_TYPE: "접수" if "r" in marks else "생산",
                Column.DRAFTER: folder.people[0],
                Column.APPROVER: "" if "r" in marks else folder.people[1],
                Column.DISCLOSURE: disclosure,
                Column.REASONS: reasons,
            }
            body, *attachments = _write_files(directory, folder, f"{folder.department}-{number}", text, day, chance)
            yield row | {Column.CARRIER: "전자", Column.BODY: body, Column.ATTACHMENTS: "|".join(attachments)}
            if "d" in marks:
                yield row | {
                    Column.PART: 1,
                    Column.TITLE: f"{title} 설계도면",
                    Column.CARRIER: "비전자",
                    Column.PAGES: 24,
                }


def _write_files(
    directory: Path, folder: _Folder, number: str, text: str, day: datetime, chance: random.Random
) -> Iterator[str]:
    title, marks = text.split("|")
    lines = (
        f"「{folder.title}」 업무와 관련입니다.",
        f"{title} 건을 아래와 같이 보고합니다.",
        "세부 내용은 담당자에게 문의하시기 바랍니다.",
    )
    signers = f"주무관  {folder.people[0]}        {folder.department}장  {folder.people[1]}"
    made = {f"(본문) {title}.pdf": documents.letter(_AGENCY.name, number, title, day, lines, signers)}
    if "b" in marks:
        made["(첨부) 예산 내역.xlsx"] = documents.budget(title, chance)
    if "p" in marks:
        made["(첨부) 위치도.png"] = documents.site_plan(title, chance)
    (directory / _DOWNLOADS / str(folder.year)).mkdir(parents=True, exist_ok=True)
    for name, content in made.items():
        path = f"{_DOWNLOADS}/{folder.year}/[{number}] {name}"
        files.write_bytes(directory / path, content)
        yield path
