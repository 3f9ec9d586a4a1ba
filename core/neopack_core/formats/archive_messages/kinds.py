"""Every message of NAK 29-2: its files, their names, its END file and its place."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import PurePosixPath

from neopack_core.formats.archive_messages import production, retention, status, transfer_list
from neopack_core.formats.archive_messages import transfer_talk as talk
from neopack_core.formats.archive_messages.table import Table
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Part:
    """One file of a message. ``numbers`` are how the archive's notices refer to it (전송파일데이터구분)."""

    code: str
    table: Table
    numbers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    """Files that travel together, closed by one END file, which is empty where the standard gives it no table.

    ``other_codes`` are the further spellings that the standard's examples show.
    """

    code: str
    topic: str
    parts: tuple[Part, ...]
    end: Table | None = None
    is_reply: bool = False
    other_codes: tuple[str, ...] = ()

    @property
    def title(self) -> Message:
        return Message(f"lists.kind_{self.code.lower()}")

    @property
    def has_round(self) -> bool:
        return self.topic == "transfer"

    def part(self, code: str) -> Part:
        return next(part for part in self.parts if part.code == code)

    def place(self, agency_code: str) -> PurePosixPath:
        """4.3.2.1. A transfer's lists lie deeper, beside their packages."""
        return PurePosixPath(agency_code, "receive" if self.is_reply else "send", self.topic)


def _reply(code: str, topic: str, table: Table, end: Table | None = None, *other_codes: str) -> Kind:
    return Kind(code, topic, (Part(code, table),), end, is_reply=True, other_codes=other_codes)


TRANSREQ = Kind(
    "TRANSREQ", "transfer", (Part("TRANSREQ", talk.TRANSREQ),), talk.TRANSREQ_END, other_codes=("TRANS_PLAN",)
)
TRANSLIST = Kind("TRANSLIST", "transfer", (Part("TRANSLIST", transfer_list.TRANSLIST),), transfer_list.TRANSLIST_END)
PROD = Kind(
    "PROD",
    "product",
    (
        Part("PROD_MST", production.PROD_MST, ("01",)),
        Part("PROD_TAKE", production.PROD_TAKE, ("02",)),
        Part("PROD_DTL", production.PROD_DTL, ("03",)),
        Part("PROD_DFILE", production.PROD_DFILE, ("04",)),
    ),
)
UNITBS = Kind("UNITBS", "classify", (Part("UNITBS_REQ", retention.UNITBS_REQ, ("01",)),))
SUP = Kind(
    "SUP",
    "support",
    (
        Part("SUP_MNG", status.SUP_MNG, ("01",)),
        Part("SUP_MP", status.SUP_MP, ("02",)),
        Part("SUP_EQP", status.SUP_EQP, ("03",)),
        Part("SUP_PSYS", status.SUP_PSYS, ("04",)),
        Part("SUP_ITMM", status.SUP_ITMM, ("05", "06")),
        Part("SUP_SLNK", status.SUP_SLNK, ("07",)),
    ),
)

REQRESULT = _reply("REQRESULT", "transfer", talk.REQRESULT, talk.REQRESULT_END, "REQ_RESULT")
LISTRESULT = _reply("LISTRESULT", "transfer", talk.LISTRESULT)
TRANSERR = _reply("TRANSERR", "transfer", talk.TRANSERR, talk.TRANSERR_END, "LISTERR")
TRANSRESULT = _reply("TRANSRESULT", "transfer", talk.TRANSRESULT, talk.TRANSRESULT_END, "TRANS_RESULT")
PROD_ACCEPT = _reply("PROD_ACCEPT", "product", production.PROD_ACCEPT)
PROD_RESULT = _reply("PROD_RESULT", "product", production.PROD_RESULT)
UNITBS_ACCEPT = _reply("UNITBS_ACCEPT", "classify", retention.UNITBS_ACCEPT)
UNITBS_RESULT = _reply("UNITBS_RESULT", "classify", retention.UNITBS_RESULT)
SUP_ACCEPT = _reply("SUP_ACCEPT", "support", status.SUP_ACCEPT)

# In the order of the conversation.
KINDS = {
    kind.code: kind
    for kind in (
        *(TRANSREQ, REQRESULT, TRANSLIST, LISTRESULT, TRANSERR, TRANSRESULT),
        *(PROD, PROD_ACCEPT, PROD_RESULT, UNITBS, UNITBS_ACCEPT, UNITBS_RESULT, SUP, SUP_ACCEPT),
    )
}

_ENDS = {code: kind for kind in KINDS.values() for code in (kind.code, *kind.other_codes)}
_PARTS = {part.code: (kind, part) for kind in KINDS.values() for part in kind.parts} | {
    code: (kind, kind.parts[0]) for kind in KINDS.values() for code in kind.other_codes
}

# The standard's examples also show a space after the agency, a round of seven digits and an END file in .txt.
_NAME = re.compile(
    r"(?P<agency>[0-9A-Z]{7}) ?_(?P<code>[A-Z_]+?)(?:_(?P<year>\d{4})0?(?P<round>\d\d))?(?P<end>_END)?"
    r"_(?P<stamp>\d{14})\.(?:TXT|INF)",
    re.ASCII,
)
_NEARLY = re.compile(f"_(?:{'|'.join({*_ENDS, *_PARTS})})_.*\\.(?:TXT|INF)")


@dataclass(frozen=True, slots=True)
class FileName:
    """What a file's name says. ``part`` is None for the END file, and ``round`` (이관회차) may be empty."""

    kind: Kind
    part: Part | None
    agency: str
    round: str
    stamp: str

    @property
    def table(self) -> Table | None:
        return self.part.table if self.part else self.kind.end

    @property
    def moment(self) -> datetime | None:
        try:
            moment = datetime.strptime(self.stamp, "%Y%m%d%H%M%S")
        except ValueError:
            return None
        return moment if clock.stamp(moment) == self.stamp else None

    def __str__(self) -> str:
        words = (self.part.code, self.round) if self.part else (self.kind.code, self.round, "END")
        return "_".join(filter(None, (self.agency, *words, self.stamp))) + (".txt" if self.part else ".inf")


def parse_name(name: str) -> FileName | None:
    """None if no message of the standard has such a file."""
    match = _NAME.fullmatch(name.upper())
    if match is None or match["code"] not in (_ENDS if match["end"] else _PARTS):
        return None
    kind, part = (_ENDS[match["code"]], None) if match["end"] else _PARTS[match["code"]]
    return FileName(
        kind, part, match["agency"], match["year"] + match["round"] if match["year"] else "", match["stamp"]
    )


def is_message_name(name: str) -> bool:
    return parse_name(name) is not None


def is_misnamed(name: str) -> bool:
    """Whether it looks like a message that was renamed, as a second download is."""
    return bool(_NEARLY.search(name.upper())) and not is_message_name(name)
