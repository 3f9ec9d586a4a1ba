"""Text as people save it: finding its encoding, and what XML cannot hold."""

import codecs
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePath
from typing import IO

from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def join_hangul(text: str) -> str:
    """Puts together what a Mac took apart. Full NFC would also replace the compatibility Hanja of Korean names."""
    if unicodedata.is_normalized("NFC", text):
        return text
    return re.sub("[\u1100-\u11ff\uac00-\ud7a3]+", lambda run: unicodedata.normalize("NFC", run[0]), text)


def decode_text(data: bytes, path: PurePath, legacy: Sequence[str] = ("cp949",)) -> str:
    """The text of a file in UTF-8, UTF-16 or a ``legacy`` code page. CP949, since EUC-KR lacks letters such as 똠."""
    return data.decode(find_encoding(data, path, legacy)).lstrip("\ufeff")


def find_encoding(data: bytes, path: PurePath, legacy: Sequence[str]) -> str:
    """The first likely one that fits all of the text, which is never held whole."""
    return _fitting(lambda: io.BytesIO(data), path, legacy)


def decode_in_pieces(path: Path, legacy: Sequence[str]) -> Iterator[str]:
    """The same for a file too large to hold. It is read through once first, to find the encoding that fits all of it."""

    def opened() -> IO[bytes]:
        return path.open("rb")

    return _pieces(opened, _fitting(opened, path, legacy))


def _fitting(opened: Callable[[], IO[bytes]], path: PurePath, legacy: Sequence[str]) -> str:
    with opened() as stream:
        head = stream.read(4096)
    furthest = 0
    for encoding in likely_encodings(head, legacy):
        lines = 0
        try:
            for piece in _pieces(opened, encoding):
                lines += piece.count("\n")
        except UnicodeDecodeError as failure:
            furthest = max(furthest, lines + failure.object.count(b"\n", 0, failure.start))
        else:
            return encoding
    raise Refusal("encoding", path, Message("common.encoding", path=path, line=furthest + 1))


def _pieces(opened: Callable[[], IO[bytes]], encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    with opened() as stream:
        yield decoder.decode(stream.read(CHUNK_BYTES)).lstrip("\ufeff")
        while chunk := stream.read(CHUNK_BYTES):
            yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def likely_encodings(head: bytes, legacy: Sequence[str]) -> list[str]:
    """What a file that begins so can be written in, the likeliest first."""
    if marked := [encoding for mark, encoding in _MARKS if head.startswith(mark)]:
        return marked[:1]
    even, odd = head[0:4096:2].count(0), head[1:4096:2].count(0)
    is_wide = even + odd > min(len(head), 4096) // 50
    return ["utf-16-le" if odd > even else "utf-16-be"] if is_wide else ["utf-8", *legacy]
