"""이관목록 and its END file (NAK 29-2, 5.2.1.2)."""

import re
from dataclasses import dataclass
from datetime import datetime

from neopack_core.formats.archive_messages.table import Field, Row, Table
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.settings import Sender
from neopack_core.plumbing import clock

FOLDER, RECORD = "0", "1"

ROUND = Field("round", "이관회차", 6, exact=True, is_number=True)
KIND = Field("kind", "기록물 구분", 1, codes={FOLDER: "기록물철", RECORD: "기록물건"})
IDENTIFIER = Field("id", "기록물식별자", 90)

TRANSLIST = Table(
    "이관목록",
    (
        ROUND,
        KIND,
        IDENTIFIER,
        Field("file", "neo파일명", 30),
    ),
)

TRANSLIST_END = Table(
    "이관목록 종료",
    (
        Field("list", "이관목록파일명", None),  # the standard says 40, and its own example has 43
        ROUND,
        Field("folders", "기록물 철 개수", 7, is_number=True),
        Field("records", "기록물 건 개수", 7, is_number=True),
        Field("department", "인계자 소속기관", 256),
        Field("position", "인계자 직급", 100),
        Field("name", "인계자 성명", 40),
        Field("sent", "인계일시", 14, is_date=True),
    ),
)

LIST_NAME = re.compile(r"(?P<agency>\w{7})_TRANSLIST_(?P<round>\d{6})_(?P<stamp>\d{14})\.txt", re.ASCII | re.I)
END_NAME = re.compile(r"(?P<agency>\w{7})_TRANSLIST_(?P<round>\d{6})_END_(?P<stamp>\d{14})\.inf", re.ASCII | re.I)


@dataclass(frozen=True, slots=True)
class Dispatch:
    """What names one sending: the agency, the year and round, and the one timestamp of the run."""

    agency_code: str
    year: int
    round: int
    started: datetime

    @property
    def round_code(self) -> str:
        """이관회차."""
        return f"{self.year}{self.round:02}"

    @property
    def list_name(self) -> str:
        return f"{self.agency_code}_TRANSLIST_{self.round_code}_{clock.stamp(self.started)}.txt"

    @property
    def end_name(self) -> str:
        return f"{self.agency_code}_TRANSLIST_{self.round_code}_END_{clock.stamp(self.started)}.inf"

    def list_row(self, identifier: FolderId | RecordId, file_name: str) -> Row:
        kind, text = (FOLDER, str(identifier)) if isinstance(identifier, FolderId) else (RECORD, identifier.in_list)
        return {"round": self.round_code, "kind": kind, "id": text, "file": file_name}

    def end_row(self, folders: int, records: int, sender: Sender) -> Row:
        return {
            "list": self.list_name,
            "round": self.round_code,
            "folders": str(folders),
            "records": str(records),
            "department": sender.department,
            "position": sender.position,
            "name": sender.name,
            "sent": clock.stamp(self.started),
        }
