"""What was looked for in a transfer's files and how far, as the papers state it."""

from dataclasses import dataclass
from enum import StrEnum

from neopack_core.plumbing.messages import Message


class ScanResult(StrEnum):
    """Of the files that are packed, which an infected one never is."""

    NONE = ""
    CLEAN = "clean"
    PARTIAL = "partial"
    FAILED = "failed"
    NO_DEFINITIONS = "no_definitions"
    DECLARED = "declared"  # the clerk says that another product found nothing


@dataclass(frozen=True, slots=True)
class Scan:
    """A virus check. ``definitions`` is their date as YYYY-MM-DD, or empty if the product does not tell it."""

    result: ScanResult = ScanResult.NONE
    product: str = ""
    definitions: str = ""
    scanned: int = 0
    unscanned: int = 0
    infected: int = 0

    @property
    def statement(self) -> Message:
        if self.result is ScanResult.NONE:
            return Message("screening.not_scanned")
        scanner = Message(
            "screening.scanner", product=self.product, date=self.definitions or Message("screening.date_unknown")
        )
        result = "infected" if self.infected and self.result is ScanResult.CLEAN else self.result
        counts = {"scanned": self.scanned, "unscanned": self.unscanned, "infected": self.infected}
        return Message(f"screening.scan_{result}", scanner=scanner, product=self.product, **counts)


@dataclass(frozen=True, slots=True)
class NamedFile:
    """A file of the record whose identifier is ``subject``."""

    subject: str
    name: str


@dataclass(frozen=True, slots=True)
class Search:
    """The search of the open records' files for personal numbers."""

    searched: int = 0
    with_numbers: int = 0
    unsearched: tuple[NamedFile, ...] = ()

    @property
    def statement(self) -> Message:
        return Message("screening.searched", count=self.searched, found=self.with_numbers, rest=len(self.unsearched))


@dataclass(frozen=True, slots=True)
class Screening:
    """``search`` is None if it was turned off. ``locked`` are the files under a password or DRM."""

    scan: Scan = Scan()
    search: Search | None = None
    locked: tuple[NamedFile, ...] = ()

    @property
    def search_statement(self) -> Message:
        return self.search.statement if self.search else Message("screening.not_searched")

    def as_json(self) -> dict[str, object]:
        scan, search = self.scan, self.search
        return {
            "virus_scan": {
                "result": "infected" if scan.infected else scan.result.value or "none",
                "product": scan.product,
                "definitions": scan.definitions,
                "scanned": scan.scanned,
                "not_scanned": scan.unscanned,
                "infected": scan.infected,
            },
            "screening": search
            and {"searched": search.searched, "not_searched": len(search.unsearched), "found": search.with_numbers},
            "encrypted": [{"id": file.subject, "name": file.name} for file in self.locked],
        }
