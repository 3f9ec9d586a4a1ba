"""Finds what a conversion lost. A converter drops text without a word, and a blank PDF is valid PDF/A."""

import io
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import pikepdf
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
from pikepdf import Dictionary
from pypdfium2 import raw

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.pdf import pages
from neopack_core.formats.documents.routes import Draft


@dataclass(frozen=True, slots=True)
class Incomplete(Draft):
    """A draft that is known to lack words, of which ``lost`` is a sample. It will do for the viewer, not as a copy."""

    lost: str = ""


def require_whole(draft: Draft) -> None:
    """Raises Failure unless the draft has the pages, the pictures and every letter of its original."""
    if isinstance(draft, Incomplete):
        raise Failure(Reason.TEXT_LOST, draft.lost[:20])
    found: Counter[str] = Counter()
    pictures = 0
    with pages.opened(draft.path) as document:
        if not len(document) or draft.pages not in (None, len(document)):
            raise Failure(Reason.PAGES_LOST, f"{len(document)} / {draft.pages}")
        for page in pages.each_page(document) if draft.texts or draft.pictures else ():
            found.update(_letters(pages.text_of(page)))
            if draft.pictures:
                pictures += sum(1 for _ in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE], max_depth=30))
    for text in draft.texts:
        if lost := _letters(text) - found:
            raise Failure(Reason.TEXT_LOST, unicodedata.normalize("NFC", "".join(lost))[:20])
    if pictures < draft.pictures:
        raise Failure(Reason.PICTURES_LOST, f"{pictures} / {draft.pictures}")
    if draft.is_ours and draft.texts:
        with pikepdf.open(draft.path) as pdf:
            if any(map(_shows_empty_boxes, _drawings(pdf))) or any(map(_has_copied_box, pdf.objects)):
                raise Failure(Reason.TEXT_LOST)


def _letters(text: str) -> Counter[str]:
    """How often each visible character occurs. Order, ligatures and capitals are the layout's business."""
    counts: Counter[str] = Counter()
    # One at a time, or ㄱ and ㅏ would become 가 in one text and stay apart in another.
    for character, count in Counter(unicodedata.normalize("NFC", text)).items():
        for part in unicodedata.normalize("NFKC", character).casefold():
            counts[part] += count
    unseen = ("Cc", "Cf", "Zs", "Zl", "Zp", "Mn")
    return Counter({c: n for c, n in counts.items() if unicodedata.category(c) not in unseen and c != "\ufffc"})


def _drawings(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    yield from (page.obj for page in pdf.pages)
    yield from (o for o in pdf.objects if isinstance(o, pikepdf.Stream) and o.get("/Subtype") == "/Form")


def _shows_empty_boxes(drawing: pikepdf.Object) -> bool:
    """A letter that no font has is drawn as the glyph 0, and yet can be copied out as the right text."""
    known = drawing.get("/Resources", Dictionary()).get("/Font", Dictionary())
    step = 0
    for instruction in pikepdf.parse_content_stream(drawing, "Tf Tj TJ"):
        first = instruction.operands[0]
        if str(instruction.operator) == "Tf":
            step = {"/Type0": 2, "/TrueType": 1, "/Type1": 1}.get(
                str(known.get(str(first), Dictionary()).get("/Subtype")), 0
            )
        elif step:
            parts = first.as_list() if isinstance(first, pikepdf.Array) else [first]
            codes = b"".join(bytes(part) for part in parts if isinstance(part, pikepdf.String))
            if any(not any(codes[start : start + step]) for start in range(0, len(codes), step)):
                return True
    return False


def _has_copied_box(descriptor: object) -> bool:
    """LibreOffice gives such a letter a glyph of its own, which is a copy of the glyph 0."""
    if not isinstance(descriptor, Dictionary) or "/FontFile2" not in descriptor:
        return False
    reader = TTFont(io.BytesIO(descriptor.FontFile2.read_bytes()), lazy=True)
    data, starts = reader.getTableData("glyf"), list(reader["loca"])
    box, *others = (data[start:end] for start, end in pairwise(starts))
    return bool(box) and box in others
