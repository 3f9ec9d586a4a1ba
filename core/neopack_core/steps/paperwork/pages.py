"""A paper's pages as pictures, for a printer."""

import threading
from contextlib import closing
from pathlib import Path

import pypdfium2

_LOCK = threading.Lock()


def page_count(path: Path) -> int:
    with _LOCK, closing(pypdfium2.PdfDocument(path.read_bytes())) as document:
        return len(document)


def render_page(path: Path, number: int, dots_per_inch: int) -> tuple[int, int, bytes]:
    """The width, the height and the RGB bytes. Pages count from 0."""
    with _LOCK, closing(pypdfium2.PdfDocument(path.read_bytes())) as document:
        picture = document[number].render(scale=dots_per_inch / 72).to_pil().convert("RGB")
        return picture.width, picture.height, picture.tobytes()
