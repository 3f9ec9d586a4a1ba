"""Why a document has no preservation copy, or cannot be shown."""

from enum import StrEnum

from neopack_core.messages import Message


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
