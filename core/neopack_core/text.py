"""Text as people save it: finding its encoding, and what XML cannot hold."""

import codecs
import re
from collections.abc import Sequence
from pathlib import PurePath

from neopack_core.findings import Refusal
from neopack_core.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def decode_text(data: bytes, path: PurePath, legacy: Sequence[str] = ("cp949",)) -> str:
    """The text of a file in UTF-8, UTF-16 or a ``legacy`` code page. CP949, since EUC-KR lacks letters such as 똠."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings:
        even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
        is_wide = even + odd > min(len(data), 4096) // 50
        encodings = ["utf-16-le" if odd > even else "utf-16-be"] if is_wide else ["utf-8", *legacy]
    furthest = 0
    for encoding in encodings:
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as failure:
            furthest = max(furthest, failure.start)
    raise Refusal("encoding", path, Message("common.encoding", path=path, line=data.count(b"\n", 0, furthest) + 1))
