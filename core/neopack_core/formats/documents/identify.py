"""A file's format and version by its content: PRONOM, through Siegfried, and HWPX, which PRONOM takes for a ZIP."""

import os
import re
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from neopack_core.formats.documents.condition import HWPX, PDF, TEXT
from neopack_core.formats.documents.failure import Failure
from neopack_core.formats.documents.sandbox import Limits, Sandbox, map_in_sandboxes
from neopack_core.model.records import Content
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_BATCH = 200
_LIMITS = Limits(seconds=120)
_SMALL_PDF_BYTES = 16_000_000
_BIG_BYTES, _END_BYTES = 16_000_000, 1_000_000
_PDF_VERSIONS = {f"1.{minor}": f"fmt/{14 + minor}" for minor in range(7)} | {"1.7": "fmt/276", "2.0": "fmt/1129"}
# What makes a PDF one of the special kinds that PRONOM tells apart.
_SPECIAL_PDF = (b"pdfaid", b"pdfuaid", b"GTS_PDF", b"ISO_PDFE", b"Illustrator", b"/Collection", b"/LGIDict", b"/GEO")


@dataclass(frozen=True, slots=True)
class Format:
    name: str
    version: str = ""
    puid: str = ""

    def __str__(self) -> str:
        return f"{self.name} (PRONOM {self.puid})" if self.puid else self.name


PDFA_1B = Format("Acrobat PDF/A - Portable Document Format", "1b", "fmt/354")
_PLAIN_PDFS = {v: Format(f"Acrobat PDF {v} - Portable Document Format", v, puid) for v, puid in _PDF_VERSIONS.items()}


def identify_all(contents: Iterable[Content], progress: Progress) -> dict[Path, Format]:
    """The formats of those that have a known one. Plain text has no signature and no version, and is not read."""
    found: dict[Path, Format] = {}
    unknown = []
    marked = list({c.path: c for c in contents if c.media_type != TEXT.media_type}.values())
    progress.start(Message("preservation.identifying"), len(marked))
    for content in marked:
        if plain := _plain_pdf(content):
            found[content.path] = plain
            progress.advance()
        else:
            unknown.append(content)

    def work(sandbox: Sandbox, batch: Sequence[Content]) -> list[Format | None]:
        try:
            return sandbox.call(progress, _identify, [(c.path.absolute(), c.media_type) for c in batch])
        except Failure:  # one file's fault must not leave its neighbours unidentified
            half = len(batch) // 2
            return work(sandbox, batch[:half]) + work(sandbox, batch[half:]) if half else [None]

    batches = [unknown[start : start + _BATCH] for start in range(0, len(unknown), _BATCH)]
    for formats, batch in zip(map_in_sandboxes(work, batches, _LIMITS, progress), batches, strict=True):
        found.update((content.path, known) for content, known in zip(batch, formats, strict=True) if known)
        progress.advance(len(batch))
    return found


def _plain_pdf(content: Content) -> Format | None:
    """The commonest file of all gets PRONOM's answer from its header, in a fraction of Siegfried's time."""
    if content.media_type == PDF.media_type and content.size_bytes <= _SMALL_PDF_BYTES:
        with suppress(OSError), content.path.open("rb") as stream:
            data = stream.read(content.size_bytes)
            version = data[5:8].decode("latin-1")
            if data.startswith(b"%PDF-") and version in _PDF_VERSIONS and not _is_special(data):
                return _PLAIN_PDFS[version]
    return None


def _is_special(pdf: bytes) -> bool:
    """Pictures and packed streams are nearly all of a file, and no mark can be read in them."""
    readable, start = [], 0
    while (begin := pdf.find(b"stream", start)) >= 0 and (end := pdf.find(b"endstream", begin + 6)) >= 0:
        own = pdf[max(start, pdf.rfind(b"obj", start, begin)) : begin]
        readable.append(pdf[start : begin if b"/Filter" in own or b"/Image" in own else end])
        start = end + 9
    text = b"".join([*readable, pdf[start:]])
    return any(mark in text for mark in _SPECIAL_PDF)


def _identify(batch: Sequence[tuple[Path, str]]) -> list[Format | None]:
    return [_hwpx(path) if media_type == HWPX.media_type else _pronom(path) for path, media_type in batch]


def _pronom(path: Path) -> Format | None:
    import pygfried

    for match in pygfried.identify(str(_telling_part(path)), detailed=True)["files"][0]["matches"]:
        if "byte match" in match["basis"] or "container" in match["basis"]:  # and not by the name alone
            return Format(match["format"], match["version"], match["id"])
    return None


def _telling_part(path: Path) -> Path:
    """Siegfried searches all of a file for marks that may stand anywhere, so of a big one it is shown the two ends.

    A ZIP or a compound file is told by its directory, which Siegfried reads alone.
    """
    with path.open("rb") as stream:
        if stream.seek(0, os.SEEK_END) <= _BIG_BYTES:
            return path
        stream.seek(0)
        if (head := stream.read(_END_BYTES)).startswith((b"PK", b"\xd0\xcf\x11\xe0")):
            return path
        stream.seek(-_END_BYTES, os.SEEK_END)
        ends = Path(f"ends{path.suffix[:20]}").absolute()  # in the sandbox's scratch folder
        ends.write_bytes(head + stream.read(_END_BYTES))
    return ends


def _hwpx(path: Path) -> Format:
    declared = ""
    with zipfile.ZipFile(path) as archive, suppress(KeyError), archive.open("version.xml") as stream:
        declared = stream.read(4096).decode("utf-8", "replace")
    numbers = (
        re.search(rf'\b{part}="([0-9]{{1,5}})"', declared) for part in ("major", "minor", "micro", "buildNumber")
    )
    return Format("Hangul Word Processor XML Document (HWPX)", ".".join(number[1] for number in numbers if number))
