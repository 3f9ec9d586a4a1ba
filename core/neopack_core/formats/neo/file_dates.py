"""A file's own date. NEO has no element for it, so it ends the free text of its Encoding's RenderingText (M196)."""

import re
from datetime import UTC, datetime, timedelta

from neopack_core.formats.neo.node import Node
from neopack_core.plumbing import clock

_LABEL = "원본 파일 수정일시"
_NOTE = re.compile(rf"{_LABEL}: (\d{{4}}-\d\d-\d\dT\d\d:\d\d:\d\d\+09:00)$")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def date_note(modified_ns: int) -> str:
    """Empty for a time that no calendar holds, which a damaged file system can give."""
    try:
        moment = (_EPOCH + timedelta(seconds=modified_ns // 10**9)).astimezone(clock.KST)
    except OverflowError:
        return ""
    return f"{_LABEL}: {moment.isoformat()}"


def file_date(encoding: Node) -> datetime | None:
    """When the file in an Encoding was last changed before it was packed, with its zone, if the package says."""
    note = _NOTE.search(encoding.text("FileRendering/RenderingText"))
    try:
        return datetime.fromisoformat(note[1]) if note else None
    except ValueError:
        return None
