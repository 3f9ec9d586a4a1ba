"""Why a document has no preservation copy or cannot be shown, and what is amiss in a copy that is kept."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby

from neopack_core.plumbing.messages import Message

_MOST_RANGES = 12


class Reason(StrEnum):
    LOCKED = "locked"
    DAMAGED = "damaged"
    UNSUPPORTED = "unsupported"
    NO_OFFICE = "no_office"
    ENCODING = "encoding"
    TOO_LARGE = "too_large"
    TEXT_LOST = "text_lost"
    PAGES_LOST = "pages_lost"
    PICTURES_LOST = "pictures_lost"
    EMBEDDED = "embedded"
    NOT_PDFA = "not_pdfa"
    TIME = "time"
    MEMORY = "memory"
    CRASHED = "crashed"
    CHANGED = "changed"
    OTHER_DOCUMENT = "other_document"
    NO_CONVERTER = "no_converter"

    @property
    def message(self) -> Message:
        """A phrase that fits the history's 사유."""
        return Message(f"preservation.reason_{self.value}")

    @property
    def remedy(self) -> Message:
        own = (Reason.LOCKED, Reason.NO_OFFICE, Reason.UNSUPPORTED, Reason.CHANGED)
        return Message(f"preservation.remedy_{self.value if self in own else 'other'}")


class Failure(Exception):
    """One document cannot be converted. ``detail`` is a converter's own words, or a sample of what was lost."""

    def __init__(self, reason: Reason, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason, self.detail = reason, detail

    @property
    def message(self) -> Message:
        why = self.reason.message
        return Message("preservation.detailed", why=why, detail=self.detail) if self.detail else why


class Flaw(StrEnum):
    PAGE_IMAGES = "page_images"
    SIMPLIFIED = "simplified"
    FONT_SUBSTITUTED = "font_substituted"
    SYMBOLS = "symbols"
    PAGE_COUNT = "page_count"
    PICTURE = "picture"
    ENLARGED = "enlarged"
    OVERLAP = "overlap"
    UNCOVERED = "uncovered"
    RELAID = "relaid"
    MISPLACED = "misplaced"
    UNCOMPARED = "uncompared"


@dataclass(frozen=True, slots=True)
class Defect:
    """Something small that is known to be amiss in a copy. ``pages`` count from 1; none means the whole copy."""

    kind: Flaw
    pages: tuple[int, ...] = ()
    detail: str = ""

    @property
    def message(self) -> Message:
        """A phrase that fits both a warning and the history."""
        what = Message(f"preservation.flaw_{self.kind.value}")
        if self.detail:
            what = Message("preservation.detailed", why=what, detail=self.detail)
        return Message("preservation.on_pages", what=what, pages=_ranges(self.pages)) if self.pages else what


def _ranges(pages: tuple[int, ...]) -> str:
    """Such as 1-3, 7."""
    runs = [[page for _, page in run] for _, run in groupby(enumerate(sorted(set(pages))), lambda p: p[1] - p[0])]
    spelled = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return ", ".join(spelled if len(spelled) <= _MOST_RANGES else [*spelled[: _MOST_RANGES - 1], "…", spelled[-1]])


UNLIKE = (Reason.OTHER_DOCUMENT, Reason.TEXT_LOST)
